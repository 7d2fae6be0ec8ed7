//! Greedy parsing over two hash tables: one for long matches, and one for short.

use super::compare::{Compare, read_u32, read_u64};
use super::sequence::{MIN_MATCH, Match, Parse};
use super::table::{Hasher, Key};

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 128;

#[inline(always)]
fn exchange(table: &mut [u32], key: Key, at: usize) -> usize {
    (core::mem::replace(&mut table[key.place], key.tag | at as u32) ^ key.tag) as usize
}

pub(super) fn parse(compare: impl Compare, hashed_len: u32, table: &mut [u32], parse: Parse<'_>) {
    compare.vectorize(
        #[inline(always)]
        move || run(compare, hashed_len, table, parse),
    );
}

#[inline(always)]
fn run(compare: impl Compare, hashed_len: u32, table: &mut [u32], mut parse: Parse<'_>) {
    let reach = parse.reach;
    let (long, short) = table.split_at_mut(table.len() / 2);
    let long_hasher = Hasher::new(8, long.len(), reach.position_mask());
    let short_hasher = Hasher::new(hashed_len, long.len(), reach.position_mask());
    let (window, end) = (parse.window, parse.search_end());
    for at in parse.catch_up(2) {
        exchange(long, long_hasher.key(read_u64(window, at)), at);
        exchange(short, short_hasher.key(read_u64(window, at)), at);
    }
    let mut at = parse.anchor.max(1);
    while at < end {
        let (word, next_word) = (read_u64(window, at), read_u64(window, at + 1));
        let long_candidate = exchange(long, long_hasher.key(word), at);
        let short_candidate = exchange(short, short_hasher.key(word), at);

        let (start, earlier) = if next_word as u32 == read_u32(window, at + 1 - parse.recent[0]) {
            (at + 1, at + 1 - parse.recent[0])
        } else if reach.allows(long_candidate, at) {
            (at, long_candidate)
        } else if reach.allows(short_candidate, at) {
            let next = exchange(long, long_hasher.key(next_word), at + 1);
            if reach.allows(next, at + 1) { (at + 1, next) } else { (at, short_candidate) }
        } else {
            at += 1 + (at - parse.anchor) / SKIP_AFTER;
            continue;
        };
        let len = compare.match_len(window, earlier, start);
        if len < MIN_MATCH {
            at += 2;
            continue;
        }
        parse.push(parse.extend_back(Match { at: start, len, offset: start - earlier }));
        at = parse.anchor;
        if at < end {
            let word = read_u64(window, start + 2);
            exchange(long, long_hasher.key(word), start + 2);
            exchange(short, short_hasher.key(word), start + 2);
            exchange(long, long_hasher.key(read_u64(window, at - 2)), at - 2);
            exchange(short, short_hasher.key(read_u64(window, at - 1)), at - 1);
        }
    }
}
