//! Adapters that pull from a [`Read`] and are read from. They need the `std` feature.
//!
//! They buffer their input, and so may read past the end of a stream. Where other data follows
//! it, or the input is a slice already, use [`bufread`](crate::bufread).

use super::input_buffer::InputBuffer;
use super::reader::blocking_reader;
use crate::frame;
use crate::io::adapter::{accessors, constructors};
use crate::io::pump::ReadPump;
use crate::machine::Machine;
use std::io::Read;

/// Reads content from a [`Read`] and gives it encoded.
///
/// ```
/// use std::io::Read;
/// use surprisal::{Method, read::Encoder};
///
/// let mut wire = Vec::new();
/// Encoder::new(&b"abracadabra"[..], Method::default()).read_to_end(&mut wire)?;
/// assert_eq!(surprisal::decompress(&wire)?, b"abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub type Encoder<R> = Reader<R, frame::Encoder>;

/// Reads an encoded stream from a [`Read`] and gives its content. It is also a `BufRead`.
///
/// ```
/// use std::io::BufRead;
/// use surprisal::{Method, read::Decoder};
///
/// let wire = surprisal::compress(b"one\ntwo\n", Method::default());
/// let lines = Decoder::new(&wire[..]).lines().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(lines, ["one", "two"]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub type Decoder<R> = Reader<R, frame::Decoder>;

constructors!(Reader<R: Read>);

/// Reads from a [`Read`] through any [`Machine`].
///
/// ```
/// use std::io::Read;
/// use surprisal::{deflate::GzipEncoder, read::Reader};
///
/// let mut gzip = Vec::new();
/// Reader::with_machine(&b"abracadabra"[..], GzipEncoder::new()).read_to_end(&mut gzip)?;
/// assert!(gzip.starts_with(&[0x1f, 0x8b]));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R, M> {
    input: InputBuffer<R>,
    pump: ReadPump<M>,
}

impl<R: Read, M: Machine> Reader<R, M> {
    /// Makes a reader of what `machine` makes of the bytes in `reader`.
    pub fn with_machine(reader: R, machine: M) -> Self {
        Self { input: InputBuffer::new(reader), pump: ReadPump::new(machine) }
    }

    /// Starts over on another reader, with the same allocations, and gives the old one back.
    /// What was read ahead from it is dropped.
    pub fn reset(&mut self, reader: R) -> R {
        self.pump.reset();
        self.input.replace(reader)
    }
}

impl<R, M> Reader<R, M> {
    accessors!(R, |this| &this.input.io, &mut this.input.io);

    /// Gives the inner reader back, wherever the stream stands. What was read ahead from it is
    /// dropped.
    pub fn into_inner(self) -> R {
        self.input.io
    }
}

blocking_reader!(Read, |this| &mut this.input);
