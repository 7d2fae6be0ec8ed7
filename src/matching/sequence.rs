//! What a match finder is given, and what it makes of it.

use super::compare::{Compare, read_u32, read_u64};
use alloc::vec::Vec;
use core::hint::select_unpredictable as select;
use core::ops::Range;

/// No finder reports a shorter match.
pub(super) const MIN_MATCH: usize = 4;

/// Of history that was never parsed, this much at its end is entered as if it had been.
const DENSELY_ENTERED: usize = 128 << 10;

/// It is prime, so that a search with a step of its own soon meets an entered position.
const SPARSE_STEP: usize = 31;

/// The same for content without matches. It is longer, so that noise still passes quickly.
const SKIPPED_STEP: usize = 127;

/// What a format allows its matches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub(crate) max_offset: usize,
    /// A power of two that no window passes, up to 2^26.
    pub(crate) max_window: usize,
    /// Whether repeating one of the last offsets costs few bits.
    pub(crate) recent_offsets_are_cheap: bool,
}

impl Reach {
    pub(super) fn position_mask(self) -> u32 {
        self.max_window as u32 - 1
    }

    /// Whether a match at `at` can start from `earlier`, which may be any number.
    #[inline(always)]
    pub(super) fn allows(self, earlier: usize, at: usize) -> bool {
        (at as u64 - 1).wrapping_sub(earlier as u64) < self.max_offset as u64
    }
}

/// Literals, and then a copy of earlier bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sequence {
    pub(crate) literal_len: u32,
    pub(crate) match_len: u32,
    /// How far back the copy starts, from 1.
    pub(crate) offset: u32,
}

/// A match whose place is known, and that may still lose to a later one.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) at: usize,
    pub(super) len: usize,
    pub(super) offset: usize,
}

/// About the bits that an offset takes. Counting zeros is quicker than `ilog2` on AMD.
#[inline(always)]
pub(super) fn log2(offset: usize) -> i32 {
    31 - (offset as u32).leading_zeros() as i32
}

/// The parse of one block, as it grows.
pub(super) struct Parse<'a, C> {
    pub(super) compare: C,
    pub(super) window: &'a [u8],
    pub(super) reach: Reach,
    /// History that the table lacks.
    pub(super) unseen: Range<usize>,
    /// Earlier history, most of which the search has stepped over.
    pub(super) skipped: Range<usize>,
    /// Where the literals since the last match start.
    pub(super) anchor: usize,
    /// The last offset, and the last one that differs from it. Neither passes `anchor`.
    pub(super) recent: [usize; 2],
    pub(super) sequences: &'a mut Vec<Sequence>,
}

impl<C: Compare> Parse<'_, C> {
    /// Finders stop here, so that they can read a word at a position and at the next few.
    #[inline(always)]
    pub(super) fn search_end(&self) -> usize {
        self.window.len().saturating_sub(16)
    }

    /// The positions to enter before the search: every `step`th of the latest, and before those
    /// just enough to find a long copy.
    #[inline(always)]
    pub(super) fn catch_up(&self, step: usize) -> impl Iterator<Item = usize> + use<C> {
        let (start, end) = (self.unseen.start, self.unseen.end.min(self.search_end()));
        let dense_from = start.max(end.saturating_sub(DENSELY_ENTERED));
        (self.skipped.start..self.skipped.end.min(self.search_end()))
            .step_by(SKIPPED_STEP)
            .chain((start..dense_from).step_by(SPARSE_STEP))
            .chain((dense_from..end).step_by(step))
    }

    /// Whether one of the two recent offsets gives a match at `at`.
    #[inline(always)]
    pub(super) fn repeats(&self, recent: usize, at: usize) -> bool {
        read_u32(self.window, at) == read_u32(self.window, at - self.recent[recent])
    }

    /// The match at `at` with the bytes from `earlier`, however short.
    #[inline(always)]
    pub(super) fn measure(&self, earlier: usize, at: usize) -> Match {
        Match { at, len: self.compare.match_len(self.window, earlier, at), offset: at - earlier }
    }

    /// About the bits that a match saves, if a literal takes four. One that is too short loses.
    #[inline(always)]
    fn gain(&self, Match { len, offset, .. }: Match) -> i32 {
        let is_cheap = self.reach.recent_offsets_are_cheap & (offset == self.recent[0]);
        let offset_bits = select(is_cheap, 0, log2(offset));
        select(len < MIN_MATCH, i32::MIN / 2, 4 * len as i32 - offset_bits)
    }

    /// `rival` if it gains over `margin` bits more than `other`, and else `other`.
    #[inline(always)]
    pub(super) fn better(&self, rival: Match, other: Match, margin: i32) -> Match {
        select(self.gain(rival) > self.gain(other) + margin, rival, other)
    }

    /// Grows a match backwards, over the literals before it.
    #[inline(always)]
    fn extend_back(&self, Match { mut at, mut len, offset }: Match) -> Match {
        let window = self.window;
        if at >= offset + 8 {
            // Nearly always this settles it, without a branch that depends on the bytes.
            let differing = read_u64(window, at - 8) ^ read_u64(window, at - offset - 8);
            let same = (differing.leading_zeros() as usize / 8).min(at - self.anchor);
            (at, len) = (at - same, len + same);
            if same < 8 {
                return Match { at, len, offset };
            }
        }
        while at > self.anchor && at > offset && window[at - 1] == window[at - 1 - offset] {
            (at, len) = (at - 1, len + 1);
        }
        Match { at, len, offset }
    }

    /// Adds a match that may start earlier than it was found to.
    #[inline(always)]
    pub(super) fn push_extended(&mut self, found: Match) {
        self.push(self.extend_back(found));
        // The same value again. Said this way, the next search need not wait for the extension.
        self.anchor = found.at + found.len;
    }

    #[inline(always)]
    pub(super) fn push(&mut self, Match { at, len, offset }: Match) {
        self.sequences.push(Sequence {
            literal_len: (at - self.anchor) as u32,
            match_len: len as u32,
            offset: offset as u32,
        });
        self.anchor = at + len;
        let [last, before] = self.recent;
        self.recent = [offset, if offset == last { before } else { last }];
    }
}
