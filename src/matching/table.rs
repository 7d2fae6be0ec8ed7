//! A hash table of positions. The bits that a position leaves free hold a tag: more bits of the
//! hash, which turn most false candidates away before their bytes are fetched from memory.

use super::sequence::Reach;
use crate::cpu::prefetch;
use alloc::vec::Vec;

/// The entries in a cache line.
const LINE: usize = 16;

/// The most entries for short matches. Those only pay when they are near, and a small table leaves
/// the level-2 cache to the long ones.
pub(super) const SHORT_TABLE: usize = 1 << 15;

/// Cuts a table into the entries for long matches, a power of two, and at most as many for short.
#[inline(always)]
pub(super) fn split_long_and_short(entries: &mut [u32]) -> (&mut [u32], &mut [u32]) {
    entries.split_at_mut(entries.len().next_power_of_two() / 2)
}

#[derive(Default)]
pub(super) struct Table(Vec<u32>);

impl Table {
    pub(super) fn len(&self) -> usize {
        self.0.len().saturating_sub(LINE)
    }

    /// Leaves no entries, and keeps the memory.
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Empties the table, and gives it `len` entries.
    pub(super) fn reset(&mut self, len: usize) {
        self.0.clear();
        if self.0.capacity() < len + LINE {
            // Freeing first keeps the peak low.
            self.0 = Vec::new();
        }
        self.0.resize(len + LINE, 0);
    }

    /// The entries, from the start of a cache line.
    #[inline(always)]
    pub(super) fn entries(&mut self) -> &mut [u32] {
        let (start, len) = (self.0.as_ptr().addr().wrapping_neg() / 4 % LINE, self.0.len() - LINE);
        &mut self.0[start..start + len]
    }

    /// Follows a window that has lost its first `dropped` bytes.
    #[inline(always)]
    pub(super) fn slide(&mut self, dropped: u32, position_mask: u32) {
        for entry in &mut self.0 {
            *entry = if *entry & position_mask >= dropped { *entry - dropped } else { 0 };
        }
    }
}

/// It is odd, so that no bit of a word is lost in the product.
pub(super) const FACTOR: u64 = 0x9e37_79b1_85eb_ca87;

/// Maps the first bytes at a position to a place in a table, and a tag.
#[derive(Clone, Copy)]
pub(super) struct Hasher {
    /// Shifted up, so that the bytes past the hashed ones fall out of the product.
    factor: u64,
    shift: u32,
    tag_mask: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub(super) place: usize,
    /// An entry is a tag and a position. So an entry xor this is a position if the tags agree.
    pub(super) tag: u32,
}

impl Hasher {
    /// For `hashed_len` bytes and a power of two of `places`.
    #[inline(always)]
    pub(super) fn new(hashed_len: u32, places: usize, position_mask: u32) -> Self {
        let factor = FACTOR << (64 - 8 * hashed_len);
        Self { factor, shift: 32 - places.ilog2(), tag_mask: !position_mask }
    }

    #[inline(always)]
    pub(super) fn key(self, word: u64) -> Key {
        let bits = word.wrapping_mul(self.factor) >> self.shift;
        Key { place: (bits >> 32) as usize, tag: bits as u32 & self.tag_mask }
    }
}

/// A table with one entry for each hash.
pub(super) struct Hashed<'a> {
    entries: &'a mut [u32],
    hasher: Hasher,
}

impl<'a> Hashed<'a> {
    #[inline(always)]
    pub(super) fn new(entries: &'a mut [u32], hashed_len: u32, reach: Reach) -> Self {
        Self { hasher: Hasher::new(hashed_len, entries.len(), reach.position_mask()), entries }
    }

    /// Enters the position `at`, where `word` starts, and gives the one that was there. If that had
    /// another tag, the result is past every window.
    #[inline(always)]
    pub(super) fn exchange(&mut self, word: u64, at: usize) -> usize {
        let Key { place, tag } = self.hasher.key(word);
        (core::mem::replace(&mut self.entries[place], tag | at as u32) ^ tag) as usize
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, word: u64) {
        prefetch(self.entries, self.hasher.key(word).place);
    }
}
