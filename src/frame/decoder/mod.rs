//! The machine that reads frames. This file has its settings and its loop, and `reader` acts on
//! each item.

mod budget;
mod job;
mod jobs;
mod reader;
#[cfg(feature = "std")]
mod single_unit;
#[cfg(feature = "parallel")]
mod slices;
mod stream;

use super::parse::grammar::declared_content_len;
use super::step::{Step, blocking};
use crate::codebook::Codebook;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::limits::Limits;
use crate::machine::{Machine, Op, Progress, Status};
use crate::workers::Caller;
use core::fmt;
use core::task::{Context, Poll, ready};
use jobs::Jobs;
use reader::{Next, Reader};
use stream::Message;

/// The [`Machine`] that decodes one frame or several joined ones.
///
/// After an error, every step gives that error again until [`reset`](Machine::reset).
///
/// ```
/// use surprisal::frame::Decoder;
/// use surprisal::{Limits, Machine, Method, Op, Status};
///
/// let mut wire = surprisal::compress(b"first", Method::default());
/// let frame_len = wire.len();
/// wire.extend_from_slice(b"something else");
///
/// let mut decoder = Decoder::new().limits(Limits::new().max_output(100)).single_frame();
/// let mut content = [0; 100];
/// let progress = decoder.step(&wire, &mut content, Op::Continue)?;
/// assert_eq!((progress.status, progress.consumed), (Status::Done, frame_len));
/// assert_eq!(&content[..progress.produced], b"first");
/// # Ok::<(), surprisal::Error>(())
/// ```
#[must_use]
pub struct Decoder {
    scope: Scope,
    threads: usize,
    background: bool,
    reader: Reader,
    failure: Option<Error>,
}

/// Where a decoder is done, short of the input's end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Stream,
    Frame,
    #[cfg(feature = "std")]
    Unit,
}

impl Decoder {
    /// A decoder with the default [`Limits`].
    pub fn new() -> Self {
        Self::with_cpu(Cpu::best())
    }

    pub(crate) fn with_cpu(cpu: Cpu) -> Self {
        Self {
            scope: Scope::Stream,
            threads: 1,
            background: false,
            reader: Reader::new(cpu),
            failure: None,
        }
    }

    /// Sets the caps on memory and output, and the methods that are accepted.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.reader.settings.limits = limits;
        self
    }

    /// Adds a codebook that frames may name. A decoder holds any number, and shares them with
    /// their other users, so they do not count toward its [`Limits`].
    pub fn codebook(mut self, codebook: &Codebook) -> Self {
        self.reader.settings.codebooks.add(codebook);
        self
    }

    /// Decodes restart units on up to `threads` threads of a pool that all coders share, or on one
    /// for each core if that is 0.
    ///
    /// Fewer are used if the memory limit requires it, and none without the `parallel` feature.
    /// [`step`](Machine::step) then blocks while it waits for them, but
    /// [`poll_step`](Machine::poll_step) and the async adapters never do. A worker's panic
    /// continues in the caller.
    pub fn threads(mut self, threads: usize) -> Self {
        (self.threads, self.reader.jobs) = (threads, Jobs::new(threads, self.background));
        self
    }

    /// Keeps long work off an async task's thread even with only one thread, by giving it to a
    /// worker. [`Options::background`](crate::Options::background) has the details.
    pub fn background(mut self, background: bool) -> Self {
        (self.background, self.reader.jobs) = (background, Jobs::new(self.threads, background));
        self
    }

    /// Stops after one frame, without taking any byte past it.
    pub fn single_frame(self) -> Self {
        Self { scope: Scope::Frame, ..self }
    }

    pub(crate) fn limits_in_force(&self) -> Limits {
        self.reader.settings.limits
    }

    /// The most content that this decoder can make of `wire`, found without decoding any.
    pub(crate) fn most_content(&self, wire: &[u8]) -> u64 {
        declared_content_len(wire, self.scope == Scope::Frame)
    }

    /// Like [`step`](Machine::step), but stops at the end of a message, and tells whether it did.
    /// A frame's end also ends a message that is open. The block that would take a message past
    /// `max_len` is refused before it is decoded.
    #[cfg(feature = "tokio-util")]
    pub(crate) fn step_message(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        max_len: usize,
    ) -> Result<(Progress, bool), Error> {
        // A job would run past the end of a message.
        self.reader.jobs = None;
        self.reader.settings.max_message = Some(max_len);
        let mut step = Step::new(input, output, Op::Continue, Caller::Blocking);
        let progress = blocking(self.step_until(true, &mut step))?;
        let Reader { stream, queue, .. } = &mut self.reader;
        let ended = stream.message == Message::Ended && queue.is_empty();
        if ended {
            (stream.message, stream.before_message) = (Message::None, stream.total);
        }
        Ok((progress, ended))
    }

    #[inline]
    fn step_until(
        &mut self,
        message_ends: bool,
        step: &mut Step<'_>,
    ) -> Poll<Result<Progress, Error>> {
        if let Some(error) = &self.failure {
            return Poll::Ready(Err(error.clone()));
        }
        let outcome = self.run(message_ends, step);
        if let Poll::Ready(Err(error)) = &outcome {
            self.failure = Some(error.clone());
        }
        step.end(outcome)
    }

    fn run(&mut self, stop_at_message: bool, step: &mut Step<'_>) -> Poll<Result<Status, Error>> {
        while step.output.drain(&mut self.reader.queue) {
            self.reader.fit_buffers_to_traffic();
            if stop_at_message && self.reader.stream.message == Message::Ended {
                break;
            }
            if self.is_done() {
                return Poll::Ready(Ok(Status::Done));
            }
            if self.reader.collect()? {
                continue;
            }
            match self.reader.take_item(step) {
                Ok(Next::Progressed) => {}
                Ok(Next::NeedsOutput) => break,
                Ok(Next::NeedsJobs) => ready!(self.reader.catch_up(step))?,
                Ok(Next::NeedsInput) => {
                    if let Some(status) = ready!(self.after_input(step))? {
                        return Poll::Ready(Ok(status));
                    }
                }
                // What the jobs hold comes first. The error is met again after it.
                Err(_) if self.reader.has_jobs() => ready!(self.reader.catch_up(step))?,
                Err(error) => return Poll::Ready(Err(error)),
            }
        }
        Poll::Ready(Ok(Status::NeedsOutput))
    }

    fn is_done(&self) -> bool {
        match self.scope {
            Scope::Stream => false,
            Scope::Frame => self.reader.stream.frame_ended,
            #[cfg(feature = "std")]
            Scope::Unit => self.reader.stream.unit_end.is_some(),
        }
    }

    /// The status for a step whose input is used up, or `None` if its jobs have moved on instead.
    fn after_input(&mut self, step: &Step<'_>) -> Poll<Result<Option<Status>, Error>> {
        let Some(jobs) = self.reader.jobs.as_ref().filter(|jobs| !jobs.is_empty()) else {
            return Poll::Ready(match step.op {
                Op::Continue => Ok(Some(Status::NeedsInput)),
                Op::Flush => Ok(Some(Status::Flushed)),
                Op::Finish => self.reader.scanner.check_end().map(|()| Some(Status::Done)),
            });
        };
        if step.op != Op::Continue || jobs.holds_message {
            ready!(self.reader.catch_up(step))?;
        } else if jobs.pipeline.is_idle() {
            // While the workers are busy, a job that is not full may as well wait for more.
            self.reader.start_job(false, step)?;
        } else if step.only_collects() {
            ready!(jobs.pipeline.wait(step.caller))?;
        } else {
            return Poll::Ready(Ok(Some(Status::NeedsInput)));
        }
        Poll::Ready(Ok(None))
    }
}

impl Machine for Decoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        blocking(self.step_until(false, &mut Step::new(input, output, op, Caller::Blocking)))
    }

    fn poll_step(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        let Some(jobs) = &mut self.reader.jobs else {
            return Poll::Ready(self.step(input, output, op));
        };
        jobs.pipeline.note_polled();
        if self.reader.traffic.pauses(input, op, cx.waker()) {
            return Poll::Pending;
        }
        self.step_until(false, &mut Step::new(input, output, op, Caller::Polling(cx.waker())))
    }

    fn reset(&mut self) {
        self.failure = None;
        self.reader.reset();
    }

    fn input_before_output(&self) -> usize {
        self.reader.scanner.missing().saturating_sub(1)
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Limits> for Decoder {
    fn from(limits: Limits) -> Self {
        Self::new().limits(limits)
    }
}

impl From<&Codebook> for Decoder {
    fn from(codebook: &Codebook) -> Self {
        Self::new().codebook(codebook)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("limits", &self.reader.settings.limits)
            .field("offset", &self.reader.scanner.position.offset)
            .field("failure", &self.failure)
            .finish_non_exhaustive()
    }
}
