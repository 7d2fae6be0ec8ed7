//! `Read + Seek` over a stream's content.

use super::layout::{Layout, MISMATCH, Unit};
use super::source::Source;
use super::unit::UnitReader;
use crate::error::Error;
use crate::frame;
use crate::limits::Limits;
use core::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// Reads the content of a packed file from any position, across joined frames too.
///
/// A read decodes from the start of the restart unit that it falls in, and hands out only bytes
/// that a checksum has verified, in either checksum mode. Damage in one unit leaves the others
/// readable.
///
/// Opening reads the index of each frame made with [`Options::seekable`](crate::Options::seekable).
/// Other frames work too, but opening then visits each of their blocks.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
/// use surprisal::Options;
///
/// let wire = surprisal::compress(b"abracadabra", Options::default().seekable(true));
/// let mut decoder = surprisal::seek::Decoder::new(Cursor::new(wire))?;
/// decoder.seek(SeekFrom::End(-5))?;
/// let mut tail = String::new();
/// decoder.read_to_string(&mut tail)?;
/// assert_eq!(tail, "dabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R> {
    source: Source<R>,
    layout: Layout,
    reader: UnitReader,
    /// The unit that `reader` is in.
    open: Option<Unit>,
    position: u64,
}

impl<R: Read + Seek> Decoder<R> {
    /// Opens the stream that fills `reader` from its first byte to its last.
    ///
    /// # Errors
    ///
    /// Reading fails, the stream is cut short, or its structure or index is damaged.
    pub fn new(reader: R) -> io::Result<Self> {
        Self::with_machine(reader, frame::Decoder::new())
    }

    /// Like [`new`](Self::new), with other caps on its memory and on the whole content.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), or the stream is over the limits.
    pub fn with_limits(reader: R, limits: Limits) -> io::Result<Self> {
        Self::with_machine(reader, limits.into())
    }

    /// Like [`new`](Self::new), with the limits and codebooks of `machine`. It uses one thread.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new), or the stream is over the limits.
    pub fn with_machine(reader: R, machine: frame::Decoder) -> io::Result<Self> {
        let mut source = Source::new(reader)?;
        let layout = Layout::read(&mut source, machine.limits_in_force())?;
        Ok(Self { source, layout, reader: UnitReader::new(machine), open: None, position: 0 })
    }

    /// Decodes `unit` until the byte at `at` is verified, and holds it against the index.
    fn decode(&mut self, unit: Unit, at: usize) -> io::Result<()> {
        let mismatch = || MISMATCH.at(unit.offset).into();
        // After an error the unit is opened anew, so an I/O error can be retried.
        if self.open.take().is_none_or(|open| open.offset != unit.offset) {
            let opening = self.reader.open(&mut self.source, unit.offset, self.layout.memory())?;
            if opening.content_before != unit.content_before {
                return Err(mismatch());
            }
        }
        self.reader.decode(&mut self.source, at + 1, unit.offset + unit.coded_len)?;
        let len = self.reader.verified().len() as u64;
        if len > unit.content_len || self.reader.is_complete() && len < unit.content_len {
            return Err(mismatch());
        }
        self.open = Some(unit);
        Ok(())
    }
}

impl<R> Decoder<R> {
    /// The length of the content.
    pub fn content_len(&self) -> u64 {
        self.layout.content_len
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.source.reader
    }

    /// The inner reader. Moving its position does no harm.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source.reader
    }

    /// Gives the inner reader back.
    pub fn into_inner(self) -> R {
        self.source.reader
    }
}

impl<R: Read + Seek> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let Some(unit) = self.layout.unit_at(self.position) else { return Ok(&[]) };
        let at = (self.position - unit.content_offset) as usize;
        self.decode(unit, at)?;
        Ok(&self.reader.verified()[at..])
    }

    fn consume(&mut self, len: usize) {
        self.position = self.position.saturating_add(len as u64);
    }
}

impl<R: Read + Seek> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = if out.is_empty() { 0 } else { self.fill_buf()?.read(out)? };
        self.consume(len);
        Ok(len)
    }
}

impl<R> Seek for Decoder<R> {
    /// Only sets the position, which may be past the end.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(distance) => self.content_len().checked_add_signed(distance),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
        };
        self.position =
            position.ok_or_else(|| Error::invalid("a seek goes before the start or past 2^64"))?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("position", &self.position)
            .field("content_len", &self.content_len())
            .finish_non_exhaustive()
    }
}
