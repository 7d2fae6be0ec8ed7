//! Sorts the valleys by their first bytes, and marks those that still tie.

use super::AHEAD;
use super::induce::for_each_valley;
use crate::cpu::prefetch;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// Marks a valley that shares its first bytes with another, the way to the next valley included.
pub(super) const TIED: u32 = 1 << 31;
/// Marks such a valley if it is not the first of its group.
pub(super) const AS_BEFORE: u32 = 1 << 30;

/// The bytes that one round of sorting looks at.
const KEY_LEN: usize = 11;
/// Valleys that agree this far are left tied.
const DEPTH: usize = 64;
/// How many groups ahead the sorter asks for keys.
const GROUPS_AHEAD: usize = 8;
/// The bits of a keyed valley that hold its position.
const POSITION: u128 = u32::MAX as u128;

pub(super) struct Sorted {
    /// How many valleys start with each byte.
    pub(super) valleys: [usize; 256],
    pub(super) has_ties: bool,
    /// How many keys were fetched.
    pub(super) keys: usize,
}

/// Puts the valleys at the front of `rows`.
pub(super) fn sort(text: &[u8], rows: &mut [u32]) -> Sorted {
    // A table for two bytes would take longer to clear than a short text takes to sort.
    let depth = if text.len() < 1 << 17 { 1 } else { 2 };
    let unused_bits = 16 - 8 * depth;
    let bucket =
        |at: usize| usize::from(u16::from_be_bytes([text[at], text[at + 1]])) >> unused_bits;
    let mut starts = vec![0_u32; (1 << (8 * depth)) + 1];
    for_each_valley(text, |at| starts[bucket(at)] += 1);
    let mut end = 0;
    for start in &mut starts {
        end += *start;
        *start = end;
    }
    for_each_valley(text, |at| {
        let start = &mut starts[bucket(at)];
        *start -= 1;
        rows[*start as usize] = at as u32;
    });

    let sorted = Sorted { valleys: [0; 256], has_ties: false, keys: 0 };
    let mut sorter = Sorter { text, rows, keyed: Vec::new(), pending: Vec::new(), sorted };
    for (bucket, edges) in starts.windows(2).enumerate() {
        let rows = edges[0] as usize..edges[1] as usize;
        sorter.sorted.valleys[bucket << unused_bits >> 8] += rows.len();
        if rows.len() > 1 {
            sorter.sort(Group { rows, depth, limit: DEPTH });
        }
    }
    sorter.sorted
}

/// Valleys that agree in their first `depth` bytes.
struct Group {
    rows: Range<usize>,
    depth: usize,
    /// The depth at which to try to stop.
    limit: usize,
}

struct Sorter<'a> {
    text: &'a [u8],
    rows: &'a mut [u32],
    keyed: Vec<u128>,
    /// A stack, so that a group is split further while its bytes are still in the cache.
    pending: Vec<Group>,
    sorted: Sorted,
}

impl Sorter<'_> {
    fn sort(&mut self, bucket: Group) {
        self.pending.push(bucket);
        while let Some(mut group) = self.pending.pop() {
            // Most groups are too small to keep the memory busy on their own.
            if let Some(soon) = self.pending.get(self.pending.len().wrapping_sub(GROUPS_AHEAD)) {
                for &at in self.rows[soon.rows.clone()].iter().take(AHEAD / 2) {
                    prefetch_key(self.text, at as usize + soon.depth);
                }
            }
            let rows = &mut self.rows[group.rows.clone()];
            if group.depth >= group.limit {
                if passes_a_valley(&self.text[rows[0] as usize..][..group.depth]) {
                    rows.iter_mut().for_each(|row| *row |= TIED | AS_BEFORE);
                    rows[0] &= !AS_BEFORE;
                    self.sorted.has_ties = true;
                    continue;
                }
                group.limit *= 2;
            }
            self.split(&group);
        }
    }

    /// Orders a group by its next key, and leaves what still agrees for later.
    fn split(&mut self, group: &Group) {
        let text = self.text;
        let rows = &mut self.rows[group.rows.clone()];
        let key = |at: u32| key(text, at as usize + group.depth);
        self.sorted.keys += rows.len();
        let mut start = group.rows.start;
        let mut agree = |len: usize| {
            if len > 1 {
                let depth = group.depth + KEY_LEN;
                self.pending.push(Group { rows: start..start + len, depth, limit: group.limit });
            }
            start += len;
        };

        // Keys kept at hand may take one byte for each of the text.
        if rows.len() > (text.len() / size_of::<u128>()).max(256) {
            rows.sort_unstable_by_key(|&at| key(at));
            rows.chunk_by(|&a, &b| key(a) == key(b)).for_each(|equal| agree(equal.len()));
            return;
        }
        self.keyed.clear();
        self.keyed.reserve_exact(rows.len());
        self.keyed.extend(rows.iter().enumerate().map(|(index, &at)| {
            if let Some(&ahead) = rows.get(index + AHEAD) {
                prefetch_key(text, ahead as usize + group.depth);
            }
            key(at) | u128::from(at)
        }));
        self.keyed.sort_unstable_by_key(|keyed| keyed | POSITION);
        rows.iter_mut().zip(&self.keyed).for_each(|(row, &keyed)| *row = keyed as u32);
        self.keyed.chunk_by(|a, b| a ^ b <= POSITION).for_each(|equal| agree(equal.len()));
    }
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

/// Whether the bytes fall and then rise, so that all suffixes that start with them have their
/// next valley at the same distance.
fn passes_a_valley(bytes: &[u8]) -> bool {
    bytes.windows(2).skip_while(|pair| pair[0] <= pair[1]).any(|pair| pair[0] < pair[1])
}
