//! The hash table that holds what followed each context.
//!
//! A slot is one [`Row`] for one context and one nibble. Each node has log-odds in its top twelve
//! bits, and a count of its surprises in the low four. Lane 0 has a check in the top twelve bits,
//! and in the low four a 1 followed by whether the slot foresaw each of its last three nibbles.

use super::vector::{I16x16, Row};
use crate::cpu::prefetch;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

/// The number of values in the low bits of lane 0. Zero marks an empty slot.
pub(super) const RECORDS: usize = 16;

/// How far a node moves, by its count of surprises.
const RATES: [i8; 16] = [81, 49, 24, 16, 13, 11, 10, 9, 8, 8, 7, 7, 7, 6, 6, 6];

/// An error above a third is a surprise.
const SURPRISE: i16 = 10_800;

static EMPTY: Row = Row([0; 16]);

/// The next record, after a nibble that the slot did not foresee and after one that it did.
const NEXT_RECORD: [[u8; RECORDS]; 2] = [
    [1, 2, 4, 6, 8, 10, 12, 14, 8, 10, 12, 14, 8, 10, 12, 14],
    [1, 3, 5, 7, 9, 11, 13, 15, 9, 11, 13, 15, 9, 11, 13, 15],
];

const FIRST_LANE: Row = Row([-1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
const NODE_LANES: Row = Row([0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1]);

/// One cache line.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Bucket([Row; 2]);

/// Names the slot of a context and a nibble.
#[derive(Clone, Copy)]
pub(super) struct Key {
    bucket: usize,
    check: u32,
}

impl Key {
    /// `stage` is 0 for a high nibble, and one more than the high nibble for a low one. All the
    /// stages of a context share a page, so that only the first can miss the TLB.
    #[inline(always)]
    pub(super) fn new(hash: u64, stage: usize) -> Self {
        let check = ((hash >> 52) as usize ^ stage) << 4;
        Self { bucket: (hash >> 30) as usize ^ stage, check: check as u32 }
    }

    /// Under 16 if `slot` has this check. The low four bits are the slot's record.
    #[inline(always)]
    fn difference(self, slot: &Row) -> u32 {
        u32::from(slot.0[0] as u16) ^ self.check
    }
}

/// A slot as it was found, or an empty one.
#[derive(Clone, Copy)]
pub(super) struct Found<V> {
    pub(super) nodes: V,
    pub(super) record: usize,
}

/// Where a slot is written back.
#[derive(Clone, Copy)]
pub(super) struct Place {
    slot: usize,
    check: u32,
    is_new: bool,
}

#[derive(Default)]
pub(super) struct Slots {
    buckets: Vec<Bucket>,
    /// How many slots have been claimed for a new context.
    pub(super) claimed: usize,
}

impl Slots {
    pub(super) const BYTES_EACH: usize = size_of::<Row>();

    pub(super) fn clear(&mut self) {
        self.buckets.clear();
        self.claimed = 0;
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.buckets.shrink_to_fit();
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }

    pub(super) fn grow_to(&mut self, slots: usize) {
        super::repeat_to(&mut self.buckets, slots / 2);
    }

    #[inline(always)]
    fn index(&self, key: Key) -> usize {
        key.bucket & (self.buckets.len() - 1)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, key: Key) {
        prefetch(&self.buckets, self.index(key));
    }

    /// Has no branch, since nothing predicts whether a context is known.
    #[inline(always)]
    pub(super) fn find<V: I16x16>(&self, token: V::Token, key: Key) -> Found<V> {
        let Bucket([first, second]) = &self.buckets[self.index(key)];
        let slot = select_unpredictable(key.difference(second) < 16, second, &EMPTY);
        let slot = select_unpredictable(key.difference(first) < 16, first, slot);
        Found { nodes: V::load(token, slot), record: slot.0[0] as usize % RECORDS }
    }

    /// The slot with the right check, or else the one that is worth the least.
    #[inline(always)]
    pub(super) fn place(&self, key: Key) -> Place {
        let index = self.index(key);
        let Bucket(pair) = &self.buckets[index];
        let worth = |slot: &Row| {
            let head = key.difference(slot);
            select_unpredictable(head < 16, 0, head & 15 | 16)
        };
        let (first, second) = (worth(&pair[0]), worth(&pair[1]));
        let slot = 2 * index + usize::from(second < first);
        Place { slot, check: key.check, is_new: first.min(second) != 0 }
    }

    /// Moves the nodes on `path` toward its bits.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn update<V: I16x16>(
        &mut self,
        token: V::Token,
        found: &Found<V>,
        place: Place,
        path: V,
    ) {
        let splat = |value| V::splat(token, value);
        let odds = found.nodes.and(splat(!15));
        let count = found.nodes.and(splat(15));

        // A cheap stand-in for the logistic curve: the other bit's chance is (1 - |odds|)^4 / 2.
        let doubt = splat(i16::MAX).sub(odds.abs());
        let doubt = doubt.scale(doubt);
        let centred = splat(i16::MAX).sub(doubt.scale(doubt)).scale(splat(1 << 14)).signed(odds);
        let error = splat(1 << 14).sub(centred.signed(path)).signed(path);

        let step = error.scale(count.look_up(&RATES)).add(splat(8));
        let odds = odds.add(step).max(splat(-32_000)).and(splat(!15));
        let count = count.sub(error.abs().above(splat(SURPRISE))).min(splat(15));

        let foresaw = !error.abs().above(splat((1 << 14) - 1)).any();
        let record = NEXT_RECORD[usize::from(foresaw)][found.record % RECORDS];
        let head = splat((place.check | u32::from(record)) as i16).and(V::load(token, &FIRST_LANE));
        let nodes = odds.or(count).and(V::load(token, &NODE_LANES));
        self.buckets[place.slot / 2].0[place.slot % 2] = nodes.or(head).row();
        self.claimed += usize::from(place.is_new);
    }
}
