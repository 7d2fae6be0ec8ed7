//! What lets an offset be named in few bits: the recent offsets, and where earlier blocks began.

use super::fields::{Field, Kind};
use core::hint::select_unpredictable;

/// The four latest offsets, the latest first. They last from one block to the next.
#[derive(Clone, Copy)]
pub(super) struct Recent(pub(super) [u32; 4]);

impl Recent {
    pub(super) const FIRST: Self = Self([1, 2, 3, 4]);

    /// The offset goes to the front. It replaces the one that it repeats or steps from, or else
    /// the oldest.
    #[inline(always)]
    pub(super) fn note(&mut self, kind: Kind, offset: u32) {
        let replaced = select_unpredictable(kind.is_new(), 3, kind as usize % 4);
        let old = self.0;
        let keep =
            |place: usize| select_unpredictable(place > replaced, old[place], old[place - 1]);
        self.0 = [offset, keep(1), keep(2), keep(3)];
    }

    /// The offset that one of the first four kinds repeats.
    #[inline(always)]
    pub(super) fn get(self, kind: Kind) -> u32 {
        // An index would keep the offsets in memory, not in registers.
        let pick =
            |bit: u8, pair: [u32; 2]| select_unpredictable(kind as u8 & bit == 0, pair[0], pair[1]);
        let [a, b, c, d] = self.0;
        pick(2, [pick(1, [a, b]), pick(1, [c, d])])
    }

    /// The symbols stand for steps of 1, -1, 2, -2 and so on. The result may be out of range.
    #[inline(always)]
    pub(super) fn after_step(self, symbol: u8) -> u64 {
        let size = i64::from(symbol / 2 + 1);
        u64::from(self.0[0]).wrapping_add_signed(if symbol.is_multiple_of(2) {
            size
        } else {
            -size
        })
    }

    /// The step to `offset`, which is not the latest, if it is near enough.
    #[inline(always)]
    pub(super) fn step_to(self, offset: u32) -> Option<Field> {
        let symbol = 2 * (offset.abs_diff(self.0[0]) - 1) + u32::from(offset < self.0[0]);
        u8::try_from(symbol).ok().map(Field::plain)
    }
}

/// The content that came before each of the latest blocks.
pub(super) struct Starts {
    /// By the block's number, which wraps.
    ring: [u32; 256],
    open: u8,
    /// How many of its places are filled.
    blocks: usize,
}

impl Starts {
    pub(super) const fn new() -> Self {
        Self { ring: [0; 256], open: 0, blocks: 0 }
    }

    #[inline(always)]
    pub(super) fn begin_block(&mut self, content_before: u32) {
        self.open = self.open.wrapping_add(1);
        self.ring[usize::from(self.open)] = content_before;
        self.blocks = self.ring.len().min(self.blocks + 1);
    }

    /// The offset to the same place in the block that is `back` blocks back, or 0 if there is none.
    #[inline(always)]
    pub(super) fn offset(&self, back: u8) -> u32 {
        let start = |back: u8| self.ring[usize::from(self.open.wrapping_sub(back))];
        select_unpredictable(usize::from(back) < self.blocks, start(0).wrapping_sub(start(back)), 0)
    }

    #[inline(always)]
    pub(super) fn find(&self, offset: u32) -> Option<Field> {
        if self.offset((self.blocks - 1) as u8) < offset {
            return None;
        }
        let mut back = 0;
        for step in [128, 64, 32, 16, 8, 4, 2, 1] {
            let reaches = self.offset(back + step).wrapping_sub(1) < offset;
            back += select_unpredictable(reaches, step, 0);
        }
        (self.offset(back) == offset).then_some(Field::plain(back))
    }

    pub(super) fn clear(&mut self) {
        self.blocks = 0;
    }
}
