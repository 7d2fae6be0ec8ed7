//! What a pump needs of its reader or writer. std, tokio and futures each supply a wrapper.

use core::task::{Context, Poll};
use std::io;

/// A reader or a writer.
pub(crate) trait Endpoint {
    /// Whether calls may block. Such I/O is never pending, and has no other tasks to make way for.
    const BLOCKS: bool;
}

/// `BufRead` in poll form.
pub(crate) trait Source: Endpoint {
    fn poll_fill(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>>;
    fn consume(&mut self, len: usize);
}

/// `Write` in poll form.
pub(crate) trait Sink: Endpoint {
    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>>;
}

/// Writes at least one byte of `bytes`, which is not empty.
pub(crate) fn write_some(
    sink: &mut impl Sink,
    cx: &mut Context<'_>,
    bytes: &[u8],
) -> Poll<io::Result<usize>> {
    let refusal =
        || io::Error::new(io::ErrorKind::WriteZero, "the inner writer takes no more bytes");
    uninterrupted(|| sink.poll_write(cx, bytes))?
        .map(|len| if len > 0 { Ok(len) } else { Err(refusal()) })
}

/// Repeats an operation that a signal has interrupted.
pub(crate) fn uninterrupted<T>(
    mut operation: impl FnMut() -> Poll<io::Result<T>>,
) -> Poll<io::Result<T>> {
    loop {
        match operation() {
            Poll::Ready(Err(error)) if error.kind() == io::ErrorKind::Interrupted => {}
            other => return other,
        }
    }
}
