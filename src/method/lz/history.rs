//! The content that matches can copy from. Both sides keep it alike.
//!
//! With a codebook it begins with the dictionary. Short pieces read that in place. It is copied in
//! only when a long piece needs the history in one slice, or when the history first slides.

use super::layout::Layout;
use crate::cpu::prefetch_pages;
use alloc::{sync::Arc, vec::Vec};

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
    dictionary: Option<Arc<[u8]>>,
    /// How much of the dictionary's end comes before `bytes`, until it is copied in.
    outside: usize,
}

/// The history as a short piece sees it: `dictionary`, and then `bytes`.
#[derive(Clone, Copy)]
pub(super) struct Window<'a, Bytes> {
    pub(super) dictionary: &'a [u8],
    pub(super) bytes: Bytes,
    /// Where in `bytes` the piece starts.
    pub(super) start: usize,
    /// The content between the dictionary and the piece, with any that has slid out.
    pub(super) content_before: u32,
}

impl History {
    pub(super) fn new(log: u8, dictionary: Option<Arc<[u8]>>) -> Self {
        let capacity = 1 << log;
        let mut history =
            Self { bytes: Vec::new(), len: 0, capacity, dropped: 0, dictionary, outside: 0 };
        history.clear();
        history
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

    #[inline]
    pub(super) fn max_piece(&self) -> usize {
        Self::piece_len(self.capacity.ilog2() as u8)
    }

    pub(super) fn content(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub(super) fn dropped(&self) -> u64 {
        self.dropped
    }

    /// The content since the dictionary, with any that has slid out. No unit is too long for it.
    #[inline]
    pub(super) fn content_so_far(&self) -> u32 {
        (self.dropped + (self.outside + self.len) as u64 - self.dictionary_len() as u64) as u32
    }

    pub(super) fn clear(&mut self) {
        (self.len, self.dropped, self.outside) = (0, 0, self.dictionary_len());
    }

    /// Moves the content to a smaller buffer if one will do, and gives the old one.
    pub(super) fn release_buffer(&mut self) -> Vec<u8> {
        // Both are held for a moment, which `memory` allows for up to a quarter of the capacity.
        let size = self.size_for(self.len) + SLACK;
        if size >= self.bytes.capacity() {
            return Vec::new();
        }
        let mut smaller = Vec::with_capacity(size);
        smaller.extend_from_slice(self.content());
        core::mem::replace(&mut self.bytes, smaller)
    }

    /// How much of the dictionary the history begins with.
    #[inline]
    fn dictionary_len(&self) -> usize {
        self.dictionary.as_ref().map_or(0, |dictionary| dictionary.len().min(self.capacity / 2))
    }

    /// Adds a block that neither layout has coded.
    pub(super) fn learn(&mut self, block: &[u8], layout: Layout) {
        for piece in block.chunks(self.max_piece()) {
            if layout == Layout::Long {
                self.append(piece);
            } else {
                self.append_short(piece);
            }
        }
    }

    /// Adds a piece, and returns where in [`content`](Self::content) it starts.
    pub(super) fn append(&mut self, piece: &[u8]) -> usize {
        self.take_in_dictionary();
        let start = self.make_room(piece.len());
        prefetch_pages(piece.as_ptr(), piece.len());
        self.bytes.truncate(start);
        self.bytes.extend_from_slice(piece);
        start
    }

    /// As [`append`](Self::append), but the dictionary may stay where it is.
    #[inline]
    pub(super) fn append_short(&mut self, piece: &[u8]) -> Window<'_, &[u8]> {
        let Window { dictionary, bytes, start, content_before } = self.extend_short(piece.len());
        let bytes = &mut bytes[..start + piece.len()];
        bytes[start..].copy_from_slice(piece);
        Window { dictionary, bytes, start, content_before }
    }

    /// Adds a short piece of `len` leftover bytes, all of which the caller must overwrite. The
    /// window has [`SLACK`] after it.
    #[inline(always)]
    pub(super) fn extend_short(&mut self, len: usize) -> Window<'_, &mut [u8]> {
        let content_before = self.content_so_far();
        let start = self.make_room(len);
        if self.bytes.len() < self.len + SLACK {
            // Filling ahead spares most short pieces a call.
            self.bytes.resize((self.len + SLACK + 4096).min(self.bytes.capacity()), 0);
        }
        let dictionary = self.dictionary.as_deref().unwrap_or_default();
        Window {
            dictionary: &dictionary[dictionary.len() - self.outside..],
            bytes: &mut self.bytes[..self.len + SLACK],
            start,
            content_before,
        }
    }

    fn take_in_dictionary(&mut self) {
        if let Some(dictionary) = self.dictionary.clone().filter(|_| self.outside > 0) {
            let outside = core::mem::take(&mut self.outside);
            self.bytes.truncate(self.len);
            self.len += outside;
            self.reserve(self.bytes.len());
            self.bytes.extend_from_slice(&dictionary[dictionary.len() - outside..]);
            self.bytes.rotate_right(outside);
        }
    }

    /// Adds a piece of `len` bytes that `write` appends to the content, unless it fails. The
    /// vector has room for them and [`SLACK`] more, which saves clearing that room first.
    pub(super) fn append_with<E>(
        &mut self,
        len: usize,
        write: impl FnOnce(&mut Vec<u8>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.take_in_dictionary();
        let start = self.make_room(len);
        self.bytes.truncate(start);
        write(&mut self.bytes).inspect_err(|_| self.len = start)
    }

    /// If `len` more bytes do not fit, only half a capacity of the latest content stays.
    ///
    /// The short layout calls this ahead of its own, shorter pieces. So the history slides at the
    /// same places in either layout, and a decoder need not know which one a learned block tried.
    #[inline(always)]
    pub(super) fn slide_for(&mut self, len: usize) {
        debug_assert!(len <= self.max_piece());
        if self.outside + self.len + len > self.capacity {
            self.slide();
        }
    }

    #[cold]
    fn slide(&mut self) {
        self.take_in_dictionary();
        let dropped = self.len - self.capacity / 2;
        self.bytes.copy_within(dropped..self.len, 0);
        self.len -= dropped;
        self.dropped += dropped as u64;
    }

    /// Counts a piece in, and gives its start.
    #[inline(always)]
    fn make_room(&mut self, len: usize) -> usize {
        self.slide_for(len);
        let start = self.len;
        self.len += len;
        self.reserve(start);
        start
    }

    /// Makes the buffer large enough for the content, of which it has the first `kept` bytes.
    #[inline(always)]
    fn reserve(&mut self, kept: usize) {
        if self.bytes.capacity() < self.len + SLACK {
            self.bytes.truncate(kept);
            self.bytes.reserve_exact(self.size_for(self.len) + SLACK - kept);
        }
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
