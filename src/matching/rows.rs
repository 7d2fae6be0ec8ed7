//! Lazy parsing over rows of tagged positions.
//!
//! A row holds the latest positions of one hash, newest first. Unlike a hash chain it is a few
//! cache lines that can be fetched early, and a vector comparison finds its candidates. The rows
//! hash more bytes than the shortest match has, so that they fill with good candidates. A small
//! table beside them finds the short matches, which only pay when they are near.

use super::compare::{Compare, read_u64};
use super::levels::Effort;
use super::sequence::{MIN_MATCH, Match, Parse, log2};
use super::table::{Hashed, Hasher, SHORT_TABLE, split_long_and_short};
use crate::cpu::prefetch;
use core::hint::select_unpredictable as select;

/// How far ahead of the search a position's row is fetched.
const PREFETCH_AHEAD: usize = 12;

/// Of a long match, only this many positions at each end are entered.
const ENTERED_ENDS: usize = 48;

/// The rest of a row is not tried after a match this long, which keeps long repeats linear.
const GOOD_ENOUGH: usize = 256;

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 256;

/// The entries that a table of `len` for the rows needs in all.
pub(super) fn table_len(len: usize) -> usize {
    len + (len / 2).min(SHORT_TABLE)
}

pub(super) fn parse<C: Compare, const WAYS: usize>(
    hashed_len: u32,
    effort: Effort,
    table: &mut [u32],
    parse: Parse<'_, C>,
) {
    parse.compare.vectorize(
        #[inline(always)]
        move || run::<WAYS>(hashed_len, effort, table, parse),
    );
}

#[cfg_attr(not(unoptimized), inline(always))]
fn run<const WAYS: usize>(
    hashed_len: u32,
    effort: Effort,
    table: &mut [u32],
    mut parse: Parse<'_, impl Compare>,
) {
    let (rows, short) = split_long_and_short(table);
    let rows = rows.as_chunks_mut::<WAYS>().0;
    let hasher = Hasher::new(hashed_len, rows.len(), parse.reach.position_mask());
    let short = Hashed::new(short, MIN_MATCH as u32, parse.reach);
    let mut rows = Rows { window: parse.window, rows, hasher, short, entered: parse.anchor };
    for at in parse.catch_up(1) {
        rows.enter(at);
    }

    let (mut at, end) = (parse.anchor.max(1), parse.search_end());
    while at < end {
        let Some((mut best, mut gain)) = rows.search(&parse, at, 0) else {
            at += 1 + (at - parse.anchor) / SKIP_AFTER;
            rows.entered = at;
            continue;
        };
        while best.len < effort.nice_len && at < best.at + effort.lookahead && at + 1 < end {
            at += 1;
            // Each literal that the later match adds must be paid for.
            let to_beat = gain + 2 * (at - best.at) as i32;
            if let Some(better) = rows.search(&parse, at, to_beat) {
                (best, gain) = better;
            }
        }
        parse.push_extended(best);
        at = parse.anchor;
    }
}

struct Rows<'a, const WAYS: usize> {
    window: &'a [u8],
    rows: &'a mut [[u32; WAYS]],
    hasher: Hasher,
    short: Hashed<'a>,
    /// The first position that is neither entered nor passed over.
    entered: usize,
}

/// What the tables held for a position before it was entered.
struct Candidates<const WAYS: usize> {
    row: [u32; WAYS],
    tag: u32,
    short: usize,
}

impl<const WAYS: usize> Rows<'_, WAYS> {
    #[inline(always)]
    fn enter(&mut self, at: usize) -> Candidates<WAYS> {
        if let Some(ahead) = self.window.get(at + PREFETCH_AHEAD..at + PREFETCH_AHEAD + 8) {
            let place = self.hasher.key(read_u64(ahead, 0)).place;
            for line in (0..WAYS).step_by(16) {
                prefetch(self.rows.as_flattened(), place * WAYS + line);
            }
        }
        let word = read_u64(self.window, at);
        let key = self.hasher.key(word);
        let row = &mut self.rows[key.place];
        let before = *row;
        row[1..].copy_from_slice(&before[..WAYS - 1]);
        row[0] = key.tag | at as u32;
        Candidates { row: before, tag: key.tag, short: self.short.exchange(word, at) }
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

    /// The match at `at` that gains most, with its gain, if that is more than `to_beat`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn search(
        &mut self,
        parse: &Parse<'_, impl Compare>,
        at: usize,
        to_beat: i32,
    ) -> Option<(Match, i32)> {
        self.enter_up_to(at);
        self.entered = at + 1;
        let Candidates { row, tag, short } = self.enter(at);
        let first = at.saturating_sub(parse.reach.max_offset);
        let mut hits = 0_u64;
        for (group, entries) in row.as_chunks().0.iter().enumerate() {
            let group_hits =
                parse.compare.in_range(entries, tag, first as u32, (at - first) as u32);
            hits |= u64::from(group_hits) << (8 * group);
        }

        // A gain above an offset. The greatest wins, which takes no branch.
        let rank = |found: Match, offset_bits: i32| {
            let rank = i64::from(4 * found.len as i32 - offset_bits) << 32
                | i64::from(!(found.offset as u32));
            select(found.len >= MIN_MATCH, rank, i64::MIN)
        };
        let mut best = i64::MIN;
        if parse.reach.recent_offsets_are_cheap {
            for recent in 0..2 {
                if parse.repeats(recent, at) {
                    best = best.max(rank(parse.measure(at - parse.recent[recent], at), 1));
                }
            }
        }
        let found = parse.measure(select(parse.reach.allows(short, at), short, at - 1), at);
        best = best.max(rank(found, log2(found.offset)));
        while hits != 0 {
            let found =
                parse.measure((row[hits.trailing_zeros() as usize % WAYS] ^ tag) as usize, at);
            best = best.max(rank(found, log2(found.offset)));
            hits &= hits - 1;
            if found.len >= GOOD_ENOUGH {
                break;
            }
        }
        let (gain, offset) = ((best >> 32) as i32, !(best as u32) as usize);
        if gain > to_beat { Some((parse.measure(at - offset, at), gain)) } else { None }
    }
}
