//! The machine that reads frames.

mod content;
mod jobs;

use crate::codebook::Codebook;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::parse::scanner::{Scanner, Visit, declared_content_len};
use crate::frame::step::Output;
use crate::limits::Limits;
use crate::machine::{Machine, Op, Progress, Status};
use content::{Content, Message};
use core::fmt;
use jobs::DecodeJobs;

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
    scanner: Scanner,
    content: Content,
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
            scanner: Scanner::default(),
            content: Content::new(cpu),
            failure: None,
        }
    }

    /// Sets the caps on memory and output.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.content.limits = limits;
        self
    }

    /// Adds a codebook that frames may name. A decoder holds any number, and shares them with
    /// their other users, so they do not count toward its [`Limits`].
    pub fn codebook(mut self, codebook: &Codebook) -> Self {
        self.content.codebooks.add(codebook);
        self
    }

    /// Decodes restart units on `threads` threads, or on one for each core if that is 0.
    ///
    /// Fewer are used if the memory limit requires it, and one without the `parallel` feature. A
    /// step then blocks while it waits for them, and a worker's panic continues in the caller.
    pub fn threads(mut self, threads: usize) -> Self {
        self.content.jobs = DecodeJobs::new(threads);
        self
    }

    /// Stops after one frame, without taking any byte past it.
    pub fn single_frame(self) -> Self {
        Self { scope: Scope::Frame, ..self }
    }

    pub(crate) fn limits_in_force(&self) -> Limits {
        self.content.limits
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
        self.content.jobs = None;
        self.content.max_message = Some(max_len);
        let progress = self.step_until(input, output, Op::Continue, true)?;
        let ended = self.content.stream.message == Message::Ended && self.content.outbox.is_empty();
        if ended {
            self.content.stream.message = Message::None;
            self.content.stream.before_message = self.content.stream.total;
        }
        Ok((progress, ended))
    }

    fn step_until(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        op: Op,
        stop_at_message: bool,
    ) -> Result<Progress, Error> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        let (mut rest, mut output) = (input, Output::new(output));
        let result = self.run(&mut rest, &mut output, op, stop_at_message);
        self.failure = result.as_ref().err().cloned();
        output.progress(input.len() - rest.len(), result)
    }

    fn run(
        &mut self,
        input: &mut &[u8],
        output: &mut Output<'_>,
        op: Op,
        stop_at_message: bool,
    ) -> Result<Status, Error> {
        let Self { scanner, content, .. } = self;
        loop {
            if !content.outbox.drain(output)
                || stop_at_message && content.stream.message == Message::Ended
            {
                return Ok(Status::NeedsOutput);
            }
            match self.scope {
                Scope::Frame if content.stream.frame_ended => return Ok(Status::Done),
                #[cfg(feature = "std")]
                Scope::Unit if content.stream.unit_end.is_some() => return Ok(Status::Done),
                _ if content.collect()? => continue,
                _ => {}
            }
            match (scanner.visit_next(input, |found| content.take(found, output)), op) {
                (Ok(Some(Visit::Left)), _) => return Ok(Status::NeedsOutput),
                (Ok(Some(_)), _) if core::mem::take(&mut content.stream.needs_changed) => {
                    scanner.release()
                }
                (Ok(Some(_)), _) => {}
                (Ok(None), Op::Continue) if !content.owes_message() => {
                    return Ok(Status::NeedsInput);
                }
                // What the jobs hold comes first. An error is met again after it.
                _ if content.settle() => {}
                (Err(error), _) => return Err(error),
                (Ok(None), Op::Continue) => return Ok(Status::NeedsInput),
                (Ok(None), Op::Flush) => return Ok(Status::Flushed),
                (Ok(None), Op::Finish) => return scanner.check_end().map(|()| Status::Done),
            }
        }
    }
}

/// Decoding one restart unit by itself, for seeking and recovery.
#[cfg(feature = "std")]
impl Decoder {
    /// Starts over at the header or restart that is at `offset` of the stream, to be done once the
    /// unit's closing marker is verified.
    pub(crate) fn begin_unit(&mut self, offset: u64) {
        self.reset();
        self.scanner.position = crate::frame::parse::scanner::Position::anywhere(offset);
        (self.scope, self.content.jobs) = (Scope::Unit, None);
    }

    /// Counts `bytes` that the caller holds toward the memory limit.
    pub(crate) fn reserve(&mut self, bytes: u64) {
        self.content.reserved = bytes;
    }

    /// Where the unit's closing marker starts, and whether that ends the frame.
    pub(crate) fn unit_end(&self) -> Option<(u64, bool)> {
        Some((self.content.stream.unit_end?, self.content.stream.frame_ended))
    }

    /// The content that the unit's blocks have declared, those that failed included.
    pub(crate) fn content_attempted(&self) -> u64 {
        self.content.stream.total
    }

    /// Where the next item starts. After an error, this is the item that failed.
    pub(crate) fn offset(&self) -> u64 {
        self.scanner.position.offset
    }
}

impl Machine for Decoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        self.step_until(input, output, op, false)
    }

    fn reset(&mut self) {
        self.scanner.reset();
        self.failure = None;
        self.content.reset();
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
            .field("limits", &self.content.limits)
            .field("offset", &self.scanner.position.offset)
            .field("failure", &self.failure)
            .finish_non_exhaustive()
    }
}
