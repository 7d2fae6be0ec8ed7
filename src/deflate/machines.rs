//! The raw stream and the gzip file, as machines.

use core::fmt;

use super::output::Output;
use super::stream::{Deflater, Level};
use crate::bits::Queue;
use crate::error::Error;
use crate::machine::{Machine, Op, Progress, Status};

/// Method 8, no flags, no time and an unknown system, so that the output is reproducible.
fn gzip_header(level: Level) -> [u8; 10] {
    // XFL marks the fastest and the smallest level, as gzip does.
    let extra_flags = match level.number() {
        1 => 4,
        9 => 2,
        _ => 0,
    };
    [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, extra_flags, 0xff]
}

/// Writes a raw DEFLATE stream (RFC 1951), with no header and no checksum.
///
/// A flush ends in an empty stored block, as zlib's `Z_SYNC_FLUSH` does. Later matches can still
/// reach back past it.
#[derive(Default)]
pub struct Encoder {
    deflater: Deflater,
    queue: Queue,
    phase: Phase,
    /// Present if the stream is wrapped as gzip.
    trailer: Option<Trailer>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    New,
    Begun,
    Ended,
}

#[derive(Default)]
struct Trailer {
    crc: crc32fast::Hasher,
    /// The content's length, modulo 2^32.
    len: u32,
}

impl Encoder {
    /// Makes an encoder at level 0, which finds no matches. It allocates only as content comes.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an encoder at a [level](super#levels). Level 0 is Huffman coding alone, and levels 1
    /// to 9 find matches, from the fastest to the smallest. Higher values count as 9.
    ///
    /// ```
    /// use std::io::Write;
    /// use surprisal::{deflate::Encoder, write::Writer};
    ///
    /// let mut writer = Writer::with_machine(Vec::new(), Encoder::with_level(6));
    /// writer.write_all(&b"to and fro, ".repeat(100))?;
    /// assert!(writer.finish()?.len() < 40);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[must_use]
    pub fn with_level(level: u32) -> Self {
        let mut encoder = Self::default();
        encoder.deflater.start(Level::new(level));
        encoder
    }

    fn begin(&mut self) {
        if self.phase == Phase::New && self.trailer.is_some() {
            self.queue.back().extend(gzip_header(self.deflater.level()));
        }
        self.phase = Phase::Begun;
    }

    fn take(&mut self, input: &[u8]) -> usize {
        self.begin();
        let taken = self.deflater.write(input, &mut Output::Bytes(self.queue.back()));
        if let Some(trailer) = &mut self.trailer {
            trailer.crc.update(&input[..taken]);
            trailer.len = trailer.len.wrapping_add(taken as u32);
        }
        taken
    }

    fn end(&mut self) {
        self.begin();
        self.deflater.finish(&mut Output::Bytes(self.queue.back()));
        if let Some(Trailer { crc, len }) = self.trailer.as_mut().map(core::mem::take) {
            self.queue.back().extend([crc.finalize(), len].map(u32::to_le_bytes).as_flattened());
        }
        self.phase = Phase::Ended;
    }
}

impl Machine for Encoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        if self.phase == Phase::Ended && !input.is_empty() {
            return Err(Error::Finished);
        }
        let (mut consumed, mut produced) = (0, 0);
        let status = loop {
            produced += self.queue.move_to(&mut output[produced..]);
            if !self.queue.is_empty() {
                break Status::NeedsOutput;
            } else if self.phase == Phase::Ended {
                break Status::Done;
            } else if consumed < input.len() {
                consumed += self.take(&input[consumed..]);
                continue;
            }
            match op {
                Op::Continue => break Status::NeedsInput,
                Op::Flush => self.deflater.flush(&mut Output::Bytes(self.queue.back())),
                Op::Finish => self.end(),
            }
            if self.queue.is_empty() && op == Op::Flush {
                break Status::Flushed;
            }
        };
        Ok(Progress { consumed, produced, status })
    }

    fn reset(&mut self) {
        self.deflater.reset();
        self.queue.clear();
        self.phase = Phase::New;
        self.trailer = self.trailer.as_ref().map(|_| Trailer::default());
    }

    fn input_before_output(&self) -> usize {
        if self.phase == Phase::Begun { self.deflater.input_before_output() } else { 0 }
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("level", &self.deflater.level().number())
            .field("phase", &self.phase)
            .finish_non_exhaustive()
    }
}

/// Writes one gzip member (RFC 1952), with no name and no time.
///
/// It flushes as [`Encoder`] does.
#[derive(Debug)]
pub struct GzipEncoder(Encoder);

impl GzipEncoder {
    /// Makes an encoder at level 0, which finds no matches. It allocates only as content comes.
    #[must_use]
    pub fn new() -> Self {
        Self::with_level(0)
    }

    /// Makes an encoder at a level, as [`Encoder::with_level`] does. The `gzip` command's default
    /// is 6.
    #[must_use]
    pub fn with_level(level: u32) -> Self {
        Self(Encoder { trailer: Some(Trailer::default()), ..Encoder::with_level(level) })
    }
}

impl Default for GzipEncoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Machine for GzipEncoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        self.0.step(input, output, op)
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn input_before_output(&self) -> usize {
        self.0.input_before_output()
    }
}
