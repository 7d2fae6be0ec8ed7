//! Settles the order of the LMS suffixes that their first bytes left tied.
//!
//! Two tied LMS suffixes sort as the next ones do. So the tied ones, and the untied one that ends
//! each series of them, make a short text of names whose suffixes sort the same way.

use super::induce::for_each_lms_suffix;
use super::names::sort_suffixes;
use super::prefixes::{AS_BEFORE, TIED, position};
use alloc::{vec, vec::Vec};

/// Leaves the first `lms_count` of `rows` in order and unmarked. Returns the letters sorted.
pub(super) fn settle(text: &[u8], rows: &mut [u32], lms_count: usize) -> usize {
    let (sorted, rest) = rows.split_at_mut(lms_count);
    let mut chosen = LmsSet(vec![(0, 0); text.len().div_ceil(64)]);
    sorted.iter().filter(|&row| row & TIED != 0).for_each(|&row| chosen.insert(position(row)));
    let mut next = 0;
    for_each_lms_suffix(text, |at| {
        // The last LMS suffix is never tied, since no other follows it.
        if chosen.contains(at) {
            chosen.insert(next);
        }
        next = at;
    });
    let mut len = chosen.number();
    // If a second suffix array does not fit beside the first, all LMS suffixes are sorted afresh.
    if 2 * len > rest.len() {
        for_each_lms_suffix(text, |at| chosen.insert(at));
        len = chosen.number();
    }

    let (names, rest) = rest.split_at_mut(len);
    let mut distinct = 0;
    for row in &mut *sorted {
        if chosen.contains(position(*row)) {
            distinct += u32::from(*row & AS_BEFORE == 0);
            names[chosen.index(position(*row))] = distinct - 1;
            *row |= TIED;
        }
    }
    let (order, spare) =
        if len == lms_count { (&mut *sorted, &mut *rest) } else { rest.split_at_mut(len) };
    let work = sort_suffixes(names, distinct as usize, order, spare);

    let positions = names;
    let mut unfilled = len;
    for_each_lms_suffix(text, |at| {
        if chosen.contains(at) {
            unfilled -= 1;
            positions[unfilled] = at as u32;
        }
    });
    order.iter_mut().for_each(|row| *row = positions[*row as usize]);
    if len < lms_count {
        let vacant = sorted.iter_mut().filter(|row| **row & TIED != 0);
        vacant.zip(&*rest).for_each(|(row, &at)| *row = at);
    }
    work
}

/// A bit for each two positions, since no two LMS suffixes are adjacent, in words that each know
/// how many bits are set before them.
struct LmsSet(Vec<(u32, u32)>);

impl LmsSet {
    fn bit(at: usize) -> u32 {
        1 << (at % 64 / 2)
    }

    fn insert(&mut self, at: usize) {
        self.0[at / 64].0 |= Self::bit(at);
    }

    fn contains(&self, at: usize) -> bool {
        self.0[at / 64].0 & Self::bit(at) != 0
    }

    /// Prepares [`Self::index`], and counts the members.
    fn number(&mut self) -> usize {
        let mut members = 0;
        for (bits, before) in &mut self.0 {
            *before = members;
            members += bits.count_ones();
        }
        members as usize
    }

    /// How many members come before `at`.
    fn index(&self, at: usize) -> usize {
        let (bits, before) = self.0[at / 64];
        (before + (bits & (Self::bit(at) - 1)).count_ones()) as usize
    }
}
