//! Decodes one restart unit into memory, as far as it is wanted.

use super::source::Source;
use crate::error::Error;
use crate::frame::{
    self,
    parse::walk::{LOOKAHEAD, Opening},
};
use crate::machine::{Machine, Op};
use alloc::vec::Vec;
use std::io::{self, Read, Seek};

const READ_LEN: usize = 128 << 10;

/// The content's buffer starts small, since a stream of tiny frames can make it start over for each.
const FIRST_LEN: usize = 4 << 10;

/// Past this length the buffer grows to hold a whole unit, so two long ones are never held at once.
const DOUBLES_UP_TO: usize = 1 << 20;

/// Why a unit could not be read. Recovery goes on after damage, but not after an I/O error.
pub(super) enum Failure {
    Io(io::Error),
    Stream(Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Stream(error)
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Io(error) => error,
            Failure::Stream(error) => error.into(),
        }
    }
}

pub(super) struct UnitReader {
    pub(super) machine: frame::Decoder,
    content: Vec<u8>,
    decoded: usize,
    max_content: usize,
    checks_blocks: bool,
    /// The next byte of the stream for the machine.
    pub(super) read_offset: u64,
}

impl UnitReader {
    pub(super) fn new(machine: frame::Decoder) -> Self {
        Self {
            machine,
            content: Vec::new(),
            decoded: 0,
            max_content: 0,
            checks_blocks: false,
            read_offset: 0,
        }
    }

    /// Goes to the unit at `offset`, while the caller holds `held` bytes of the memory limit.
    pub(super) fn open(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        offset: u64,
        held: u64,
    ) -> Result<Opening, Failure> {
        (self.decoded, self.read_offset) = (0, offset);
        self.machine.begin_unit(offset);
        let opening = Opening::read(source.at(offset, LOOKAHEAD, LOOKAHEAD)?, offset)?;
        (self.max_content, self.checks_blocks) =
            (opening.max_content() as usize, opening.checks_blocks());
        self.content.truncate(self.max_content);
        self.content.shrink_to_fit();
        // The machine queues no block, which leaves room for the old buffer beside a grown one.
        let saved = opening.max_block().saturating_sub(DOUBLES_UP_TO as u64);
        self.machine.reserve(held + opening.max_content() + READ_LEN as u64, saved);
        Ok(opening)
    }

    /// The content that checksums have vouched for.
    pub(super) fn verified(&self) -> &[u8] {
        &self.content[..if self.checks_blocks || self.is_complete() { self.decoded } else { 0 }]
    }

    /// Forgets the content decoded so far.
    pub(super) fn discard(&mut self) {
        self.decoded = 0;
    }

    pub(super) fn is_complete(&self) -> bool {
        self.machine.unit_end().is_some()
    }

    /// Decodes until `len` bytes are verified or the unit is complete. It probably ends by
    /// `likely_end` of the stream, which saves reading past it.
    pub(super) fn decode(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        len: usize,
        likely_end: u64,
    ) -> Result<(), Failure> {
        while self.verified().len() < len && !self.is_complete() {
            self.make_room(self.decoded + self.machine.room_wanted());
            let wanted =
                likely_end.saturating_sub(self.read_offset).saturating_add(2 * LOOKAHEAD as u64);
            let wanted = if likely_end < self.read_offset {
                READ_LEN
            } else {
                wanted.min(READ_LEN as u64) as usize
            };
            let input = source.at(self.read_offset, 1, wanted)?;
            let op = if input.is_empty() { Op::Finish } else { Op::Continue };
            let progress = self.machine.step(input, &mut self.content[self.decoded..], op)?;
            self.read_offset += progress.consumed as u64;
            self.decoded += progress.produced;
        }
        Ok(())
    }

    /// Grows the content's buffer to at least `len` bytes, if the unit can have so many.
    fn make_room(&mut self, len: usize) {
        if len.min(self.max_content) > self.content.len() {
            let doubled = len.next_power_of_two().max(FIRST_LEN);
            let len = if doubled <= DOUBLES_UP_TO { doubled } else { usize::MAX };
            let mut grown = alloc::vec![0; len.min(self.max_content)];
            grown[..self.decoded].copy_from_slice(&self.content[..self.decoded]);
            self.content = grown;
        }
    }
}
