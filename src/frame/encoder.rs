//! The machine that writes a frame.

use super::block_head::Marker;
use super::header::{Header, Tally};
use super::outbox::{Outbox, Output};
use super::unit_encoder::UnitEncoder;
use crate::bits::extend_within_limit;
use crate::codebook::Codebook;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::machine::{Machine, Op, Progress, Status};
use crate::options::Options;
use crate::transform::Transform;
use alloc::vec::Vec;
use core::{convert::Infallible, fmt};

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
    unit: UnitEncoder,
    window_len: usize,
    unit_len: usize,
    /// The start of a window, waiting for the rest.
    staged: Vec<u8>,
    outbox: Outbox,
    frame: Frame,
}

/// How far the frame has come.
#[derive(Default)]
struct Frame {
    /// The header, once it is written.
    header: Option<Header>,
    /// The content that is coded, which leaves out what is staged.
    coded: u64,
    before_unit: Tally,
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
        Self {
            unit_len: options.method.spec().unit_len.next_multiple_of(window_len),
            options,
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
            Some(declared) if actual > declared || op == Op::Finish && actual < declared => {
                Err(Error::SizeMismatch { declared, actual })
            }
            _ => Ok(()),
        }
    }

    fn run(&mut self, input: &mut &[u8], output: &mut Output<'_>, op: Op) -> Status {
        loop {
            if !self.outbox.drain(output) {
                return Status::NeedsOutput;
            }
            if self.frame.ended {
                return Status::Done;
            }
            let to_boundary =
                self.window_len - (self.frame.coded % self.window_len as u64) as usize;
            let at_hand = self.staged.len() + input.len();
            let len = at_hand.min(to_boundary);
            if op == Op::Continue && len < to_boundary {
                extend_within_limit(&mut self.staged, core::mem::take(input), self.window_len);
                return Status::NeedsInput;
            }
            if op == Op::Flush && len == 0 && !self.frame.message_open {
                return Status::Flushed;
            }

            if self.frame.header.is_none() {
                self.write_header((op == Op::Finish).then_some(at_hand as u64), output);
            } else if op == Op::Finish && len == 0 {
                self.write_end(output);
            } else if len > 0
                && self.frame.coded - self.frame.before_unit.len == self.unit_len as u64
            {
                self.write_restart(output);
            } else if output.better_in_next_step(self.unit.room_for(len)) && len == to_boundary {
                return Status::NeedsOutput;
            } else {
                self.write_window(input, len, op == Op::Flush && len == at_hand, output);
            }
        }
    }

    /// Content that is known to be short asks the decoder for less memory.
    fn write_header(&mut self, content_len: Option<u64>, output: &mut Output<'_>) {
        let short =
            self.options.content_size.or(content_len).filter(|&len| len < self.window_len as u64);
        let size = |usual: usize| Header::size_covering(short.map_or(usual, |len| len as usize));
        let header = Header {
            method: self.options.method,
            parameter: self.options.parameter(),
            checksum: self.options.checksum,
            transforms: self.options.transform != Transform::None,
            max_block: size(self.window_len),
            max_unit: size(self.unit_len),
            content_size: self.options.content_size,
            codebook: self.options.codebook.as_ref().map(Codebook::id),
        };
        self.frame.header = Some(header);
        put(&mut self.outbox, output, Header::MAX_LEN, |out| header.write(None, out));
    }

    fn write_restart(&mut self, output: &mut Output<'_>) {
        let header = self.frame.header.expect("a restart follows the header");
        let before = self.frame.before_unit.followed_by(self.unit.tally());
        self.frame.before_unit = before;
        self.unit.restart(before.len);
        put(&mut self.outbox, output, 1 + Header::MAX_LEN, |out| {
            out[0] = Marker::Restart.tag();
            1 + header.write(Some(before), &mut out[1..])
        });
    }

    /// Codes `len` bytes: what is staged, and then the front of `input`.
    fn write_window(
        &mut self,
        input: &mut &[u8],
        len: usize,
        ends_message: bool,
        output: &mut Output<'_>,
    ) {
        let (mut content, rest) = input.split_at(len - self.staged.len());
        *input = rest;
        if !self.staged.is_empty() {
            extend_within_limit(&mut self.staged, content, self.window_len);
            content = &self.staged;
        }
        put(&mut self.outbox, output, self.unit.room_for(len), |out| {
            self.unit.write_window(content, ends_message, out)
        });
        self.staged.clear();
        self.frame.coded += len as u64;
        self.frame.message_open = !ends_message;
    }

    fn write_end(&mut self, output: &mut Output<'_>) {
        let whole = self.frame.before_unit.followed_by(self.unit.tally());
        self.frame.ended = true;
        put(&mut self.outbox, output, 1 + Tally::MAX_LEN, |out| {
            out[0] = Marker::End.tag();
            1 + whole.write(&mut out[1..])
        });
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
        let status = self.run(&mut rest, &mut output, op);
        Ok(Progress { consumed: input.len() - rest.len(), produced: output.produced, status })
    }

    fn reset(&mut self) {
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
