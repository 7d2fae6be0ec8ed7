//! The read loop itself: from a source, through a machine, to a place for its output.
//!
//! A machine with workers can owe output for input that it took long ago. While the source has
//! more, the workers are kept busy with it. When the source is pending or fails, what they finish
//! comes out all the same.

use super::budget::Budget;
use super::buffer::Room;
use super::driver::Driver;
use super::endpoint::Source;
use crate::machine::{Machine, Op, Progress, Status};
use core::panic::AssertUnwindSafe;
use core::task::{Context, Poll, ready};
use std::io::{self, ErrorKind};

/// What the machine is to be fed next.
#[derive(Debug)]
pub(super) struct Feed {
    op: Op,
    next: Next,
    pub(super) flush_on_idle: bool,
    /// Whether input has been consumed since the last flush.
    unflushed: bool,
    budget: Budget,
}

/// Whom to turn to. The source may block, so it is asked only when it has bytes left over or when
/// the machine has shown that it has neither output nor an error to give.
#[derive(Debug)]
enum Next {
    Source,
    Machine,
    /// The source, and if that is pending then the machine, whose workers owe output.
    SourceOrWorkers,
    /// The machine, until it owes nothing. Then comes this error of the source's, if it has not
    /// gone stale. The wrapper keeps the adapters unwind-safe, which `io::Error` is not.
    MachineBeforeError(AssertUnwindSafe<Option<io::Error>>),
}

/// What the source has for a step.
enum Input<'a> {
    Bytes(&'a [u8]),
    /// It was not asked, or it has ended or failed.
    None,
    /// It is pending, and will wake the task.
    Awaited,
}

impl Feed {
    pub(super) fn new() -> Self {
        Self {
            op: Op::Continue,
            next: Next::Source,
            flush_on_idle: false,
            unflushed: false,
            budget: Budget::default(),
        }
    }

    /// The budget stays as it is, since a task can go through many streams in one poll.
    pub(super) fn reset(&mut self) {
        (self.op, self.next, self.unflushed) = (Op::Continue, Next::Source, false);
    }

    /// Steps until there is output, and gives its length. Zero is the end of the stream.
    pub(super) fn poll_output(
        &mut self,
        driver: &mut Driver<impl Machine>,
        source: &mut impl Source,
        cx: &mut Context<'_>,
        room: &mut (impl Room + ?Sized),
    ) -> Poll<io::Result<usize>> {
        let mut run = || {
            while !driver.is_done()? {
                if let len @ 1.. = ready!(self.poll_step(driver, source, cx, room))? {
                    return Poll::Ready(Ok(len));
                }
            }
            Poll::Ready(Ok(0))
        };
        let outcome = run();
        self.budget.renew_if_pending(outcome)
    }

    /// Takes one step, and gives the length of its output.
    fn poll_step<S: Source>(
        &mut self,
        driver: &mut Driver<impl Machine>,
        source: &mut S,
        cx: &mut Context<'_>,
        room: &mut (impl Room + ?Sized),
    ) -> Poll<io::Result<usize>> {
        ready!(self.budget.poll_continue::<S>(cx));
        let step_len = self.budget.machine_step_len::<S>();
        let (available, source_is_pending) = match self.input(source, cx)? {
            Input::Bytes(bytes) => (bytes, false),
            Input::None => (&[][..], false),
            Input::Awaited if matches!(self.next, Next::SourceOrWorkers) => (&[][..], true),
            Input::Awaited => return Poll::Pending,
        };
        let input = &available[..available.len().min(step_len)];
        let output = room.offer(input.len());
        let output_len = output.len().min(step_len);
        let output = &mut output[..output_len];

        let stepped = match self.next {
            Next::MachineBeforeError(_) if S::BLOCKS => Poll::Ready(driver.wait_for_output(output)),
            _ => driver.poll_step::<S>(cx, input, output, self.op),
        };
        if stepped.is_pending() && self.op == Op::Continue && matches!(self.next, Next::Machine) {
            self.next = Next::SourceOrWorkers;
            return Poll::Ready(Ok(0));
        }
        let progress = ready!(stepped)?;
        let left_over = progress.consumed < available.len();
        if progress.consumed > 0 {
            source.consume(progress.consumed);
        }
        room.keep(progress.produced);
        self.note(progress, left_over)?;
        if source_is_pending && progress.produced == 0 && progress.status != Status::Done {
            return Poll::Pending;
        }
        Poll::Ready(Ok(progress.produced))
    }

    /// Asks the source, if it is its turn. This also settles the step's `op`.
    fn input<'a>(
        &mut self,
        source: &'a mut impl Source,
        cx: &mut Context<'_>,
    ) -> io::Result<Input<'a>> {
        if self.op != Op::Continue || !matches!(self.next, Next::Source | Next::SourceOrWorkers) {
            return Ok(Input::None);
        }
        match source.poll_fill(cx) {
            Poll::Ready(Ok([])) => self.op = Op::Finish,
            Poll::Ready(Ok(bytes)) => return Ok(Input::Bytes(bytes)),
            Poll::Ready(Err(error)) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Poll::Ready(Err(error)) => {
                self.next = Next::MachineBeforeError(AssertUnwindSafe(Some(error)));
            }
            Poll::Pending if self.flush_on_idle && self.unflushed => self.op = Op::Flush,
            Poll::Pending => return Ok(Input::Awaited),
        }
        Ok(Input::None)
    }

    /// Decides what follows a step. This gives the source's error when its time has come.
    fn note(&mut self, progress: Progress, left_over: bool) -> io::Result<()> {
        self.budget.spend_on(progress);
        self.unflushed |= progress.consumed > 0;
        if self.op == Op::Flush && progress.status == Status::Flushed {
            (self.op, self.unflushed) = (Op::Continue, false);
        }
        let starved = progress.consumed == 0 && progress.produced == 0;
        match &mut self.next {
            Next::MachineBeforeError(error) if starved => {
                let error = error.take();
                self.next = Next::Source;
                return error.map_or(Ok(()), Err);
            }
            // The caller gets output now, and by its next call the source may have bytes.
            Next::MachineBeforeError(error) => {
                error.take_if(|error| error.kind() == ErrorKind::WouldBlock);
            }
            _ if starved || left_over => self.next = Next::Source,
            _ => self.next = Next::Machine,
        }
        Ok(())
    }
}
