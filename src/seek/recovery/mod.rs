//! Saves what is intact in a damaged or cut stream.

mod piece;
mod search;

pub use piece::{Loss, Piece};

use super::source::Source;
use super::unit::{Failure, UnitReader};
use crate::error::{Damage, Error};
use crate::frame::{self, parse::walk::Opening};
use core::fmt;
use std::io::{self, Read, Seek};

/// Searches may go back over what failed attempts have read, up to this many times the stream.
const REREADS: u64 = 4;

/// With no cap on output, this much may be decoded in vain, and then as much as has been saved.
const WASTE_ALLOWED: u64 = 1 << 30;

/// Gives the verified content of a damaged or cut file piece by piece, and tells what is lost.
///
/// After damage it searches for the next restart, each of which repeats the frame's header. It
/// saves every intact restart unit, and with [`Checksum::Block`](crate::Checksum::Block) also the
/// blocks of a unit that come before its damage. A frame that only a later release can read is
/// passed over too, and marked with [`Loss::needs_newer_release`].
///
/// [`Limits::max_output`](crate::Limits::max_output) caps the content that is saved, and also the
/// content that is decoded and then proves damaged. Without it, the second may be 1 GiB more than
/// the first.
///
/// ```
/// use std::io::Cursor;
/// use surprisal::Method;
/// use surprisal::seek::{Piece, Recovery};
///
/// let mut wire = surprisal::compress(b"lost words", Method::Stored);
/// wire[15] ^= 1;
/// wire.extend(surprisal::compress(b"saved words", Method::Stored));
///
/// let mut recovery = Recovery::new(Cursor::new(wire))?;
/// let mut saved = Vec::new();
/// while let Some(piece) = recovery.next_piece()? {
///     match piece {
///         Piece::Intact { content, .. } => saved.extend_from_slice(content),
///         Piece::Lost(loss) => assert_eq!(loss.content_len, Some(10)),
///     }
/// }
/// assert_eq!(saved, b"saved words");
/// # assert!(recovery.into_inner().position() > 0);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Recovery<R> {
    source: Source<R>,
    reader: UnitReader,
    next: Next,
    /// The open frame's latest opening.
    frame: Option<Opening>,
    /// The content before the open frame, and in it so far, with what is known to be lost.
    before_frame: u64,
    in_frame: u64,
    saved: u64,
    /// The content that attempts have worked on, saved or not.
    attempted: u64,
    rereads_left: u64,
}

enum Next {
    /// A unit should start here.
    Unit(u64),
    /// The stream is damaged from here on.
    Search(u64, Error),
    /// The search has decoded this unit, perhaps up to more damage.
    Found(Attempt),
    End,
}

struct Attempt {
    offset: u64,
    opening: Option<Opening>,
    error: Option<Error>,
}

impl<R: Read + Seek> Recovery<R> {
    /// Starts on the stream that fills `reader` from its first byte to its last.
    ///
    /// # Errors
    ///
    /// The reader cannot seek.
    pub fn new(reader: R) -> io::Result<Self> {
        Self::with_machine(reader, frame::Decoder::new())
    }

    /// Like [`new`](Self::new), with the limits and codebooks of `machine`. It uses one thread.
    ///
    /// # Errors
    ///
    /// The reader cannot seek.
    pub fn with_machine(reader: R, machine: frame::Decoder) -> io::Result<Self> {
        let source = Source::new(reader)?;
        let (reader, rereads_left) = (UnitReader::new(machine), source.len.saturating_mul(REREADS));
        Ok(Self {
            source,
            reader,
            next: Next::Unit(0),
            frame: None,
            before_frame: 0,
            in_frame: 0,
            saved: 0,
            attempted: 0,
            rereads_left,
        })
    }

    /// The next piece, in the order of the content, or `None` at the end.
    ///
    /// # Errors
    ///
    /// Reading fails, or the stream is over the limits or needs a codebook that is missing. Damage
    /// is no error here. After an error there are no more pieces.
    pub fn next_piece(&mut self) -> io::Result<Option<Piece<'_>>> {
        loop {
            let attempt = match core::mem::replace(&mut self.next, Next::End) {
                Next::End => return Ok(None),
                Next::Search(from, cause) => {
                    return Ok(Some(Piece::Lost(self.search(from, cause)?)));
                }
                Next::Unit(offset) => self.attempt(offset)?,
                Next::Found(attempt) => attempt,
            };
            let content_offset = self.accept(attempt)?;
            if !self.reader.verified().is_empty() {
                return Ok(Some(Piece::Intact { content_offset, content: self.reader.verified() }));
            }
        }
    }

    fn attempt(&mut self, offset: u64) -> io::Result<Attempt> {
        self.check_waste()?;
        let mut opening = None;
        let result = self.reader.open(&mut self.source, offset, 0).and_then(|opened| {
            opening = Some(opened);
            self.reader.decode(&mut self.source, usize::MAX, 0)
        });
        self.attempted = self.attempted.saturating_add(self.reader.machine.content_attempted());
        match result {
            Ok(()) => Ok(Attempt { offset, opening, error: None }),
            Err(Failure::Stream(error)) if is_damage(&error) => {
                Ok(Attempt { offset, opening, error: Some(error) })
            }
            Err(failure) => Err(failure.into()),
        }
    }

    /// A few bytes can declare a long block that then fails its checksum. That gives no output, so
    /// only this check keeps a file of such blocks from taking hours.
    fn check_waste(&self) -> Result<(), Error> {
        let limits = self.reader.machine.limits_in_force();
        let allowed = limits.output.unwrap_or(WASTE_ALLOWED.saturating_add(self.saved));
        limits.max_output(allowed).check_output(self.attempted - self.saved)
    }

    /// Counts the attempt's verified content, gives its offset, and decides what comes next.
    fn accept(&mut self, attempt: Attempt) -> Result<u64, Error> {
        if let Some(opening) = attempt.opening {
            // Only a stream that has lost its beginning resumes a frame that is not open.
            if opening.content_before != self.in_frame {
                let cause = Damage("the stream starts in the middle of a frame").at(attempt.offset);
                self.reader.discard();
                self.next = Next::Search(attempt.offset, cause);
                return Ok(0);
            }
            self.frame = Some(opening);
        }
        let (content_offset, len) =
            (self.before_frame.saturating_add(self.in_frame), self.reader.verified().len() as u64);
        self.in_frame = self.in_frame.saturating_add(len);
        self.saved += len;
        self.reader.machine.limits_in_force().check_output(self.saved)?;
        self.next = match (attempt.error, self.reader.machine.unit_end()) {
            (Some(cause), _) if len == 0 => Next::Search(attempt.offset, cause),
            (Some(cause), _) => Next::Search(self.reader.machine.offset(), cause),
            (None, Some((restart, false))) => Next::Unit(restart),
            (None, _) => {
                self.close_frame();
                let end = self.reader.read_offset;
                if end < self.source.len { Next::Unit(end) } else { Next::End }
            }
        };
        Ok(content_offset)
    }

    fn close_frame(&mut self) {
        self.before_frame = self.before_frame.saturating_add(core::mem::take(&mut self.in_frame));
        self.frame = None;
    }
}

impl<R> Recovery<R> {
    /// Gives the inner reader back.
    pub fn into_inner(self) -> R {
        self.source.reader
    }
}

fn is_damage(error: &Error) -> bool {
    use Error::{
        ChecksumMismatch, Corrupt, EmptyInput, ForeignFormat, NotAFrame, Truncated, Unsupported,
    };
    matches!(
        error,
        EmptyInput
            | Truncated { .. }
            | NotAFrame { .. }
            | ForeignFormat { .. }
            | Unsupported { .. }
            | Corrupt { .. }
            | ChecksumMismatch { .. }
    )
}

impl<R> fmt::Debug for Recovery<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recovery").field("saved", &self.saved).finish_non_exhaustive()
    }
}
