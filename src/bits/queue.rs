//! Output that waits to be taken.

use alloc::vec::Vec;

#[derive(Default)]
pub(crate) struct Queue {
    /// Append here. The front has been taken already.
    pub(crate) bytes: Vec<u8>,
    taken: usize,
}

impl Queue {
    pub(crate) fn from_vec(bytes: Vec<u8>) -> Self {
        Self { bytes, taken: 0 }
    }

    #[inline]
    pub(crate) fn held(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    #[inline]
    pub(crate) fn held_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.taken..]
    }

    /// Drops up to `len` bytes from the front, and returns how many that was.
    pub(crate) fn consume(&mut self, len: usize) -> usize {
        let len = len.min(self.held().len());
        self.taken += len;
        // Moving the rest only when it is the smaller part keeps the time linear, and the memory
        // bounded for a caller that never quite empties the queue.
        if self.taken >= self.held().len() {
            self.bytes.drain(..self.taken);
            self.taken = 0;
        }
        len
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.taken = 0;
    }
}
