//! Sorts the LMS suffixes by their first bytes, and marks those that still tie.

use super::AHEAD;
use super::induce::for_each_lms_suffix;
use crate::bits::scratch;
use crate::cpu::prefetch;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// Marks an LMS suffix that shares its first bytes with another, its whole LMS substring included.
pub(super) const TIED: u32 = 1 << 31;
/// Marks an LMS suffix that agrees with the one before it as far as they have been sorted.
pub(super) const AS_BEFORE: u32 = 1 << 30;

/// The bytes that one round of sorting looks at.
const KEY_LEN: usize = 11;
/// LMS suffixes that agree this far are left tied.
const DEPTH: usize = 64;
/// The bits of a keyed LMS suffix that hold its position.
const POSITION: u128 = u32::MAX as u128;

pub(super) struct Sorted {
    /// How many LMS suffixes start with each byte.
    pub(super) lms_counts: [usize; 256],
    pub(super) has_ties: bool,
    /// How many keys were fetched.
    pub(super) keys: usize,
}

/// Puts the LMS suffixes at the front of `rows`.
pub(super) fn sort(text: &[u8], rows: &mut [u32]) -> Sorted {
    // A table for two bytes would take longer to clear than a short text takes to sort.
    let depth = if text.len() < 1 << 17 { 1 } else { 2 };
    let unused_bits = 16 - 8 * depth;
    let bucket =
        |at: usize| usize::from(u16::from_be_bytes([text[at], text[at + 1]])) >> unused_bits;
    let mut starts = vec![0_u32; (1 << (8 * depth)) + 1];
    for_each_lms_suffix(text, |at| starts[bucket(at)] += 1);
    let mut end = 0;
    for start in &mut starts {
        end += *start;
        *start = end;
    }
    for_each_lms_suffix(text, |at| {
        let start = &mut starts[bucket(at)];
        *start -= 1;
        rows[*start as usize] = at as u32;
    });

    let sorted = Sorted { lms_counts: [0; 256], has_ties: false, keys: 0 };
    let mut sorter = Sorter { text, rows, keyed: Vec::new(), pending: Vec::new(), sorted };
    for (bucket, edges) in starts.windows(2).enumerate() {
        let rows = edges[0] as usize..edges[1] as usize;
        sorter.sorted.lms_counts[bucket << unused_bits >> 8] += rows.len();
        if rows.len() > 1 {
            sorter.sort(rows, depth);
        }
    }
    sorter.sorted
}

/// LMS suffixes that are in order as far as their first `depth` bytes.
struct Span {
    rows: Range<usize>,
    depth: usize,
    /// The depth at which to try to stop.
    limit: usize,
    /// The keys of the rows before this one have been asked for.
    asked: usize,
}

impl Span {
    /// Takes the next rows that agree off the front.
    #[inline(always)]
    fn next_group(&mut self, text: &[u8], rows: &[u32]) -> Option<Range<usize>> {
        let Range { start, end } = self.rows;
        let second = start + rows[start..end].iter().position(|row| row & AS_BEFORE != 0)?;
        let after =
            second + rows[second..end].iter().take_while(|&row| row & AS_BEFORE != 0).count();
        self.rows.start = after;
        // Most groups are too small to keep the memory busy on their own.
        let ahead = end.min(after + AHEAD);
        for &row in &rows[self.asked.max(after)..ahead] {
            prefetch_key(text, position(row) + self.depth);
        }
        self.asked = ahead;
        Some(second - 1..after)
    }
}

struct Sorter<'a> {
    text: &'a [u8],
    rows: &'a mut [u32],
    keyed: Vec<u128>,
    /// A stack, so that a group is split further while its bytes are still in the cache.
    pending: Vec<Span>,
    sorted: Sorted,
}

impl Sorter<'_> {
    /// Sorts a bucket, whose LMS suffixes agree in their first `depth` bytes.
    fn sort(&mut self, bucket: Range<usize>, depth: usize) {
        self.split(bucket, depth, DEPTH);
        while let Some(span) = self.pending.last_mut() {
            let (group, depth, limit) =
                (span.next_group(self.text, self.rows), span.depth, span.limit);
            if group.is_none() || span.rows.is_empty() {
                self.pending.pop();
            }
            let Some(group) = group else { continue };
            if depth < limit {
                self.split(group, depth, limit);
            } else if holds_lms_substring(&self.text[self.rows[group.start] as usize..][..depth]) {
                self.rows[group].iter_mut().for_each(|row| *row |= TIED);
                self.sorted.has_ties = true;
            } else {
                self.split(group, depth, 2 * limit);
            }
        }
    }

    /// Orders a group by its next key, and leaves what still agrees for later.
    #[inline(always)]
    fn split(&mut self, group: Range<usize>, depth: usize, limit: usize) {
        let text = self.text;
        let rows = &mut self.rows[group.clone()];
        let key = |row: u32| key(text, position(row) + depth);
        self.sorted.keys += rows.len();
        let (mut previous, mut marks) = (u128::MAX, 0);
        let mut marked = |keyed: u128| {
            let mark = u32::from(keyed ^ previous <= POSITION) * AS_BEFORE;
            (previous, marks) = (keyed, marks | mark);
            keyed as u32 & !AS_BEFORE | mark
        };

        // Keys kept at hand may take one byte for each of the text.
        if rows.len() > (text.len() / size_of::<u128>()).max(256) {
            rows.sort_unstable_by_key(|&row| key(row));
            rows.iter_mut().for_each(|row| *row = marked(key(*row) | u128::from(*row)));
        } else {
            let keyed = scratch(&mut self.keyed, rows.len());
            for (index, keyed) in keyed.iter_mut().enumerate() {
                if let Some(&ahead) = rows.get(index + AHEAD) {
                    prefetch_key(text, position(ahead) + depth);
                }
                *keyed = key(rows[index]) | u128::from(rows[index]);
            }
            match keyed {
                [a, b] => (*a, *b) = ((*a).min(*b), (*a).max(*b)),
                _ => keyed.sort_unstable_by_key(|keyed| keyed | POSITION),
            }
            rows.iter_mut().zip(keyed).for_each(|(row, keyed)| *row = marked(*keyed));
        }
        if marks != 0 {
            self.pending.push(Span {
                asked: group.start,
                rows: group,
                depth: depth + KEY_LEN,
                limit,
            });
        }
    }
}

/// The LMS suffix in a row, without its marks.
#[inline(always)]
pub(super) fn position(row: u32) -> usize {
    (row & !(TIED | AS_BEFORE)) as usize
}

/// The [`KEY_LEN`] bytes at `at`, then how many of them exist, then room for a position.
#[inline(always)]
fn key(text: &[u8], at: usize) -> u128 {
    #[cold]
    fn padded(rest: &[u8]) -> [u8; 16] {
        core::array::from_fn(|at| *rest.get(at).unwrap_or(&0))
    }
    let rest = &text[at..];
    let (bytes, len) = match rest.first_chunk() {
        Some(&bytes) => (bytes, KEY_LEN),
        None => (padded(rest), rest.len().min(KEY_LEN)),
    };
    u128::from_be_bytes(bytes) & !(u128::MAX >> (8 * KEY_LEN)) | (len as u128) << 32
}

#[inline(always)]
fn prefetch_key(text: &[u8], at: usize) {
    prefetch(text, at);
    prefetch(text, at + size_of::<u128>() - 1);
}

/// Whether the bytes fall and then rise, so that all suffixes that start with them have the same
/// LMS substring.
fn holds_lms_substring(bytes: &[u8]) -> bool {
    bytes.windows(2).skip_while(|pair| pair[0] <= pair[1]).any(|pair| pair[0] < pair[1])
}
