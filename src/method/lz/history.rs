//! The content that matches can copy from. Both sides keep it alike.

use crate::cpu::prefetch_pages;
use alloc::vec::Vec;

/// A piece's streams and content then stay in the level-2 cache, and its tables cost little.
const MAX_PIECE: usize = 256 << 10;

/// The room past a piece, which wide copies may overwrite.
pub(super) const SLACK: usize = 96;

pub(super) struct History {
    /// The content, and then leftovers.
    bytes: Vec<u8>,
    len: usize,
    /// The most content, a power of two.
    capacity: usize,
    /// The bytes that have slid out of the front since it was last cleared.
    dropped: u64,
}

impl History {
    pub(super) fn new(log: u8) -> Self {
        Self { bytes: Vec::new(), len: 0, capacity: 1 << log, dropped: 0 }
    }

    /// The most content that is added at a time. Longer blocks are coded in pieces of this length.
    pub(super) fn piece_len(log: u8) -> usize {
        MAX_PIECE.min(1 << log >> 1)
    }

    /// The most heap, which is at the last growth: the buffer before it is at most a quarter.
    pub(super) fn memory(log: u8) -> usize {
        (1 << log) + (1 << log) / 4 + 2 * SLACK
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(super) fn max_piece(&self) -> usize {
        Self::piece_len(self.capacity.ilog2() as u8)
    }

    pub(super) fn content(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub(super) fn dropped(&self) -> u64 {
        self.dropped
    }

    pub(super) fn clear(&mut self) {
        (self.len, self.dropped) = (0, 0);
    }

    /// Adds a piece, and returns where in [`content`](Self::content) it starts.
    pub(super) fn append(&mut self, piece: &[u8]) -> usize {
        let start = self.make_room(piece.len());
        prefetch_pages(piece.as_ptr(), piece.len());
        self.bytes.truncate(start);
        self.bytes.extend_from_slice(piece);
        start
    }

    /// Adds a piece of `len` leftover bytes, all of which the caller must overwrite. Returns the
    /// content with [`SLACK`] after it, and where the piece starts.
    pub(super) fn extend(&mut self, len: usize) -> (&mut [u8], usize) {
        let start = self.make_room(len);
        if self.bytes.len() < self.len + SLACK {
            self.bytes.resize(self.len + SLACK, 0);
        }
        (&mut self.bytes[..self.len + SLACK], start)
    }

    /// Adds a piece of `len` bytes that `write` appends to the content, unless it fails. The
    /// vector has room for them and [`SLACK`] more, which saves clearing that room first.
    pub(super) fn append_with<E>(
        &mut self,
        len: usize,
        write: impl FnOnce(&mut Vec<u8>) -> Result<(), E>,
    ) -> Result<(), E> {
        let start = self.make_room(len);
        self.bytes.truncate(start);
        write(&mut self.bytes).inspect_err(|_| self.len = start)
    }

    /// Counts a piece in. If it does not fit, only half a capacity of the latest content stays.
    fn make_room(&mut self, len: usize) -> usize {
        debug_assert!(len <= self.max_piece());
        if self.len + len > self.capacity {
            let dropped = self.len - self.capacity / 2;
            self.bytes.copy_within(dropped..self.len, 0);
            self.len -= dropped;
            self.dropped += dropped as u64;
        }
        let start = self.len;
        self.len += len;
        if self.bytes.capacity() < self.len + SLACK {
            self.bytes.truncate(start);
            self.bytes.reserve_exact(self.size_for(self.len) + SLACK - start);
        }
        start
    }

    /// A buffer for `len` bytes. Bulk content takes long strides, since each growth may copy it.
    fn size_for(&self, len: usize) -> usize {
        match len.next_power_of_two() {
            size if size > self.capacity / 4 => self.capacity,
            size if size > MAX_PIECE => (4 * size).min(self.capacity / 4),
            size => size.max(1 << 10),
        }
    }
}
