//! The write loop: from the caller, through a machine, to a sink.

use super::budget::Budget;
use super::buffer::{Buffer, Room};
use super::driver::{Driver, completion};
use super::endpoint::{Sink, uninterrupted, write_some};
use super::small_writes::SmallWrites;
use crate::error::Error;
use crate::machine::{Machine, Op};
use core::ops::Deref;
use core::task::{Context, Poll, ready};
use std::io;

#[derive(Debug)]
pub(crate) struct WritePump<M> {
    pub(crate) driver: Driver<M>,
    /// Input that has been taken from the caller, and not yet by the machine.
    small_writes: SmallWrites,
    /// Output that the sink has not taken yet.
    buffer: Buffer,
    budget: Budget,
    /// What the machine was last asked to do.
    op: Op,
    /// Whether the machine has completed `op`. Its output may still be in the buffer.
    op_complete: bool,
    /// An error that came after input was taken, and waits for the next call.
    deferred: Option<io::Error>,
    /// Whether the machine has failed, and the sink has been flushed since.
    flushed_after_failure: bool,
}

impl<M> WritePump<M> {
    pub(crate) fn new(machine: M) -> Self {
        Self {
            driver: Driver::new(machine),
            small_writes: SmallWrites::default(),
            buffer: Buffer::default(),
            budget: Budget::default(),
            op: Op::Continue,
            op_complete: true,
            deferred: None,
            flushed_after_failure: false,
        }
    }

    /// The bytes that have been taken from the caller.
    pub(crate) fn total_in(&self) -> u64 {
        self.driver.consumed + self.small_writes.held().len() as u64
    }

    /// The bytes that the sink has taken.
    pub(crate) fn total_out(&self) -> u64 {
        self.driver.produced - self.buffer.held().len() as u64
    }

    /// Whether the stream is complete and the sink has all of it.
    pub(crate) fn is_finished(&self) -> bool {
        self.driver.is_done() == Ok(true) && self.buffer.held().is_empty()
    }

    /// Whether the machine has failed and the caller has been told.
    pub(crate) fn has_reported_failure(&self) -> bool {
        self.flushed_after_failure && self.deferred.is_none()
    }

    /// The fast path of a write: takes all of `input` if that needs no step, and tells whether it
    /// did. An empty input is always taken.
    #[inline]
    pub(crate) fn take_at_once(&mut self, input: &[u8]) -> bool {
        self.small_writes.push(input)
    }
}

impl<M: Machine> WritePump<M> {
    /// The budget stays as it is, since a task can go through many streams in one poll.
    pub(crate) fn reset(&mut self) {
        self.driver.reset();
        self.small_writes.clear();
        self.buffer.clear();
        (self.op, self.op_complete) = (Op::Continue, true);
        (self.deferred, self.flushed_after_failure) = (None, false);
    }

    /// Takes as much of `slices` as it can, in order. An error or `Pending` means that none was.
    #[inline(never)]
    pub(crate) fn poll_write(
        &mut self,
        sink: &mut impl Sink,
        cx: &mut Context<'_>,
        slices: &[impl Deref<Target = [u8]>],
    ) -> Poll<io::Result<usize>> {
        if slices.iter().all(|slice| slice.is_empty()) {
            return Poll::Ready(Ok(0));
        }
        let mut taken = 0;
        let outcome = self.poll_take(sink, cx, slices, &mut taken);
        if taken == 0 {
            ready!(self.budget.renew_if_pending(outcome))?;
            return Poll::Ready(Err(Error::Finished.into()));
        }
        // `WouldBlock` would be stale by the next call.
        if let Poll::Ready(Err(error)) = outcome
            && error.kind() != io::ErrorKind::WouldBlock
        {
            self.deferred = Some(error);
        }
        Poll::Ready(Ok(taken))
    }

    /// Sends on all the output that `op` calls for, and then flushes the sink. With
    /// [`Op::Continue`] that is the blocks that are complete already.
    pub(crate) fn poll_complete(
        &mut self,
        sink: &mut impl Sink,
        cx: &mut Context<'_>,
        op: Op,
    ) -> Poll<io::Result<()>> {
        let mut complete = || {
            ready!(self.poll_begin(sink, cx, op))?;
            // Workers may have finished blocks since the last write.
            self.op_complete &= self.op != Op::Continue;
            ready!(self.poll_run(sink, cx, &mut &[][..]))?;
            uninterrupted(|| sink.poll_flush(cx))
        };
        let outcome = complete();
        self.budget.renew_if_pending(outcome)
    }

    /// The work of a write, which adds to `taken` whatever the outcome.
    fn poll_take<S: Sink>(
        &mut self,
        sink: &mut S,
        cx: &mut Context<'_>,
        slices: &[impl Deref<Target = [u8]>],
        taken: &mut usize,
    ) -> Poll<io::Result<()>> {
        // One write for each flush needs no buffer, and many connections never do more.
        let follows_write = self.op == Op::Continue && self.driver.consumed > 0;
        ready!(self.poll_begin(sink, cx, Op::Continue))?;
        if self.op == Op::Finish {
            return self.poll_is_done(sink, cx).map_ok(drop);
        }
        ready!(self.budget.poll_begin::<S>(cx));
        for slice in slices {
            if self.take_at_once(slice) {
                *taken += slice.len();
                continue;
            }
            let mut rest = &slice[..];
            let outcome = self.poll_run(sink, cx, &mut rest);
            *taken += slice.len() - rest.len();
            ready!(outcome)?;
            if self.driver.is_done()? {
                break;
            }
            if follows_write && slice.len() <= SmallWrites::LONGEST {
                self.small_writes.open(self.driver.machine.input_before_output());
            }
        }
        Poll::Ready(Ok(()))
    }

    /// Turns to `op`. A flush that was left half done is completed first, so that the output does
    /// not depend on the sink's timing. From a finish there is no way back.
    fn poll_begin(
        &mut self,
        sink: &mut impl Sink,
        cx: &mut Context<'_>,
        op: Op,
    ) -> Poll<io::Result<()>> {
        if let Some(error) = self.deferred.take() {
            return Poll::Ready(Err(error));
        }
        if self.op != op && self.op != Op::Finish {
            if self.op == Op::Flush && !self.op_complete {
                ready!(self.poll_run(sink, cx, &mut &[][..]))?;
            }
            self.small_writes.close();
            (self.op, self.op_complete) = (op, false);
        }
        Poll::Ready(Ok(()))
    }

    /// Steps until all input is used up, the machine has completed its `op` and the sink has all
    /// the output.
    fn poll_run<S: Sink>(
        &mut self,
        sink: &mut S,
        cx: &mut Context<'_>,
        input: &mut &[u8],
    ) -> Poll<io::Result<()>> {
        self.small_writes.close();
        loop {
            ready!(self.poll_drain(sink, cx))?;
            let has_input = !input.is_empty() || !self.small_writes.held().is_empty();
            if ready!(self.poll_is_done(sink, cx))? || (self.op_complete && !has_input) {
                return Poll::Ready(Ok(()));
            }
            ready!(self.budget.poll_continue::<S>(cx));
            ready!(self.poll_step::<S>(cx, input));
        }
    }

    /// Takes one step, on the small writes if any are held. If it fails, the driver keeps the error.
    fn poll_step<S: Sink>(&mut self, cx: &mut Context<'_>, input: &mut &[u8]) -> Poll<()> {
        let held = self.small_writes.held();
        let (portion, op) = match held {
            [] => (&input[..input.len().min(self.budget.machine_step_len::<S>())], self.op),
            _ => (held, Op::Continue),
        };
        let room = self.buffer.offer(portion.len());
        if let Ok(progress) = ready!(self.driver.poll_step::<S>(cx, portion, room, op)) {
            match held {
                [] => *input = &input[progress.consumed..],
                _ => self.small_writes.consume(progress.consumed),
            }
            self.buffer.keep(progress.produced);
            self.op_complete = progress.status == completion(self.op);
            self.budget.spend_on(progress);
        }
        Poll::Ready(())
    }

    fn poll_drain(&mut self, sink: &mut impl Sink, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.buffer.held().is_empty() {
            let len = ready!(write_some(sink, cx, self.buffer.held()))?;
            self.buffer.consume(len);
        }
        Poll::Ready(Ok(()))
    }

    /// Whether the stream is complete. If the machine has failed, the good output before the
    /// failure is flushed first: a caller who sees an error may never touch the sink again.
    fn poll_is_done(
        &mut self,
        sink: &mut impl Sink,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<bool>> {
        let is_done = self.driver.is_done();
        if is_done.is_err() && !self.flushed_after_failure {
            ready!(uninterrupted(|| sink.poll_flush(cx)))?;
            self.flushed_after_failure = true;
        }
        Poll::Ready(Ok(is_done?))
    }
}
