//! Parsing over two hash tables: one for long matches, and one for short.
//!
//! Most of its time goes to waiting for memory. So it weighs a match at the next position too,
//! whose bytes arrive in the same wait.

use super::compare::{Compare, read_u64};
use super::sequence::{MIN_MATCH, Parse};
use super::table::{Hashed, SHORT_TABLE, split_long_and_short};
use core::hint::select_unpredictable as select;

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 128;

/// The entries that it takes of the `most` that it may have.
pub(super) fn table_len(most: usize) -> usize {
    most / 2 + (most / 2).min(SHORT_TABLE)
}

pub(super) fn parse<C: Compare>(
    hashed_len: u32,
    lazy: bool,
    table: &mut [u32],
    parse: Parse<'_, C>,
) {
    parse.compare.vectorize(
        #[inline(always)]
        move || run(hashed_len, lazy, table, parse),
    );
}

#[cfg_attr(not(unoptimized), inline(always))]
fn run(hashed_len: u32, lazy: bool, table: &mut [u32], mut parse: Parse<'_, impl Compare>) {
    let (window, end, reach) = (parse.window, parse.search_end(), parse.reach);
    let (long, short) = split_long_and_short(table);
    let mut long = Hashed::new(long, 8, reach);
    let mut short = Hashed::new(short, hashed_len, reach);
    for at in parse.catch_up(2) {
        long.exchange(read_u64(window, at), at);
        short.exchange(read_u64(window, at), at);
    }

    let mut at = parse.anchor.max(1);
    while at < end {
        let (word, next_word) = (read_u64(window, at), read_u64(window, at + 1));
        let (long_one, short_one) = (long.exchange(word, at), short.exchange(word, at));
        long.prefetch(next_word);
        short.prefetch(next_word);
        let has_long = reach.allows(long_one, at);
        let best = if parse.repeats(0, at + 1) {
            let repeat = parse.measure(at + 1 - parse.recent[0], at + 1);
            if lazy && has_long {
                parse.better(parse.measure(long_one, at), repeat, 0)
            } else {
                repeat
            }
        } else if has_long {
            let (here, next_one) = (parse.measure(long_one, at), long.exchange(next_word, at + 1));
            if lazy && reach.allows(next_one, at + 1) && next_one != long_one + 1 {
                parse.better(parse.measure(next_one, at + 1), here, 1)
            } else {
                here
            }
        } else if reach.allows(short_one, at) {
            let next_one = long.exchange(next_word, at + 1);
            let (earlier, start) =
                select(reach.allows(next_one, at + 1), (next_one, at + 1), (short_one, at));
            parse.measure(earlier, start)
        } else {
            at += 1 + (at - parse.anchor) / SKIP_AFTER;
            continue;
        };
        if best.len < MIN_MATCH {
            at += 2;
            continue;
        }
        parse.push_extended(best);

        let inside = at + 2;
        at = parse.anchor;
        if at < end {
            long.exchange(read_u64(window, inside), inside);
            short.exchange(read_u64(window, inside), inside);
            long.exchange(read_u64(window, at - 2), at - 2);
            short.exchange(read_u64(window, at - 1), at - 1);
        }
        // After a field that changed, a record tends to go on as the one before it did.
        while at < end && parse.repeats(1, at) {
            long.exchange(read_u64(window, at), at);
            short.exchange(read_u64(window, at), at);
            parse.push(parse.measure(at - parse.recent[1], at));
            at = parse.anchor;
        }
    }
}
