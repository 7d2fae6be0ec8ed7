//! Greedy parsing over one hash table, two positions at a time.

use super::compare::{Compare, read_u64};
use super::sequence::{MIN_MATCH, Parse};
use super::table::Hashed;

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 32;

pub(super) fn parse<C: Compare>(hashed_len: u32, table: &mut [u32], parse: Parse<'_, C>) {
    parse.compare.vectorize(
        #[inline(always)]
        move || run(hashed_len, table, parse),
    );
}

#[cfg_attr(not(unoptimized), inline(always))]
fn run(hashed_len: u32, table: &mut [u32], mut parse: Parse<'_, impl Compare>) {
    let (window, end, reach) = (parse.window, parse.search_end(), parse.reach);
    let mut table = Hashed::new(table, hashed_len, reach);
    for at in parse.catch_up(2) {
        table.exchange(read_u64(window, at), at);
    }

    let mut at = parse.anchor.max(1);
    while at < end {
        let first = table.exchange(read_u64(window, at), at);
        let second = table.exchange(read_u64(window, at + 1), at + 1);
        let (earlier, start) = if parse.repeats(0, at + 1) {
            (at + 1 - parse.recent[0], at + 1)
        } else if reach.allows(first, at) {
            (first, at)
        } else if reach.allows(second, at + 1) {
            (second, at + 1)
        } else {
            at += 2 + (at - parse.anchor) / SKIP_AFTER;
            continue;
        };
        let found = parse.measure(earlier, start);
        if found.len < MIN_MATCH {
            at += 2;
            continue;
        }
        parse.push_extended(found);
        at = parse.anchor;
        if at < end {
            table.exchange(read_u64(window, start + 2), start + 2);
            table.exchange(read_u64(window, at - 2), at - 2);
        }
        while at < end && parse.repeats(1, at) {
            table.exchange(read_u64(window, at), at);
            parse.push(parse.measure(at - parse.recent[1], at));
            at = parse.anchor;
        }
    }
}
