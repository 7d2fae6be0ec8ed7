//! Lazy parsing over rows of tagged positions.
//!
//! A row holds the latest positions of one hash, newest first. Unlike a hash chain it is one or
//! two cache lines that can be fetched early, and one vector comparison finds its candidates.

use super::compare::{Compare, read_u32, read_u64};
use super::levels::Effort;
use super::sequence::{MIN_MATCH, Match, Parse, Reach};
use super::table::Hasher;
use crate::cpu::prefetch;

/// How far ahead of the search a position's row is fetched.
const PREFETCH_AHEAD: usize = 12;

/// Of a long match, only this many positions at each end are entered.
const ENTERED_ENDS: usize = 48;

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 256;

struct Rows<'a, C, const WAYS: usize> {
    compare: C,
    window: &'a [u8],
    rows: &'a mut [[u32; WAYS]],
    hasher: Hasher,
    reach: Reach,
    /// The first position that is neither entered nor passed over.
    entered: usize,
}

/// About the bits that a match saves, in quarters of a byte.
#[inline(always)]
fn gain(len: usize, offset: usize) -> i32 {
    4 * len as i32 - (offset as u32 + 2).ilog2() as i32
}

impl<C: Compare, const WAYS: usize> Rows<'_, C, WAYS> {
    /// Enters `at`, and gives its tag and its row as it was.
    #[inline(always)]
    fn enter(&mut self, at: usize) -> (u32, [u32; WAYS]) {
        if let Some(ahead) = self.window.get(at + PREFETCH_AHEAD..at + PREFETCH_AHEAD + 8) {
            let place = self.hasher.key(read_u64(ahead, 0)).place;
            for line in (0..WAYS).step_by(16) {
                prefetch(self.rows.as_flattened(), place * WAYS + line);
            }
        }
        let key = self.hasher.key(read_u64(self.window, at));
        let row = &mut self.rows[key.place];
        let before = *row;
        row[1..].copy_from_slice(&before[..WAYS - 1]);
        row[0] = key.tag | at as u32;
        (key.tag, before)
    }

    #[inline(always)]
    fn enter_up_to(&mut self, end: usize) {
        if end > self.entered + 2 * ENTERED_ENDS {
            for at in self.entered..self.entered + ENTERED_ENDS {
                self.enter(at);
            }
            self.entered = end - ENTERED_ENDS;
        }
        for at in self.entered..end {
            self.enter(at);
        }
    }

    /// The match at `at` that gains most, if that is more than `to_beat`.
    #[inline(always)]
    fn search(&mut self, at: usize, recent: [usize; 2], mut to_beat: i32) -> Option<(Match, i32)> {
        let (compare, window) = (self.compare, self.window);
        self.enter_up_to(at);
        self.entered = at + 1;
        let (tag, row) = self.enter(at);
        let first = at.saturating_sub(self.reach.max_offset);
        let mut hits = 0_u64;
        for (group, entries) in row.as_chunks().0.iter().enumerate() {
            let group_hits = compare.in_range(entries, tag, first as u32, (at - first) as u32);
            hits |= u64::from(group_hits) << (8 * group);
        }

        let mut best = Match { at, len: 0, offset: 0 };
        if self.reach.recent_offsets_are_cheap {
            for offset in recent {
                if read_u32(window, at) == read_u32(window, at - offset) {
                    let len = compare.match_len(window, at - offset, at);
                    if gain(len, 0) > to_beat {
                        (best.len, best.offset, to_beat) = (len, offset, gain(len, 0));
                    }
                }
            }
        }
        while hits != 0 {
            let earlier = (row[hits.trailing_zeros() as usize % WAYS] ^ tag) as usize;
            hits &= hits - 1;
            let (len, offset) = (compare.match_len(window, earlier, at), at - earlier);
            let gain = gain(len, offset);
            (best.len, best.offset, to_beat) = core::hint::select_unpredictable(
                gain > to_beat,
                (len, offset, gain),
                (best.len, best.offset, to_beat),
            );
            if len >= 256 {
                break;
            }
        }
        (best.len >= MIN_MATCH).then_some((best, to_beat))
    }
}

pub(super) fn parse<C: Compare, const WAYS: usize>(
    compare: C,
    hashed_len: u32,
    effort: Effort,
    table: &mut [u32],
    parse: Parse<'_>,
) {
    compare.vectorize(
        #[inline(always)]
        move || run::<WAYS>(compare, hashed_len, effort, table, parse),
    );
}

#[inline(always)]
fn run<const WAYS: usize>(
    compare: impl Compare,
    hashed_len: u32,
    effort: Effort,
    table: &mut [u32],
    mut parse: Parse<'_>,
) {
    let reach = parse.reach;
    let (window, end) = (parse.window, parse.search_end());
    let rows = table.as_chunks_mut::<WAYS>().0;
    let hasher = Hasher::new(hashed_len, rows.len(), reach.position_mask());
    let mut at = parse.anchor.max(1);
    let mut rows = Rows { compare, window, rows, hasher, reach, entered: parse.anchor };
    for at in parse.catch_up(1) {
        rows.enter(at);
    }
    while at < end {
        let Some((mut best, mut gain)) = rows.search(at, parse.recent, 0) else {
            at += 1 + (at - parse.anchor) / SKIP_AFTER;
            rows.entered = at;
            continue;
        };
        while best.len < effort.nice_len && at < best.at + effort.lookahead && at + 1 < end {
            at += 1;
            // Each literal that the later match adds must be paid for.
            let to_beat = gain + 1 + 3 * (at - best.at) as i32;
            if let Some(better) = rows.search(at, parse.recent, to_beat) {
                (best, gain) = better;
            }
        }
        parse.push(parse.extend_back(best));
        at = parse.anchor;
    }
}
