//! The machine that writes a frame.

mod framer;
mod job;

use crate::bits::extend_within_limit;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::format::header::Header;
use crate::frame::step::{Outbox, Output};
use crate::frame::unit::encode::UnitEncoder;
use crate::machine::{Machine, Op, Progress, Status};
use crate::options::Options;
use alloc::vec::Vec;
use core::{convert::Infallible, fmt};
use framer::{Framer, MAX_RESTART_LEN};
use job::{EncodeJobs, Span};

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
    options: Options,
    cpu: Cpu,
    unit: UnitEncoder,
    jobs: Option<EncodeJobs>,
    window_len: usize,
    unit_len: usize,
    /// The start of a window, or of a unit for a job, waiting for the rest.
    staged: Vec<u8>,
    outbox: Outbox,
    frame: Frame,
}

/// How far the frame has come.
#[derive(Default)]
struct Frame {
    /// Made when the header is written.
    framer: Option<Framer>,
    /// The content that is coded or with a job, which leaves out what is staged.
    coded: u64,
    /// The content's length, if the header was sized for it on the word of an [`Op::Finish`].
    final_len: Option<u64>,
    message_open: bool,
    ended: bool,
}

impl Encoder {
    /// An encoder for a [`Method`](crate::Method) or for full [`Options`].
    pub fn new(options: impl Into<Options>) -> Self {
        Self::with_cpu(options.into(), Cpu::best())
    }

    pub(crate) fn with_cpu(options: Options, cpu: Cpu) -> Self {
        let unit = UnitEncoder::new(&options, cpu);
        let window_len = unit.partitioner.window_len();
        let unit_len = options.dimensions().unit_len.next_multiple_of(window_len);
        Self {
            unit_len,
            jobs: EncodeJobs::new(options.threads, unit_len),
            options,
            cpu,
            unit,
            window_len,
            staged: Vec::new(),
            outbox: Outbox::default(),
            frame: Frame::default(),
        }
    }

    /// Makes the next flush end a message even if no content comes before it.
    #[cfg(feature = "tokio-util")]
    pub(crate) fn begin_message(&mut self) {
        self.frame.message_open = true;
    }

    fn check_input(&self, len: usize, op: Op) -> Result<(), Error> {
        let actual = self.frame.coded + self.staged.len() as u64 + len as u64;
        match self.options.content_size {
            _ if self.frame.ended && len > 0 => Err(Error::Finished),
            _ if self.frame.final_len.is_some_and(|len| actual > len) => Err(Error::Finished),
            Some(declared) if actual > declared || op == Op::Finish && actual < declared => {
                Err(Error::SizeMismatch { declared, actual })
            }
            _ => Ok(()),
        }
    }

    fn run(&mut self, input: &mut &[u8], output: &mut Output<'_>, op: Op) -> Result<Status, Error> {
        loop {
            if !self.outbox.drain(output) {
                return Ok(Status::NeedsOutput);
            }
            if self.frame.ended {
                return Ok(Status::Done);
            }
            if self.collect(false)? {
                continue;
            }
            let offset = self.frame.coded;
            let threaded = self.is_threaded();
            let period = if threaded { self.unit_len } else { self.window_len };
            let to_boundary = period - (offset % period as u64) as usize;
            let at_hand = self.staged.len() + input.len();
            let len = at_hand.min(to_boundary);
            if op == Op::Continue && len < to_boundary {
                extend_within_limit(&mut self.staged, core::mem::take(input), period);
                return Ok(Status::NeedsInput);
            }
            let all_coded = len == 0 && !(op == Op::Flush && self.frame.message_open);
            let opens_unit = len > 0 && offset > 0 && offset.is_multiple_of(self.unit_len as u64);
            let span = Span { offset, opens_unit, ends_message: op == Op::Flush && len == at_hand };

            if self.jobs.as_ref().is_some_and(|jobs| {
                if all_coded { !jobs.is_idle() } else { !jobs.has_room_for(span) }
            }) {
                self.collect(true)?;
            } else if all_coded && op == Op::Flush {
                return Ok(Status::Flushed);
            } else if self.frame.framer.is_none() {
                self.write_header((op == Op::Finish).then_some(at_hand as u64), output);
            } else if all_coded {
                self.write_end(output);
            } else if !threaded
                && len == to_boundary
                && output.better_in_next_step(self.room_for(len))
            {
                return Ok(Status::NeedsOutput);
            } else {
                let fresh = input.split_off(..len - self.staged.len()).unwrap_or_default();
                if threaded {
                    self.submit(fresh, span, op != Op::Continue && input.is_empty());
                } else {
                    self.write_window(fresh, span, output);
                }
                self.frame.coded += len as u64;
                self.frame.message_open = !span.ends_message;
            }
        }
    }

    /// Whether the next content goes to a job. Jobs take over at the start of a unit.
    fn is_threaded(&self) -> bool {
        let unit_start = || self.frame.coded - self.frame.coded % self.unit_len as u64;
        self.jobs.is_some()
            && self.options.method.spec().threads_from.is_some_and(|from| unit_start() >= from)
    }

    /// Content that is known to be short asks the decoder for less memory.
    fn write_header(&mut self, content_len: Option<u64>, output: &mut Output<'_>) {
        self.frame.final_len = content_len;
        let framer = match self.options.content_size.or(content_len) {
            Some(len) if len < self.window_len as u64 => {
                Framer::new(&self.options, len as usize, len as usize)
            }
            _ => Framer::new(&self.options, self.window_len, self.unit_len),
        };
        let framer = self.frame.framer.insert(framer);
        put(&mut self.outbox, output, Header::MAX_LEN, |out| framer.write_header(out));
    }

    fn room_for(&self, len: usize) -> usize {
        MAX_RESTART_LEN + self.unit.room_for(len)
    }

    /// Codes what is staged and then `fresh`.
    fn write_window(&mut self, fresh: &[u8], span: Span, output: &mut Output<'_>) {
        let mut content = fresh;
        if !self.staged.is_empty() {
            extend_within_limit(&mut self.staged, fresh, self.window_len);
            content = &self.staged;
        }
        let room = self.room_for(content.len());
        let framer = self.frame.framer.as_mut().expect("blocks follow the header");
        put(&mut self.outbox, output, room, |out| {
            let mut restart_len = 0;
            if span.opens_unit {
                restart_len = framer.write_restart(out);
                self.unit.restart(span.offset);
            }
            let len = self.unit.write_window(content, span.ends_message, &mut out[restart_len..]);
            framer.add_blocks(len, self.unit.tally());
            restart_len + len
        });
        self.staged.clear();
    }

    /// Hands what is staged and then `fresh` to a job.
    fn submit(&mut self, fresh: &[u8], span: Span, awaited: bool) {
        extend_within_limit(&mut self.staged, fresh, self.unit_len);
        let new_unit = || UnitEncoder::new(&self.options, self.cpu);
        let jobs = self.jobs.as_mut().expect("only an encoder with jobs is threaded");
        jobs.submit(span, &mut self.staged, awaited, &mut self.unit, new_unit);
    }

    fn collect(&mut self, wait: bool) -> Result<bool, Error> {
        match (&mut self.jobs, &mut self.frame.framer) {
            (Some(jobs), Some(framer)) => {
                jobs.collect(wait, framer, &mut self.unit, &mut self.outbox)
            }
            _ => Ok(false),
        }
    }

    fn write_end(&mut self, output: &mut Output<'_>) {
        let framer = self.frame.framer.as_mut().expect("the end follows the header");
        put(&mut self.outbox, output, framer.room_for_end(), |out| framer.write_end(out));
        self.frame.ended = true;
    }
}

fn put(
    outbox: &mut Outbox,
    output: &mut Output<'_>,
    room: usize,
    write: impl FnOnce(&mut [u8]) -> usize,
) {
    let Ok(()) = outbox.write(output, room, |out| Ok::<_, Infallible>(write(out)));
}

impl Machine for Encoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        self.check_input(input.len(), op)?;
        let (mut rest, mut output) = (input, Output::new(output));
        let result = self.run(&mut rest, &mut output, op);
        output.progress(input.len() - rest.len(), result)
    }

    fn reset(&mut self) {
        self.jobs.iter_mut().for_each(EncodeJobs::cancel);
        self.unit.restart(0);
        self.staged.clear();
        self.outbox.clear();
        self.frame = Frame::default();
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
            .field("options", &self.options)
            .field("coded", &self.frame.coded)
            .finish_non_exhaustive()
    }
}
