//! The one read loop and the one write loop, behind every adapter.
//!
//! Both are in poll form and keep all their state between calls, so a call can be abandoned at
//! any `Pending` or error. Blocking I/O is the case that is never pending.

mod blocking;
mod buffer;
mod driver;
mod read;
mod write;

pub(crate) use blocking::{Blocking, InputBuffer, now};
#[cfg(feature = "tokio")]
pub(crate) use buffer::BULK_ROOM;
#[cfg(feature = "tokio-util")]
pub(crate) use buffer::{Buffer, Room};
pub(crate) use read::ReadPump;
pub(crate) use write::WritePump;

use core::task::Poll;
use std::io;

/// The task that a pump runs on.
pub(crate) trait Task {
    /// About how many bytes one call may code before other tasks get their turn.
    const BUDGET: usize;

    /// Asks to be polled again, after the budget has run out.
    fn wake(&self);
}

/// `BufRead` in poll form.
pub(crate) trait Source: Task {
    fn poll_fill(&mut self) -> Poll<io::Result<&[u8]>>;
    fn consume(&mut self, len: usize);
}

/// `Write` in poll form.
pub(crate) trait Sink: Task {
    fn poll_write(&mut self, bytes: &[u8]) -> Poll<io::Result<usize>>;
    fn poll_flush(&mut self) -> Poll<io::Result<()>>;
}

/// Writes at least one byte of `bytes`, which is not empty.
pub(crate) fn write_some(sink: &mut impl Sink, bytes: &[u8]) -> Poll<io::Result<usize>> {
    let refusal =
        || io::Error::new(io::ErrorKind::WriteZero, "the inner writer takes no more bytes");
    uninterrupted(|| sink.poll_write(bytes))?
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
