//! One call of a machine: what is left of the caller's buffers, and how the call ends.

use crate::bits::Queue;
use crate::error::Error;
use crate::machine::{Op, Progress, Status};
use crate::workers::Caller;
use core::task::Poll;

/// The most that a task copies to or from the workers in one step.
pub(super) const MOST_COPIED: usize = 1 << 20;

pub(super) struct Step<'a> {
    pub(super) input: &'a [u8],
    pub(super) output: Destination<'a>,
    pub(super) op: Op,
    pub(super) caller: Caller<'a>,
    input_len: usize,
    /// Some of the caller's input is left for a later step.
    is_partial: bool,
}

/// The part of the caller's buffer that a step has not filled yet.
pub(super) struct Destination<'a> {
    buffer: &'a mut [u8],
    produced: usize,
}

impl<'a> Step<'a> {
    #[inline]
    pub(super) fn new(input: &'a [u8], output: &'a mut [u8], op: Op, caller: Caller<'a>) -> Self {
        let most = if matches!(caller, Caller::Blocking) { usize::MAX } else { MOST_COPIED };
        let (input_len, output_len) = (input.len().min(most), output.len().min(most));
        let is_partial = input_len < input.len();
        Self {
            input: &input[..input_len],
            output: Destination { buffer: &mut output[..output_len], produced: 0 },
            op: if is_partial { Op::Continue } else { op },
            caller,
            input_len,
            is_partial,
        }
    }

    pub(super) fn is_polled(&self) -> bool {
        matches!(self.caller, Caller::Polling(_))
    }

    /// Whether a task has come with no input, only to ask for the output that it is owed.
    pub(super) fn only_collects(&self) -> bool {
        self.is_polled() && self.input_len == 0 && self.op == Op::Continue
    }

    /// Ends the step. If it has made progress, an error or a wait is left for the machine to meet
    /// again in the next one, and `NeedsOutput` brings the caller back for that without more input.
    #[inline]
    pub(super) fn end(
        &self,
        outcome: Poll<Result<Status, Error>>,
    ) -> Poll<Result<Progress, Error>> {
        let (consumed, produced) = (self.input_len - self.input.len(), self.output.produced);
        let status = match outcome {
            Poll::Ready(Ok(Status::NeedsInput)) if self.is_partial => Status::NeedsOutput,
            Poll::Ready(Ok(status)) => status,
            _ if consumed + produced > 0 => Status::NeedsOutput,
            Poll::Ready(Err(error)) => return Poll::Ready(Err(error)),
            Poll::Pending => return Poll::Pending,
        };
        Poll::Ready(Ok(Progress { consumed, produced, status }))
    }
}

/// The result of a step by [`Caller::Blocking`].
#[inline]
pub(super) fn blocking<T>(poll: Poll<T>) -> T {
    match poll {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a blocking caller is put to sleep instead"),
    }
}

impl Destination<'_> {
    pub(super) fn room(&self) -> usize {
        self.buffer.len() - self.produced
    }

    /// Whether to end the step, so that `len` bytes can go straight into the caller's next
    /// buffer instead of being queued and copied.
    pub(super) fn better_in_next_step(&self, len: usize) -> bool {
        self.produced > 0 && self.room() < len
    }

    /// Takes what fits from `queue`, and tells whether that has emptied it.
    #[inline]
    pub(super) fn drain(&mut self, queue: &mut Queue) -> bool {
        if !queue.is_empty() {
            self.produced += queue.move_to(&mut self.buffer[self.produced..]);
        }
        queue.is_empty()
    }

    /// Lends `write` a buffer of `room` bytes, and keeps as many as it returns. The buffer is the
    /// caller's own if that has the room, and otherwise that of the empty `queue`.
    #[inline]
    pub(super) fn write(
        &mut self,
        queue: &mut Queue,
        room: usize,
        write: impl FnOnce(&mut [u8]) -> usize,
    ) {
        match self.buffer[self.produced..].get_mut(..room) {
            Some(direct) => self.produced += write(direct),
            None => queue.refill(room, write),
        }
    }
}
