//! The encoders other than `lz`, and the shortest payload that they have made of the block at hand.

use super::tag::{Rival, Tag};
use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::entropy::{BlockEncoder, Outcome, PAYLOAD_SLACK};
use crate::method::numbers::{self, Finding};
use crate::method::{NumberType, Setup};
use crate::partition::Block;
use crate::select::{PERIOD, Rate};
use alloc::{boxed::Box, vec::Vec};
use core::mem;

pub(super) struct Rivals {
    cpu: Cpu,
    number_type: Option<NumberType>,
    /// Each is made on first use, so that a connection of short messages holds none. `numbers` is
    /// apart, since it takes what the survey found.
    coders: [Option<Box<dyn BlockEncoder>>; Rival::Numbers as usize],
    numbers: Option<Box<numbers::Encoder>>,
    /// The tag and the length of the payload in `best`.
    leader: Option<(Tag, usize)>,
    best: Vec<u8>,
    trial: Vec<u8>,
}

impl Rivals {
    pub(super) fn new(cpu: Cpu, number_type: Option<NumberType>) -> Self {
        let (coders, numbers, leader, best, trial) = Default::default();
        Self { cpu, number_type, coders, numbers, leader, best, trial }
    }

    /// What `block` holds, if it may be numbers.
    pub(super) fn survey(&self, block: &[u8]) -> Option<Finding> {
        numbers::survey(self.cpu, block, self.number_type)
    }

    /// Codes `block` with `rival`, which leads if it is the shortest so far. Returns the bytes that
    /// it takes with its tag, or the block's length if that is no more.
    pub(super) fn enter(
        &mut self,
        rival: Rival,
        block: Block<'_>,
        finding: Option<Finding>,
    ) -> usize {
        let (outcome, content_len) = (self.code(rival, block, finding), block.bytes.len());
        let Outcome::Coded { start, len } = outcome else {
            self.forget_one(rival);
            return content_len;
        };
        if Tag::LEN + len < self.least_len().unwrap_or(content_len) {
            self.drop_leader();
            self.leader = Some((Tag { rival, start }, len));
            mem::swap(&mut self.best, &mut self.trial);
        } else {
            self.forget_one(rival);
        }
        Tag::LEN + len
    }

    /// Codes `block` into `trial`.
    fn code(&mut self, rival: Rival, block: Block<'_>, finding: Option<Finding>) -> Outcome {
        let cpu = self.cpu;
        let out = scratch(&mut self.trial, block.bytes.len() + PAYLOAD_SLACK);
        if rival == Rival::Numbers {
            let make = || Box::new(numbers::Encoder::new(cpu, self.number_type));
            self.numbers.get_or_insert_with(make).encode_found(block.bytes, finding, out)
        } else {
            let make = || (rival.method().spec().encoder)(&Setup::new(cpu, 0, None));
            self.coders[rival as usize].get_or_insert_with(make).encode(block, out)
        }
    }

    /// What [`enter`](Self::enter) would return. Nothing of it is kept, so `rival` must not lead.
    pub(super) fn measure(
        &mut self,
        rival: Rival,
        bytes: &[u8],
        finding: Option<Finding>,
    ) -> usize {
        let outcome = self.code(rival, Block::new(bytes), finding);
        self.forget_one(rival);
        if let Outcome::Coded { len, .. } = outcome { Tag::LEN + len } else { bytes.len() }
    }

    /// What `numbers` makes of a sixteenth of `block`, from its middle.
    pub(super) fn rate_of_numbers(&mut self, block: &[u8], finding: Option<Finding>) -> Rate {
        let len = (block.len() / 16).max(8 << 10).min(block.len());
        // From such a place, the finding holds for the part too.
        let part = &block[(block.len() - len) / 2 / PERIOD * PERIOD..][..len];
        Rate::new(self.measure(Rival::Numbers, part, finding), len)
    }

    /// The bytes that the leader takes with its tag.
    pub(super) fn least_len(&self) -> Option<usize> {
        self.leader.map(|(_, len)| Tag::LEN + len)
    }

    /// Ends the block with the leader's tag and payload in `out`. Returns who that is, and the length.
    pub(super) fn write_leader(&mut self, out: &mut [u8]) -> Option<(Rival, usize)> {
        let (tag, len) = self.leader.take()?;
        out[0] = tag.byte();
        out[Tag::LEN..][..len].copy_from_slice(&self.best[..len]);
        Some((tag.rival, Tag::LEN + len))
    }

    pub(super) fn drop_leader(&mut self) {
        if let Some((tag, _)) = self.leader.take() {
            self.forget_one(tag.rival);
        }
    }

    /// A loser has made tables that the decoder never sees, so its next block must carry none.
    fn forget_one(&mut self, rival: Rival) {
        match rival {
            Rival::Numbers => self.numbers.iter_mut().for_each(|coder| coder.forget()),
            _ => self.coders[rival as usize].iter_mut().for_each(|coder| coder.forget()),
        }
    }

    pub(super) fn forget(&mut self) {
        Rival::ALL.into_iter().for_each(|rival| self.forget_one(rival));
    }

    pub(super) fn release_buffers(&mut self) -> impl Send + use<> {
        let of_coders = self.coders.each_mut().map(|coder| Some(coder.as_mut()?.release_buffers()));
        let of_numbers = self.numbers.as_mut().map(|coder| coder.release_buffers());
        (of_coders, of_numbers, mem::take(&mut self.best), mem::take(&mut self.trial))
    }
}
