//! The write loop: from the caller, through a machine, to a sink.

use super::buffer::{Buffer, Room};
use super::driver::{Driver, completion};
use super::{Sink, uninterrupted, write_some};
use crate::error::Error;
use crate::machine::{Machine, Op};
use core::task::{Poll, ready};
use std::io;

#[derive(Debug)]
pub(crate) struct WritePump<M> {
    pub(crate) driver: Driver<M>,
    buffer: Buffer,
    /// What the machine was last asked to do.
    op: Op,
    /// Whether the machine has completed `op`. Its output may still be in the buffer.
    op_complete: bool,
    /// An error that came after input was taken, and waits for the next call.
    deferred: Option<io::Error>,
}

impl<M> WritePump<M> {
    pub(crate) fn new(machine: M) -> Self {
        let (driver, buffer) = (Driver::new(machine), Buffer::default());
        Self { driver, buffer, op: Op::Continue, op_complete: true, deferred: None }
    }

    /// The bytes that the sink has taken.
    pub(crate) fn delivered(&self) -> u64 {
        self.driver.produced - self.buffer.held().len() as u64
    }

    /// Whether the stream is complete and the sink has all of it.
    pub(crate) fn is_finished(&self) -> bool {
        self.driver.is_done() == Ok(true) && self.buffer.held().is_empty()
    }

    /// Whether the machine has failed and the caller has been told.
    pub(crate) fn has_reported_failure(&self) -> bool {
        self.driver.is_done().is_err() && self.deferred.is_none()
    }
}

impl<M: Machine> WritePump<M> {
    pub(crate) fn reset(&mut self) {
        self.driver.reset();
        self.buffer.clear();
        (self.op, self.op_complete, self.deferred) = (Op::Continue, true, None);
    }

    pub(crate) fn poll_write(
        &mut self,
        sink: &mut impl Sink,
        input: &[u8],
    ) -> Poll<io::Result<usize>> {
        if input.is_empty() {
            return Poll::Ready(Ok(0));
        }
        ready!(self.poll_begin(sink, Op::Continue))?;
        let mut rest = input;
        let outcome = match self.op {
            Op::Finish => Poll::Ready(self.driver.is_done().map(drop).map_err(Into::into)),
            _ => self.poll_run(sink, &mut rest),
        };
        let taken = input.len() - rest.len();
        if taken == 0 {
            ready!(outcome)?;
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

    /// Carries out a flush or a finish, and then flushes the sink.
    pub(crate) fn poll_complete(&mut self, sink: &mut impl Sink, op: Op) -> Poll<io::Result<()>> {
        ready!(self.poll_begin(sink, op))?;
        ready!(self.poll_run(sink, &mut &[][..]))?;
        uninterrupted(|| sink.poll_flush())
    }

    /// Turns to `op`. A flush that was left half done is completed first, so that the output does
    /// not depend on the sink's timing. From a finish there is no way back.
    fn poll_begin(&mut self, sink: &mut impl Sink, op: Op) -> Poll<io::Result<()>> {
        if let Some(error) = self.deferred.take() {
            return Poll::Ready(Err(error));
        }
        if self.op != op && self.op != Op::Finish {
            if self.op == Op::Flush && !self.op_complete {
                ready!(self.poll_run(sink, &mut &[][..]))?;
            }
            (self.op, self.op_complete) = (op, false);
        }
        Poll::Ready(Ok(()))
    }

    /// Steps until `input` is used up, the machine has completed its `op` and the sink has all
    /// the output.
    fn poll_run<S: Sink>(&mut self, sink: &mut S, input: &mut &[u8]) -> Poll<io::Result<()>> {
        let mut spent = 0_usize;
        loop {
            ready!(self.poll_drain(sink))?;
            if self.driver.is_done()? || (self.op_complete && input.is_empty()) {
                return Poll::Ready(Ok(()));
            }
            if spent > S::BUDGET {
                sink.wake();
                return Poll::Pending;
            }
            let portion = &input[..input.len().min(S::BUDGET)];
            let progress = self.driver.step(portion, self.buffer.offer(portion.len()), self.op)?;
            self.buffer.keep(progress.produced);
            self.op_complete = progress.status == completion(self.op);
            *input = &input[progress.consumed..];
            spent = spent.saturating_add(progress.consumed + progress.produced);
        }
    }

    fn poll_drain(&mut self, sink: &mut impl Sink) -> Poll<io::Result<()>> {
        while !self.buffer.held().is_empty() {
            let len = ready!(write_some(sink, self.buffer.held()))?;
            self.buffer.consume(len);
        }
        Poll::Ready(Ok(()))
    }
}
