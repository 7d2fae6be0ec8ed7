//! The glue between the pumps and `std::io`.

use crate::io::pump::{Endpoint, Sink, Source};
use core::task::{Context, Poll, Waker};
use std::io::{self, BufRead, Read, Write};

/// Blocking I/O as a [`Source`] or a [`Sink`].
pub(crate) struct Blocking<T>(pub(crate) T);

/// Runs a call in poll form on blocking I/O.
#[inline]
pub(crate) fn run<T>(poll: impl FnOnce(&mut Context<'_>) -> Poll<T>) -> T {
    match poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => unreachable!("blocking I/O is never pending and has no budget"),
    }
}

impl<T> Endpoint for Blocking<T> {
    const BLOCKS: bool = true;
}

impl<R: BufRead> Source for Blocking<R> {
    fn poll_fill(&mut self, _: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        Poll::Ready(self.0.fill_buf())
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl<W: Write> Sink for Blocking<W> {
    fn poll_write(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(self.0.write(bytes))
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(self.0.flush())
    }
}

/// Does what `write_all` does by default, for a writer that overrides it to add a fast path.
#[inline(never)]
pub(crate) fn write_all_slowly(writer: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
    WithDefaults(writer).write_all(bytes)
}

/// Does what `read_exact` does by default, for a reader that overrides it to add a fast path.
#[inline(never)]
pub(super) fn read_exact_slowly(reader: &mut impl Read, out: &mut [u8]) -> io::Result<()> {
    WithDefaults(reader).read_exact(out)
}

/// Forwards only the required methods, and so has std's own versions of the provided ones.
struct WithDefaults<T>(T);

impl<R: Read> Read for WithDefaults<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out)
    }
}

impl<W: Write> Write for WithDefaults<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
