//! Output that did not fit the caller's buffer.

use crate::bits::scratch;
use crate::error::Error;
use crate::machine::{Progress, Status};
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Default)]
pub(super) struct Outbox {
    buffer: Vec<u8>,
    waiting: Range<usize>,
}

/// The part of the caller's buffer that a step has not filled yet.
pub(super) struct Output<'a> {
    buffer: &'a mut [u8],
    pub(super) produced: usize,
}

impl<'a> Output<'a> {
    pub(super) fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, produced: 0 }
    }

    fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[self.produced..]
    }

    /// Ends a step. If it has made progress, an error is left for the machine to repeat in the
    /// next one, and `NeedsOutput` brings the caller back for that without waiting on more input.
    pub(super) fn progress(
        &self,
        consumed: usize,
        result: Result<Status, Error>,
    ) -> Result<Progress, Error> {
        let produced = self.produced;
        let status =
            if consumed + produced > 0 { result.unwrap_or(Status::NeedsOutput) } else { result? };
        Ok(Progress { consumed, produced, status })
    }

    /// Whether to end the step, so that `len` bytes can go straight into the caller's next
    /// buffer instead of being staged and copied.
    pub(super) fn better_in_next_step(&self, len: usize) -> bool {
        self.produced > 0 && self.buffer.len() - self.produced < len
    }
}

impl Outbox {
    /// Moves waiting bytes to `output`, and tells whether none are left.
    pub(super) fn drain(&mut self, output: &mut Output<'_>) -> bool {
        let len = self.waiting.len().min(output.room().len());
        output.room()[..len].copy_from_slice(&self.buffer[self.waiting.start..][..len]);
        output.produced += len;
        self.waiting.start += len;
        self.is_empty()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Gives `write` a buffer of `room` bytes, the caller's own if it has that many, and keeps
    /// as many bytes as `write` returns. The outbox must be empty.
    pub(super) fn write<E>(
        &mut self,
        output: &mut Output<'_>,
        room: usize,
        write: impl FnOnce(&mut [u8]) -> Result<usize, E>,
    ) -> Result<(), E> {
        debug_assert!(self.is_empty());
        match output.room().get_mut(..room) {
            Some(direct) => output.produced += write(direct)?,
            None => {
                self.clear();
                self.waiting.end = write(scratch(&mut self.buffer, room))?;
            }
        }
        Ok(())
    }

    /// Takes `buffer`, of which `waiting` is output, in exchange for its own. It must be empty.
    pub(super) fn adopt(&mut self, buffer: &mut Vec<u8>, waiting: Range<usize>) {
        debug_assert!(self.is_empty());
        core::mem::swap(&mut self.buffer, buffer);
        self.waiting = waiting;
    }

    pub(super) fn clear(&mut self) {
        self.waiting = 0..0;
    }
}
