//! The glue between the pumps and `std::io`.

use super::buffer::{BULK_ROOM, Buffer, LEAST_ROOM, Room};
use super::{Sink, Source, Task};
use core::task::Poll;
use std::io::{self, BufRead, Read, Write};

/// Blocking I/O as a [`Source`] or a [`Sink`].
pub(crate) struct Blocking<'a, T>(pub(crate) &'a mut T);

/// The result of a pump that ran on [`Blocking`] I/O.
pub(crate) fn now<T>(poll: Poll<T>) -> T {
    match poll {
        Poll::Ready(value) => value,
        Poll::Pending => unreachable!("blocking I/O is never pending and has no budget"),
    }
}

impl<T> Task for Blocking<'_, T> {
    const BUDGET: usize = usize::MAX;

    fn wake(&self) {}
}

impl<R: BufRead> Source for Blocking<'_, R> {
    fn poll_fill(&mut self) -> Poll<io::Result<&[u8]>> {
        Poll::Ready(self.0.fill_buf())
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl<W: Write> Sink for Blocking<'_, W> {
    fn poll_write(&mut self, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(self.0.write(bytes))
    }

    fn poll_flush(&mut self) -> Poll<io::Result<()>> {
        Poll::Ready(self.0.flush())
    }
}

/// A `BufReader` whose buffer starts small and grows when reads fill it.
#[derive(Debug)]
pub(crate) struct InputBuffer<R> {
    pub(crate) io: R,
    buffer: Buffer,
    /// The bytes read so far, modulo a power of two.
    position: usize,
}

impl<R> InputBuffer<R> {
    pub(crate) fn new(io: R) -> Self {
        Self { io, buffer: Buffer::default(), position: 0 }
    }

    /// Forgets the buffered bytes and turns to another reader.
    pub(crate) fn replace(&mut self, io: R) -> R {
        self.buffer.clear();
        self.position = 0;
        core::mem::replace(&mut self.io, io)
    }
}

impl<R> Task for InputBuffer<R> {
    const BUDGET: usize = usize::MAX;

    fn wake(&self) {}
}

impl<R: Read> Source for InputBuffer<R> {
    fn poll_fill(&mut self) -> Poll<io::Result<&[u8]>> {
        if self.buffer.held().is_empty() {
            let wanted = match self.buffer.last_fill() {
                ..LEAST_ROOM => LEAST_ROOM,
                len => (len * 16).next_power_of_two().min(BULK_ROOM),
            };
            let room = self.buffer.at_least(wanted);
            // Reads end on multiples of the block length, so an encoder finds its blocks whole.
            let room_len = room.len().min(BULK_ROOM - self.position);
            let len = self.io.read(&mut room[..room_len])?;
            self.buffer.keep(len);
            self.position = (self.position + len) % BULK_ROOM;
        }
        Poll::Ready(Ok(self.buffer.held()))
    }

    fn consume(&mut self, len: usize) {
        self.buffer.consume(len);
    }
}
