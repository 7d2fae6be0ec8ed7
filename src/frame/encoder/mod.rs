//! The machine that writes a frame. This file decides what comes next, and `writer` does it.

mod framer;
mod job;
#[cfg(feature = "parallel")]
pub(super) mod slices;
mod writer;

use super::step::{Step, blocking};
use super::traffic::{QUICK, SHORT};
use super::unit::{Geometry, Span};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::machine::{Machine, Op, Progress, Status};
use crate::options::Options;
use crate::partition::Partition;
use crate::transform::Transform;
use crate::workers::{Caller, lookahead};
use core::fmt;
use core::task::{Context, Poll, ready};
use writer::Writer;

/// The [`Machine`] that encodes one frame. Once [`reset`](Machine::reset), it encodes another
/// with the same allocations.
///
/// A flush ends the open block and marks the end of a message.
///
/// ```
/// use surprisal::frame::Encoder;
/// use surprisal::{Machine, Method, Op, Status};
///
/// let mut encoder = Encoder::new(Method::default());
/// let mut wire = [0; 64];
/// let progress = encoder.step(b"abracadabra", &mut wire, Op::Finish)?;
/// assert_eq!(progress.status, Status::Done);
/// assert_eq!(surprisal::decompress(&wire[..progress.produced])?, b"abracadabra");
/// # Ok::<(), surprisal::Error>(())
/// ```
#[must_use]
pub struct Encoder {
    writer: Writer,
    frame: Frame,
}

/// How far the frame has come.
#[derive(Default)]
struct Frame {
    /// The content that is coded or with a job, which leaves out what is staged.
    coded: u64,
    /// The content's length, if the header was sized for it on the word of an [`Op::Finish`].
    final_len: Option<u64>,
    message_open: bool,
    ended: bool,
}

/// What an encoder with no output at hand does next.
enum Action {
    /// Keep the input, which does not complete a window.
    Stage,
    WriteHeader,
    WriteSpan(Span),
    SubmitSpan(Span),
    WriteEnd,
    WaitForJob,
    Return(Status),
}

impl Encoder {
    /// An encoder for a [`Method`](crate::Method) or for full [`Options`].
    pub fn new(options: impl Into<Options>) -> Self {
        Self::with_cpu(options.into(), Cpu::best())
    }

    pub(crate) fn with_cpu(options: Options, cpu: Cpu) -> Self {
        Self { writer: Writer::new(options, cpu), frame: Frame::default() }
    }

    /// Makes the next flush end a message even if no content comes before it.
    #[cfg(feature = "tokio-util")]
    pub(crate) fn begin_message(&mut self) {
        self.frame.message_open = true;
    }

    #[inline]
    fn step_for(
        &mut self,
        caller: Caller<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        self.check_input(input.len(), op)?;
        let mut step = Step::new(input, output, op, caller);
        let outcome = self.run(&mut step);
        step.end(outcome)
    }

    fn check_input(&self, len: usize, op: Op) -> Result<(), Error> {
        let actual = self.frame.coded + self.writer.staged.len() as u64 + len as u64;
        match self.writer.options.content_size {
            _ if self.frame.ended && len > 0 => Err(Error::Finished),
            _ if self.frame.final_len.is_some_and(|len| actual > len) => Err(Error::Finished),
            Some(declared) if actual > declared || op == Op::Finish && actual < declared => {
                Err(Error::SizeMismatch { declared, actual })
            }
            _ => Ok(()),
        }
    }

    fn run(&mut self, step: &mut Step<'_>) -> Poll<Result<Status, Error>> {
        while step.output.drain(&mut self.writer.queue) {
            if self.writer.collect()? {
                continue;
            }
            match self.next_action(step) {
                Action::Stage => {
                    self.writer.stage(step.input.len(), step);
                    return Poll::Ready(Ok(Status::NeedsInput));
                }
                Action::WriteHeader => {
                    let at_hand = (self.writer.staged.len() + step.input.len()) as u64;
                    self.frame.final_len = (step.op == Op::Finish).then_some(at_hand);
                    self.writer.write_header(self.frame.final_len, step);
                }
                Action::WriteSpan(span) => {
                    self.pass(span);
                    self.writer.write_span(span, step);
                    if step.is_polled() && !self.is_quick(span) {
                        self.writer.traffic.add_inline(span.len);
                    }
                }
                Action::SubmitSpan(span) => {
                    self.pass(span);
                    self.writer.submit_span(span, step)?;
                }
                Action::WriteEnd => {
                    self.writer.write_end(step);
                    self.writer.traffic.add(0, true);
                    self.frame.ended = true;
                }
                Action::WaitForJob => {
                    let pipeline = self.writer.pipeline.as_ref().expect("a job is in flight");
                    ready!(pipeline.wait(step.caller))?;
                }
                Action::Return(status) => {
                    if status != Status::NeedsOutput {
                        self.writer.fit_buffers_to_traffic();
                    }
                    return Poll::Ready(Ok(status));
                }
            }
        }
        Poll::Ready(Ok(Status::NeedsOutput))
    }

    #[inline]
    fn next_action(&self, step: &Step<'_>) -> Action {
        if self.frame.ended {
            return Action::Return(Status::Done);
        }
        let has_jobs = self.writer.has_jobs();
        match (self.next_span(step), step.op) {
            (None, Op::Continue) if !(has_jobs && step.only_collects()) => Action::Stage,
            (None, _) if has_jobs => Action::WaitForJob,
            (None, Op::Flush) => Action::Return(Status::Flushed),
            _ if !self.writer.has_header() => Action::WriteHeader,
            (None, _) => Action::WriteEnd,
            (Some(span), _) => self.place(span, step),
        }
    }

    /// The content to code now: up to the end of the window, or less for a flush or the finish.
    #[inline]
    fn next_span(&self, step: &Step<'_>) -> Option<Span> {
        let (geometry, offset) = (&self.writer.geometry, self.frame.coded);
        let at_hand = self.writer.staged.len() + step.input.len();
        let left_in_window = geometry.left_in_window(offset);
        let is_due = match step.op {
            Op::Continue => at_hand >= left_in_window,
            Op::Flush => at_hand > 0 || self.frame.message_open,
            Op::Finish => at_hand > 0,
        };
        let ends_message = step.op == Op::Flush && at_hand <= left_in_window;
        is_due.then(|| geometry.span(offset, at_hand.min(left_in_window), ends_message))
    }

    /// Chooses the thread for `span`, and waits for room there if need be.
    fn place(&self, span: Span, step: &Step<'_>) -> Action {
        let Geometry { window_len, unit_len, .. } = self.writer.geometry;
        if let Some(pipeline) = &self.writer.pipeline
            && (!pipeline.is_idle() || self.calls_for_worker(span, step, pipeline.threads()))
        {
            let most = lookahead(pipeline.threads(), unit_len, window_len);
            return if pipeline.has_room(most) {
                Action::SubmitSpan(span)
            } else {
                Action::WaitForJob
            };
        }
        let completes_window = span.len == self.writer.geometry.left_in_window(span.offset);
        if completes_window && step.output.better_in_next_step(self.writer.room_for(span)) {
            return Action::Return(Status::NeedsOutput);
        }
        Action::WriteSpan(span)
    }

    /// Whether `span` should go to a worker although this thread has the coder.
    fn calls_for_worker(&self, span: Span, step: &Step<'_>, threads: usize) -> bool {
        if step.is_polled() {
            return span.len > SHORT && !self.is_quick(span);
        }
        // Threads gain nothing on a single unit that the caller is about to wait for.
        let at_hand = self.writer.staged.len() + step.input.len();
        let is_last_unit =
            step.op != Op::Continue && at_hand <= self.writer.geometry.left_in_unit(span.offset);
        let threads_from = self.writer.options.method.spec().threads_from;
        threads > 1 && !is_last_unit && threads_from.is_some_and(|from| span.offset >= from)
    }

    /// Whether coding `span` takes about as long as copying it to a worker and back.
    fn is_quick(&self, span: Span) -> bool {
        let Options { method, partition, transform, .. } = self.writer.options;
        span.len <= QUICK
            && method.spec().threads_from.is_none()
            && matches!(partition, Partition::Fixed | Partition::Entropy)
            && transform == Transform::None
    }

    fn pass(&mut self, span: Span) {
        self.frame.coded += span.len as u64;
        self.frame.message_open = !span.ends_message;
        self.writer.traffic.add(span.len, span.ends_message);
    }
}

impl Machine for Encoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        blocking(self.step_for(Caller::Blocking, input, output, op))
    }

    fn poll_step(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        let Some(pipeline) = &mut self.writer.pipeline else {
            return Poll::Ready(self.step(input, output, op));
        };
        pipeline.note_polled();
        if self.writer.traffic.pauses(input, op, cx.waker()) {
            return Poll::Pending;
        }
        self.step_for(Caller::Polling(cx.waker()), input, output, op)
    }

    fn reset(&mut self) {
        self.writer.reset();
        self.frame = Frame::default();
    }

    fn input_before_output(&self) -> usize {
        let staged = self.writer.staged.len();
        let short_of_window = self.writer.geometry.left_in_window(self.frame.coded) - staged - 1;
        let declared_left =
            self.writer.options.content_size.map_or(u64::MAX, |declared| {
                declared.saturating_sub(self.frame.coded + staged as u64)
            });
        declared_left.min(short_of_window as u64) as usize
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("options", &self.writer.options)
            .field("coded", &self.frame.coded)
            .finish_non_exhaustive()
    }
}
