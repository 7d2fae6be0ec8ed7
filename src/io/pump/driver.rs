//! What both pumps need of a machine: totals, an error that repeats, and a promise of progress.

use super::endpoint::Endpoint;
use crate::error::Error;
use crate::machine::{Machine, Op, Progress, Status};
use alloc::{sync::Arc, task::Wake};
use core::task::{Context, Poll, Waker, ready};
use std::thread::{self, Thread};

#[derive(Debug)]
pub(crate) struct Driver<M> {
    pub(crate) machine: M,
    pub(super) consumed: u64,
    pub(super) produced: u64,
    /// How the stream ended, once it has.
    end: Option<Result<(), Error>>,
}

impl<M> Driver<M> {
    pub(super) fn new(machine: M) -> Self {
        Self { machine, consumed: 0, produced: 0, end: None }
    }

    /// Whether the stream is complete. A failed one gives its error again.
    pub(super) fn is_done(&self) -> Result<bool, Error> {
        match &self.end {
            None => Ok(false),
            Some(Ok(())) => Ok(true),
            Some(Err(error)) => Err(error.clone()),
        }
    }
}

impl<M: Machine> Driver<M> {
    /// Steps a machine that has not ended, with room in `output`. It may wait for its workers only
    /// if the I/O may block too.
    pub(super) fn poll_step<E: Endpoint>(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        let stepped = if E::BLOCKS {
            self.machine.step(input, output, op)
        } else {
            ready!(self.machine.poll_step(cx, input, output, op))
        };
        Poll::Ready(self.record(stepped, input.len(), output.len(), op))
    }

    /// Steps with no input, and blocks if output for earlier input is still with a worker. A plain
    /// step would not wait for that, since its caller could be fetching more input meanwhile.
    pub(super) fn wait_for_output(&mut self, output: &mut [u8]) -> Result<Progress, Error> {
        let mut waker = Waker::noop().clone();
        let mut wakes_this_thread = false;
        loop {
            let cx = &mut Context::from_waker(&waker);
            match self.machine.poll_step(cx, &[], output, Op::Continue) {
                Poll::Ready(stepped) => return self.record(stepped, 0, output.len(), Op::Continue),
                Poll::Pending if wakes_this_thread => thread::park(),
                // Most machines are never pending, and are spared the allocation.
                Poll::Pending => {
                    (waker, wakes_this_thread) = (Arc::new(Unpark(thread::current())).into(), true);
                }
            }
        }
    }

    fn record(
        &mut self,
        stepped: Result<Progress, Error>,
        input_len: usize,
        room: usize,
        op: Op,
    ) -> Result<Progress, Error> {
        let progress = stepped
            .and_then(|progress| check(progress, input_len, room, op))
            .inspect_err(|error| self.end = Some(Err(error.clone())))?;
        self.consumed += progress.consumed as u64;
        self.produced += progress.produced as u64;
        if progress.status == Status::Done {
            self.end = Some(Ok(()));
        }
        Ok(progress)
    }

    pub(super) fn reset(&mut self) {
        self.machine.reset();
        (self.consumed, self.produced, self.end) = (0, 0, None);
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// The status that says that `op` needs no further step.
pub(super) fn completion(op: Op) -> Status {
    match op {
        Op::Continue => Status::NeedsInput,
        Op::Flush => Status::Flushed,
        Op::Finish => Status::Done,
    }
}

/// Machines can come from other crates. A faulty one gets an error rather than an endless loop.
fn check(progress: Progress, input_len: usize, room: usize, op: Op) -> Result<Progress, Error> {
    let Progress { consumed, produced, status } = progress;
    let may_rest = status == Status::Done || (input_len == 0 && status == completion(op));
    if consumed > input_len || produced > room {
        Err(Error::custom("the machine reports more bytes than its buffers hold"))
    } else if consumed == 0 && produced == 0 && !may_rest {
        Err(Error::custom(format_args!("the machine is stuck: {op:?} gives only {status:?}")))
    } else {
        Ok(progress)
    }
}
