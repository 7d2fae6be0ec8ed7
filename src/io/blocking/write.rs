//! Adapters that are written to and push into a [`Write`]. They need the `std` feature.
//!
//! **Call [`finish`](Writer::finish).** Unlike in flate2, dropping an encoder writes no end
//! marker, so that a stream cut short by an early return never passes for a whole one.
//! [`auto_finish`](Writer::auto_finish) opts into finishing on drop.

use super::glue::{Blocking, run, write_all_slowly};
use crate::error::Error;
use crate::frame;
use crate::io::adapter::{accessors, constructors};
use crate::io::pump::WritePump;
use crate::machine::{Machine, Op};
use core::task::{Context, Poll};
use std::io::{self, IoSlice, IoSliceMut, Read, Write};

/// Takes content and writes it encoded to a [`Write`].
///
/// **Call [`finish`](Writer::finish).** Unlike in flate2, a dropped encoder writes out what it
/// holds but no end marker, unless it was made with [`auto_finish`](Writer::auto_finish).
///
/// ```
/// use std::io::Write;
/// use surprisal::{Method, write::Encoder};
///
/// let mut encoder = Encoder::new(Vec::new(), Method::default());
/// encoder.write_all(b"abracadabra")?;
/// let wire = encoder.finish()?;
/// assert_eq!(surprisal::decompress(&wire)?, b"abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub type Encoder<W> = Writer<W, frame::Encoder>;

/// Takes an encoded stream and writes its content to a [`Write`].
///
/// Only [`finish`](Writer::finish) can tell that the stream was cut short.
///
/// ```
/// use std::io::Write;
/// use surprisal::{Method, write::Decoder};
///
/// let mut decoder = Decoder::new(Vec::new());
/// decoder.write_all(&surprisal::compress(b"abracadabra", Method::default()))?;
/// assert_eq!(decoder.finish()?, b"abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub type Decoder<W> = Writer<W, frame::Decoder>;

constructors!(Writer<W: Write>);

/// Writes through any [`Machine`] to a [`Write`].
///
/// `flush` sends on all that has been written so far, and flushes the inner writer. Dropping an
/// unfinished writer does the same and ignores errors, but does not end the stream: call
/// [`finish`](Self::finish), or opt into [`auto_finish`](Self::auto_finish).
///
/// ```
/// use std::io::Write;
/// use surprisal::{deflate::GzipEncoder, write::Writer};
///
/// let mut gzip = Vec::new();
/// Writer::with_machine(&mut gzip, GzipEncoder::new()).auto_finish().write_all(b"abracadabra")?;
/// assert_eq!(std::io::read_to_string(flate2::read::GzDecoder::new(&gzip[..]))?, "abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W: Write, M: Machine> {
    /// `None` only once the writer has been given back.
    io: Option<W>,
    pump: WritePump<M>,
    auto_finish: bool,
    /// Stays set if a call panics, since calling again on drop could abort the process.
    in_call: bool,
}

const PRESENT: &str = "only methods that consume the adapter take its writer";

#[expect(clippy::missing_panics_doc, reason = "the writer is there until the adapter is consumed")]
impl<W: Write, M: Machine> Writer<W, M> {
    /// Makes a writer that passes its bytes through `machine` and on to `writer`.
    pub fn with_machine(writer: W, machine: M) -> Self {
        Self { io: Some(writer), pump: WritePump::new(machine), auto_finish: false, in_call: false }
    }

    /// Makes dropping finish the stream, as flate2 does, except during a panic. Errors on drop
    /// are lost, so [`finish`](Self::finish) is still the way to know that all went well.
    #[must_use]
    pub fn auto_finish(mut self) -> Self {
        self.auto_finish = true;
        self
    }

    accessors!(W, |this| this.io.as_ref().expect(PRESENT), this.io.as_mut().expect(PRESENT));

    /// Ends the stream, flushes the inner writer and gives it back. An encoder writes its end
    /// marker, and a decoder checks that it has seen one.
    ///
    /// # Errors
    ///
    /// Those of the inner writer and of the machine. To retry after one, as a non-blocking writer
    /// needs, use [`try_finish`](Self::try_finish).
    pub fn finish(mut self) -> io::Result<W> {
        let finished = self.try_finish();
        // Taken on failure too, or the drop could complete a stream that was reported as failed.
        let writer = self.io.take().expect(PRESENT);
        finished.map(|()| writer)
    }

    /// Does the work of [`finish`](Self::finish) and keeps the adapter. It can be called again
    /// after an error, and adds nothing after a success. Later writes fail.
    ///
    /// # Errors
    ///
    /// Those of the inner writer and of the machine.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.call(|pump, sink, cx| pump.poll_complete(sink, cx, Op::Finish))
    }

    /// Finishes the stream, starts another on `writer` with the same allocations, and gives the
    /// old writer back.
    ///
    /// # Errors
    ///
    /// The old stream could not be finished, and its writer has been dropped. The new stream has
    /// started all the same. It is no error to reset a decoder that has had no input, or one that
    /// has already reported damage.
    pub fn reset(&mut self, writer: W) -> io::Result<W> {
        let reported = self.pump.has_reported_failure();
        let finished = self.try_finish().or_else(|error| {
            let cause = error.get_ref().and_then(|cause| cause.downcast_ref());
            if reported || cause == Some(&Error::EmptyInput) { Ok(()) } else { Err(error) }
        });
        self.pump.reset();
        let old = core::mem::replace(self.get_mut(), writer);
        finished.map(|()| old)
    }

    /// Does what dropping does, and gives the inner writer back. Most callers want
    /// [`finish`](Self::finish).
    pub fn into_inner(mut self) -> W {
        self.leave();
        self.io.take().expect(PRESENT)
    }

    fn call<T>(
        &mut self,
        poll: impl FnOnce(&mut WritePump<M>, &mut Blocking<&mut W>, &mut Context<'_>) -> Poll<T>,
    ) -> T {
        self.in_call = true;
        let mut sink = Blocking(self.io.as_mut().expect(PRESENT));
        let result = run(|cx| poll(&mut self.pump, &mut sink, cx));
        self.in_call = false;
        result
    }

    fn leave(&mut self) {
        if self.io.is_some() && !self.in_call && !self.pump.is_finished() {
            let finish = self.auto_finish && !std::thread::panicking();
            let op = if finish { Op::Finish } else { Op::Flush };
            // Nobody is left to tell of an error.
            let _ = self.call(|pump, sink, cx| pump.poll_complete(sink, cx, op));
        }
    }
}

impl<W: Write, M: Machine> Write for Writer<W, M> {
    #[inline]
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        if self.pump.take_at_once(buf) {
            return Ok(buf.len());
        }
        self.call(|pump, sink, cx| pump.poll_write(sink, cx, &[buf]))
    }

    #[inline]
    fn write_all(&mut self, buf: &[u8]) -> io::Result<()> {
        if self.pump.take_at_once(buf) { Ok(()) } else { write_all_slowly(self, buf) }
    }

    fn write_vectored(&mut self, bufs: &[IoSlice<'_>]) -> io::Result<usize> {
        self.call(|pump, sink, cx| pump.poll_write(sink, cx, bufs))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(|pump, sink, cx| pump.poll_complete(sink, cx, Op::Flush))
    }
}

/// The other direction of a duplex stream passes through uncoded.
impl<W: Read + Write, M: Machine> Read for Writer<W, M> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        self.get_mut().read(buf)
    }

    fn read_vectored(&mut self, bufs: &mut [IoSliceMut<'_>]) -> io::Result<usize> {
        self.get_mut().read_vectored(bufs)
    }
}

impl<W: Write, M: Machine> Drop for Writer<W, M> {
    fn drop(&mut self) {
        self.leave();
    }
}
