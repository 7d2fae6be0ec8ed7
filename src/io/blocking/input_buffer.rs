//! The buffer that makes a plain reader a source.

use crate::io::pump::{BULK_ROOM, Buffer, Endpoint, LEAST_ROOM, Source};
use core::task::{Context, Poll};
use std::io::{self, Read};

/// A `BufReader` whose buffer follows the size of the reads.
#[derive(Debug)]
pub(super) struct InputBuffer<R> {
    pub(super) io: R,
    buffer: Buffer,
    /// The bytes read so far, modulo a power of two.
    position: usize,
}

impl<R> InputBuffer<R> {
    pub(super) fn new(io: R) -> Self {
        Self { io, buffer: Buffer::default(), position: 0 }
    }

    /// Forgets the buffered bytes and turns to another reader.
    pub(super) fn replace(&mut self, io: R) -> R {
        self.buffer.clear();
        self.position = 0;
        core::mem::replace(&mut self.io, io)
    }
}

impl<R> Endpoint for InputBuffer<R> {
    const BLOCKS: bool = true;
}

impl<R: Read> Source for InputBuffer<R> {
    fn poll_fill(&mut self, _: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        if self.buffer.held().is_empty() {
            let wanted = match self.buffer.last_fill() {
                ..LEAST_ROOM => LEAST_ROOM,
                len => (len * 16).next_power_of_two().min(BULK_ROOM),
            };
            let room = self.buffer.at_least(wanted);
            // Reads end on multiples of the block length, so an encoder finds its blocks whole.
            let room_len = room.len().min(BULK_ROOM - self.position);
            let len = self.io.read(&mut room[..room_len])?;
            self.buffer.fill(len);
            self.position = (self.position + len) % BULK_ROOM;
        }
        Poll::Ready(Ok(self.buffer.held()))
    }

    fn consume(&mut self, len: usize) {
        self.buffer.consume(len);
    }
}
