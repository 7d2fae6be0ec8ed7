//! Adapters that pull from a [`BufRead`] and are read from. They need the `std` feature.
//!
//! They code straight out of the source's buffer and take no byte more than the stream has, so
//! they suit slices and streams that other data follows. For a file or a socket,
//! [`read`](crate::read) brings a buffer of the right size.

use super::glue::Blocking;
use super::reader::blocking_reader;
use crate::frame;
use crate::io::adapter::{accessors, constructors};
use crate::io::pump::ReadPump;
use crate::machine::Machine;
use std::io::BufRead;

/// Reads content from a [`BufRead`] and gives it encoded.
///
/// ```
/// use std::io::Read;
/// use surprisal::{Method, bufread::Encoder};
///
/// let mut encoder = Encoder::new(&[7; 10_000][..], Method::default());
/// let wire_len = encoder.read_to_end(&mut Vec::new())?;
/// assert_eq!((encoder.total_in(), encoder.total_out()), (10_000, wire_len as u64));
/// # Ok::<(), std::io::Error>(())
/// ```
pub type Encoder<R> = Reader<R, frame::Encoder>;

/// Reads an encoded stream from a [`BufRead`] and gives its content. It is also a `BufRead`.
///
/// A decoder that stops after one frame leaves its source at the very next byte:
///
/// ```
/// use std::io::Read;
/// use surprisal::{Method, bufread::Decoder};
///
/// let mut wire = surprisal::compress(b"content", Method::default());
/// wire.extend_from_slice(b"trailer");
///
/// let mut decoder = Decoder::new(&wire[..]).single_frame();
/// let mut content = String::new();
/// decoder.read_to_string(&mut content)?;
/// assert_eq!(content, "content");
/// assert_eq!(decoder.finish()?, b"trailer");
/// # Ok::<(), std::io::Error>(())
/// ```
pub type Decoder<R> = Reader<R, frame::Decoder>;

constructors!(Reader<R: BufRead>);

/// Reads from a [`BufRead`] through any [`Machine`].
///
/// Here one machine, with its allocations, makes a gzip file of each of two sources:
///
/// ```
/// use std::io::Read;
/// use surprisal::{bufread::Reader, deflate::GzipEncoder};
///
/// let (mut first, mut second) = (Vec::new(), Vec::new());
/// let mut reader = Reader::with_machine(&b"first"[..], GzipEncoder::with_level(6));
/// reader.read_to_end(&mut first)?;
/// reader.reset(b"second");
/// reader.read_to_end(&mut second)?;
/// assert!(first.starts_with(&[0x1f, 0x8b]) && second.starts_with(&[0x1f, 0x8b]));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R, M> {
    io: R,
    pump: ReadPump<M>,
}

impl<R: BufRead, M: Machine> Reader<R, M> {
    /// Makes a reader of what `machine` makes of the bytes in `reader`.
    pub fn with_machine(reader: R, machine: M) -> Self {
        Self { io: reader, pump: ReadPump::new(machine) }
    }

    /// Starts over on another reader, with the same allocations, and gives the old one back.
    pub fn reset(&mut self, reader: R) -> R {
        self.pump.reset();
        core::mem::replace(&mut self.io, reader)
    }
}

impl<R, M> Reader<R, M> {
    accessors!(R, |this| &this.io, &mut this.io);

    /// Gives the inner reader back, wherever the stream stands.
    pub fn into_inner(self) -> R {
        self.io
    }
}

blocking_reader!(BufRead, |this| &mut Blocking(&mut this.io));
