//! The glue between the pumps and a runtime's I/O traits.

use super::{AsyncBufRead, AsyncWrite};
use crate::io::pump::{Sink, Source, Task};
use core::pin::Pin;
use core::task::{Context, Poll};
use std::io;

/// Async I/O and the task that polls it, as a [`Source`] or a [`Sink`].
pub(super) struct Polled<'a, 'b, T>(pub(super) Pin<&'a mut T>, pub(super) &'a mut Context<'b>);

impl<T> Task for Polled<'_, '_, T> {
    /// Enough for whole blocks, and well under a millisecond of `huffman`.
    const BUDGET: usize = 512 << 10;

    fn wake(&self) {
        self.1.waker().wake_by_ref();
    }
}

impl<R: AsyncBufRead> Source for Polled<'_, '_, R> {
    fn poll_fill(&mut self) -> Poll<io::Result<&[u8]>> {
        self.0.as_mut().poll_fill_buf(self.1)
    }

    fn consume(&mut self, len: usize) {
        self.0.as_mut().consume(len);
    }
}

impl<W: AsyncWrite> Sink for Polled<'_, '_, W> {
    fn poll_write(&mut self, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.0.as_mut().poll_write(self.1, bytes)
    }

    fn poll_flush(&mut self) -> Poll<io::Result<()>> {
        self.0.as_mut().poll_flush(self.1)
    }
}
