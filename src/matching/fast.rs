//! Greedy parsing over one hash table.

use super::compare::{Compare, read_u32, read_u64};
use super::sequence::{MIN_MATCH, Match, Parse};
use super::table::Hasher;

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 64;

pub(super) fn parse(compare: impl Compare, hashed_len: u32, table: &mut [u32], parse: Parse<'_>) {
    compare.vectorize(
        #[inline(always)]
        move || run(compare, hashed_len, table, parse),
    );
}

#[inline(always)]
fn run(compare: impl Compare, hashed_len: u32, table: &mut [u32], mut parse: Parse<'_>) {
    let reach = parse.reach;
    let hasher = Hasher::new(hashed_len, table.len(), reach.position_mask());
    let (window, end) = (parse.window, parse.search_end());
    for at in parse.catch_up(2) {
        let key = hasher.key(read_u64(window, at));
        table[key.place] = key.tag | at as u32;
    }
    let mut at = parse.anchor.max(1);
    while at < end {
        let words = [read_u64(window, at), read_u64(window, at + 1)];
        let keys = [hasher.key(words[0]), hasher.key(words[1])];
        let first = (table[keys[0].place] ^ keys[0].tag) as usize;
        table[keys[0].place] = keys[0].tag | at as u32;
        let second = (table[keys[1].place] ^ keys[1].tag) as usize;
        table[keys[1].place] = keys[1].tag | (at + 1) as u32;

        let (start, earlier) = if words[1] as u32 == read_u32(window, at + 1 - parse.recent[0]) {
            (at + 1, at + 1 - parse.recent[0])
        } else if reach.allows(first, at) {
            (at, first)
        } else if reach.allows(second, at + 1) {
            (at + 1, second)
        } else {
            at += 2 + (at - parse.anchor) / SKIP_AFTER;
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
            for inside in [start + 2, at - 2] {
                let key = hasher.key(read_u64(window, inside));
                table[key.place] = key.tag | inside as u32;
            }
        }
    }
}
