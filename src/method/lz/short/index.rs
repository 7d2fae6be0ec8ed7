//! Rows of earlier positions by hash, for a dictionary or for the content of a stream.
//!
//! Messages of one form share their first few bytes at every field, so one short hash would offer
//! many poor matches. Each position is entered under a long hash too.

use crate::cpu::prefetch;
use alloc::vec::Vec;

const WAYS: usize = 8;

/// The bytes that each of the two tables hashes.
pub(super) const SHORT: usize = 4;
pub(super) const LONG: usize = 12;

/// An entry has the low bits of a position, under more bits of its hash. Positions wrap, and are
/// only hints: the bytes are always compared.
pub(super) const POSITION_MASK: u32 = (1 << 24) - 1;

/// The latest positions of one hash, newest first.
type Row = [u32; WAYS];

#[derive(Default)]
pub(in crate::method::lz) struct Index {
    /// A power of two of rows, which both hashes share.
    rows: Vec<Row>,
}

#[inline(always)]
pub(super) fn short_hash(bytes: &[u8; SHORT]) -> u64 {
    u64::from(u32::from_le_bytes(*bytes)).wrapping_mul(0x9e37_79b1_85eb_ca87)
}

#[inline(always)]
pub(super) fn long_hash(bytes: &[u8; LONG]) -> u64 {
    let word = |word: Option<&[u8; 8]>| word.map_or(0, |&word| u64::from_le_bytes(word));
    let first = word(bytes.first_chunk()).wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
    (first.rotate_left(32) ^ word(bytes.last_chunk())).wrapping_mul(0x9e37_79b1_85eb_ca87)
}

impl Index {
    /// An index of all of `dictionary`, whose positions count from its end and so are negative.
    pub(in crate::method::lz) fn of_dictionary(dictionary: &[u8]) -> Self {
        let mut index = Self::default();
        index.grow_to(dictionary.len());
        index.enter(dictionary, (dictionary.len() as u32).wrapping_neg());
        index
    }

    /// The number of entries.
    pub(super) fn len(&self) -> usize {
        WAYS * self.rows.len()
    }

    pub(super) fn clear(&mut self) {
        self.rows.clear();
    }

    /// Frees the memory that is left from before it was last cleared.
    pub(super) fn shrink(&mut self) {
        self.rows.shrink_to_fit();
    }

    /// Doubles it until it has `len` entries. Each row is copied to the place where the next bit of
    /// the hash may send its positions, so nothing has to be entered again.
    pub(super) fn grow_to(&mut self, len: usize) {
        let rows = len.div_ceil(WAYS).next_power_of_two();
        self.rows.reserve_exact(rows - self.rows.len());
        if self.rows.is_empty() {
            self.rows.resize(rows, [0; WAYS]);
        }
        while self.rows.len() < rows {
            self.rows.extend_from_within(..);
        }
    }

    #[inline(always)]
    fn place(&self, hash: u64) -> (usize, u32) {
        ((hash >> 40) as usize & (self.rows.len() - 1), (hash >> 8) as u32 & !POSITION_MASK)
    }

    /// Enters every position of `bytes` that has [`LONG`] bytes from it. The first is
    /// `position`.
    #[inline(always)]
    pub(super) fn enter(&mut self, bytes: &[u8], position: u32) {
        for (long, at) in bytes.windows(LONG).zip(0..) {
            let long: &[u8; LONG] = long.try_into().expect("a window has that length");
            let short = long.first_chunk().expect("the long hash covers the short one");
            for hash in [short_hash(short), long_hash(long)] {
                let (place, tag) = self.place(hash);
                let row = &mut self.rows[place];
                row.copy_within(..WAYS - 1, 1);
                row[0] = tag | position.wrapping_add(at) & POSITION_MASK;
            }
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        prefetch(&self.rows, self.place(hash).0);
    }

    /// The positions that were entered under `hash`, newest first, in the bits of [`POSITION_MASK`].
    #[inline(always)]
    pub(super) fn find(&self, hash: u64) -> impl Iterator<Item = u32> + use<> {
        let (place, tag) = self.place(hash);
        let row = self.rows[place];
        let mut hits = 0_u32;
        for (way, entry) in row.iter().enumerate() {
            hits |= u32::from(entry & !POSITION_MASK == tag) << way;
        }
        core::iter::from_fn(move || {
            let entry = row.get(hits.trailing_zeros() as usize)?;
            hits &= hits - 1;
            Some(*entry)
        })
    }
}
