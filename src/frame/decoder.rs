//! The machine that reads frames.

use super::header::{Header, Tally};
use super::outbox::{Outbox, Output};
use super::scanner::{Found, Item, Scanner, Visit};
use super::unit_decoder::UnitDecoder;
use crate::codebook::{Codebook, Shelf};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::limits::Limits;
use crate::machine::{Machine, Op, Progress, Status};
use core::fmt;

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
    single_frame: bool,
    scanner: Scanner,
    content: Content,
    failure: Option<Error>,
}

/// Turns the scanner's items into content.
struct Content {
    cpu: Cpu,
    limits: Limits,
    codebooks: Shelf,
    unit: Option<UnitDecoder>,
    /// The frame's content before the open unit.
    before_unit: Tally,
    /// The content of all frames so far.
    total: u64,
    outbox: Outbox,
    message: Message,
    frame_ended: bool,
    /// The scanner's buffer dates from a frame with other needs.
    coder_changed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Message {
    None,
    Open,
    /// Its last block is decoded, and the caller has not been told yet.
    Ended,
}

impl Decoder {
    /// A decoder with the default [`Limits`].
    pub fn new() -> Self {
        Self::with_cpu(Cpu::best())
    }

    pub(crate) fn with_cpu(cpu: Cpu) -> Self {
        let content = Content {
            cpu,
            limits: Limits::new(),
            codebooks: Shelf::default(),
            unit: None,
            before_unit: Tally::default(),
            total: 0,
            outbox: Outbox::default(),
            message: Message::None,
            frame_ended: false,
            coder_changed: false,
        };
        Self { single_frame: false, scanner: Scanner::default(), content, failure: None }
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

    /// Stops after one frame, without taking any byte past it.
    pub fn single_frame(self) -> Self {
        Self { single_frame: true, ..self }
    }

    /// Like [`step`](Machine::step), but stops at the end of a message, and tells whether it did.
    /// A frame's end also ends a message that is open.
    #[cfg(feature = "tokio-util")]
    pub(crate) fn step_message(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Result<(Progress, bool), Error> {
        let progress = self.step_until(input, output, op, true)?;
        let ended = self.content.message == Message::Ended && self.content.outbox.is_empty();
        if ended {
            self.content.message = Message::None;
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
        let (consumed, produced) = (input.len() - rest.len(), output.produced);
        self.failure = result.as_ref().err().cloned();
        // `NeedsOutput` brings the caller back for the error without waiting on more input.
        let status =
            if consumed + produced > 0 { result.unwrap_or(Status::NeedsOutput) } else { result? };
        Ok(Progress { consumed, produced, status })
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
            if !content.outbox.drain(output) || stop_at_message && content.message == Message::Ended
            {
                return Ok(Status::NeedsOutput);
            }
            if self.single_frame && content.frame_ended {
                return Ok(Status::Done);
            }
            match (scanner.visit_next(input, |found| content.take(found, output))?, op) {
                (Some(Visit::Taken), _) if core::mem::take(&mut content.coder_changed) => {
                    scanner.release()
                }
                (Some(Visit::Taken), _) => {}
                (Some(Visit::Left), _) => return Ok(Status::NeedsOutput),
                (None, Op::Continue) => return Ok(Status::NeedsInput),
                (None, Op::Flush) => return Ok(Status::Flushed),
                (None, Op::Finish) => return scanner.check_end().map(|()| Status::Done),
            }
        }
    }
}

impl Content {
    fn take(&mut self, found: Found<'_>, output: &mut Output<'_>) -> Result<Visit, Error> {
        let Found { item, offset, body, .. } = found;
        if let Item::Header(header) = item {
            self.open_frame(&header, offset)?;
        }
        let unit = self.unit.as_mut().expect("the scanner gives a header first");
        match item {
            Item::Block(head) => {
                if output.better_in_next_step(head.content_len) {
                    return Ok(Visit::Left);
                }
                self.total += head.content_len as u64;
                self.limits.check_output(self.total)?;
                self.outbox.write(output, head.content_len, |out| {
                    unit.read_block(head, body, offset, out).map(|()| out.len())
                })?;
                self.message = if head.ends_message { Message::Ended } else { Message::Open };
            }
            Item::Restart(recorded) => {
                self.before_unit =
                    self.before_unit.followed_by(unit.tally()).matching(recorded, offset)?;
                unit.restart(recorded.len);
            }
            Item::End(recorded) => {
                self.before_unit.followed_by(unit.tally()).matching(recorded, offset)?;
                self.frame_ended = true;
                if self.message == Message::Open {
                    self.message = Message::Ended;
                }
            }
            Item::Forget => unit.forget(),
            Item::Header(_) | Item::SkippableStart(_) | Item::Skipped | Item::SkippableEnd => {}
        }
        Ok(Visit::Taken)
    }

    fn open_frame(&mut self, header: &Header, offset: u64) -> Result<(), Error> {
        self.limits.check_memory(header.memory().unwrap_or(u64::MAX))?;
        self.limits.check_output(self.total.saturating_add(header.content_size.unwrap_or(0)))?;
        let primer = self.codebooks.primer(header.method, header.codebook, offset)?;
        match &mut self.unit {
            Some(unit) if unit.suits(header) => unit.restart(0),
            unit => {
                // The limit was checked for this frame alone, so nothing of the last one may stay.
                self.coder_changed = unit.is_some();
                self.outbox = Outbox::default();
                *unit = Some(UnitDecoder::new(header, self.cpu, primer));
            }
        }
        self.before_unit = Tally::default();
        Ok(())
    }
}

impl Machine for Decoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        self.step_until(input, output, op, false)
    }

    fn reset(&mut self) {
        self.scanner.reset();
        self.failure = None;
        self.content.outbox.clear();
        self.content.total = 0;
        self.content.message = Message::None;
        self.content.frame_ended = false;
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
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
