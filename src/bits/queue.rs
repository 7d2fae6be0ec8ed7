//! Output that waits to be taken: by the frame's machines, DEFLATE's and the ZIP writer.

use super::scratch;
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Default)]
pub(crate) struct Queue {
    bytes: Vec<u8>,
    /// The bytes at the front that have been taken already.
    taken: usize,
    /// The bytes at the back that are not output. They are kept so that [`refill`](Self::refill)
    /// need not zero them again.
    unused: usize,
}

impl Queue {
    pub(crate) fn from_vec(bytes: Vec<u8>) -> Self {
        Self { bytes, taken: 0, unused: 0 }
    }

    #[inline]
    fn held_range(&self) -> Range<usize> {
        self.taken..self.bytes.len() - self.unused
    }

    #[inline]
    pub(crate) fn held(&self) -> &[u8] {
        &self.bytes[self.held_range()]
    }

    #[inline]
    pub(crate) fn held_mut(&mut self) -> &mut [u8] {
        let held = self.held_range();
        &mut self.bytes[held]
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.held_range().is_empty()
    }

    /// The vector to append to. Its front may have been taken already.
    #[inline]
    pub(crate) fn back(&mut self) -> &mut Vec<u8> {
        let held = self.held_range();
        self.bytes.truncate(held.end);
        self.unused = 0;
        // Moving the rest only when it is the smaller part keeps the time linear, and the memory
        // bounded for a caller that never quite empties the queue.
        if self.taken > 0 && self.taken >= held.len() {
            self.bytes.drain(..self.taken);
            self.taken = 0;
        }
        &mut self.bytes
    }

    /// Lends `write` a buffer of `room` bytes, and holds as many of them as it returns. The queue
    /// must be empty.
    pub(crate) fn refill(&mut self, room: usize, write: impl FnOnce(&mut [u8]) -> usize) {
        debug_assert!(self.is_empty());
        let mut bytes = core::mem::take(self).bytes;
        let len = write(scratch(&mut bytes, room));
        self.exchange(&mut bytes, 0..len);
    }

    /// Takes `buffer`, of which `held` is output, and leaves its own there. The queue must be empty.
    pub(crate) fn exchange(&mut self, buffer: &mut Vec<u8>, held: Range<usize>) {
        debug_assert!(self.is_empty());
        core::mem::swap(&mut self.bytes, buffer);
        (self.taken, self.unused) = (held.start, self.bytes.len() - held.end);
    }

    /// Drops up to `len` bytes from the front, and returns how many that was.
    #[inline]
    pub(crate) fn consume(&mut self, len: usize) -> usize {
        let len = len.min(self.held_range().len());
        self.taken += len;
        len
    }

    /// Moves as many bytes as fit to the front of `out`, and returns how many that was.
    #[inline]
    pub(crate) fn move_to(&mut self, out: &mut [u8]) -> usize {
        let len = self.held().len().min(out.len());
        out[..len].copy_from_slice(&self.held()[..len]);
        self.consume(len)
    }

    pub(crate) fn clear(&mut self) {
        (self.taken, self.unused) = (0, self.bytes.len());
    }
}
