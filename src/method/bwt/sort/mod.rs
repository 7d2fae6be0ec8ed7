//! The forward transform.
//!
//! The terms are those of SA-IS. A suffix is *S-type* if it sorts before the next one, and *L-type*
//! otherwise. An *LMS suffix* (leftmost S-type) is an S-type suffix after an L-type one. Only the
//! LMS suffixes, about a third of all, are really sorted. Then one sweep up the rows induces the
//! order of the L-type suffixes, and one down that of the S-type ones.
//!
//! Cache misses decide the speed. Sorting the LMS suffixes by their first bytes takes about one
//! miss each, a tenth of what a linear-time algorithm takes, and settles nearly all of them in
//! ordinary content. The linear-time algorithm gets only the ties, so long repeats stay cheap too.

mod induce;
mod names;
mod prefixes;
#[cfg(test)]
mod tests;
mod ties;

use crate::cpu::Cpu;
use crate::stats::count_bytes;
use induce::{Goal, induce_l_type, induce_s_type};

/// How many LMS suffixes ahead a loop over them asks for their letters.
const AHEAD: usize = 32;

/// Fills `rows`, which is as long as `text`, with the transform: the last byte, and then the byte
/// before each suffix but the whole text, in the suffixes' order. `anchors[k]` gets the row of the
/// suffix at `k << stride_bits`.
///
/// Returns a measure of the work: the number of keys and letters that were sorted.
pub(super) fn transform(
    cpu: Cpu,
    text: &[u8],
    rows: &mut [u32],
    stride_bits: u32,
    anchors: &mut [u32],
) -> usize {
    let sorted = prefixes::sort(text, rows);
    let mut lms_count: usize = sorted.lms_counts.iter().sum();
    let mut work = sorted.keys;
    if sorted.has_ties {
        work += ties::settle(text, rows, lms_count);
    }

    // The LMS suffixes move to the ends of their first bytes' buckets.
    let counts = count_bytes(cpu, text);
    let (mut heads, mut tails) = ([0; 256], [0; 256]);
    let mut end = text.len();
    for byte in (0..256).rev() {
        let (start, own) = (end - counts[byte] as usize, sorted.lms_counts[byte]);
        (heads[byte], tails[byte]) = (start as u32, end as u32);
        if start < end {
            lms_count -= own;
            rows.copy_within(lms_count..lms_count + own, end - own);
            rows[start..end - own].fill(0);
        }
        end = start;
    }

    let mut goal = Bytes { stride_bits, anchors };
    induce_l_type(text, rows, &mut heads, &mut goal);
    induce_s_type(text, rows, &mut tails, &mut goal);
    rows.copy_within(..anchors[0] as usize, 1);
    rows[0] = text[text.len() - 1].into();
    work
}

/// The byte before every suffix.
struct Bytes<'a> {
    stride_bits: u32,
    anchors: &'a mut [u32],
}

impl Goal for Bytes<'_> {
    #[inline(always)]
    fn spent(_: u32, before: u32) -> u32 {
        before
    }

    #[inline(always)]
    fn lms_suffix(_: u32, before: u32) -> u32 {
        before
    }

    #[inline(always)]
    fn placed(&mut self, at: u32, row: u32) {
        if at & ((1 << self.stride_bits) - 1) == 0 {
            self.anchors[at as usize >> self.stride_bits] = row;
        }
    }
}
