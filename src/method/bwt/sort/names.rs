//! The suffix array of a text of names, in linear time (SA-IS, of Nong, Zhang and Chan).
//!
//! Inducing from unordered LMS suffixes sorts the LMS substrings, each of which runs from one LMS
//! suffix to the next. Naming those gives a text of at most half the length, whose suffixes sort
//! as the LMS suffixes do.

use super::AHEAD;
use super::induce::{Goal, for_each_lms_suffix, induce_l_type, induce_s_type};
use crate::cpu::prefetch;
use alloc::vec::Vec;

/// Fills `rows` with the suffix array of `text`, whose letters are under `alphabet`.
/// Returns the number of letters sorted at all levels.
pub(super) fn sort_suffixes(
    text: &[u32],
    alphabet: usize,
    rows: &mut [u32],
    spare: &mut [u32],
) -> usize {
    let (lms_count, work) = sort_lms_suffixes(text, alphabet, rows, spare);
    let mut buckets = Buckets::new(text, alphabet, spare);
    spread_lms_suffixes(text, rows, lms_count, buckets.tails());
    induce_l_type(text, rows, buckets.heads(), &mut Suffixes);
    induce_s_type(text, rows, buckets.tails(), &mut Suffixes);
    work
}

/// Puts the LMS suffixes in order at the front of `rows`. Returns their number, and the work.
fn sort_lms_suffixes(
    text: &[u32],
    alphabet: usize,
    rows: &mut [u32],
    spare: &mut [u32],
) -> (usize, usize) {
    let lms_count = sort_lms_substrings(text, alphabet, rows, spare);
    let (sorted, rest) = rows.split_at_mut(lms_count);
    let distinct = name_lms_substrings(text, sorted, rest);
    if distinct == lms_count {
        return (lms_count, text.len());
    }

    // The names, which count from 1 so far, close ranks in the order of the text.
    let mut kept = 0;
    for at in 0..text.len() / 2 {
        let name = rest[at];
        rest[kept] = name.wrapping_sub(1);
        kept += usize::from(name != 0);
    }
    let (names, gap) = rest.split_at_mut(lms_count);
    let spare = if gap.len() > spare.len() { gap } else { spare };
    let work = sort_suffixes(names, distinct, sorted, spare);

    let positions = names;
    for_each_lms_suffix(text, |at| {
        kept -= 1;
        positions[kept] = at as u32;
    });
    for row in sorted {
        *row = positions[*row as usize];
    }
    (lms_count, text.len() + work)
}

/// Puts the LMS substrings in order at the front of `rows`, and counts them.
fn sort_lms_substrings(
    text: &[u32],
    alphabet: usize,
    rows: &mut [u32],
    spare: &mut [u32],
) -> usize {
    let mut buckets = Buckets::new(text, alphabet, spare);
    rows.fill(0);
    let tails = buckets.tails();
    for_each_lms_suffix(text, |at| {
        let tail = &mut tails[text[at] as usize];
        *tail -= 1;
        rows[*tail as usize] = at as u32;
    });
    induce_l_type(text, rows, buckets.heads(), &mut LmsSuffixes);
    induce_s_type(text, rows, buckets.tails(), &mut LmsSuffixes);
    let mut lms_count = 0;
    for at in 0..rows.len() {
        let row = rows[at];
        rows[lms_count] = row;
        lms_count += usize::from(row != 0);
    }
    lms_count
}

/// Numbers the distinct LMS substrings from 1, and counts them. They start at least two apart, so
/// the one at `at` has `names[at / 2]` to itself; the other places get 0.
fn name_lms_substrings(text: &[u32], sorted: &[u32], names: &mut [u32]) -> usize {
    names[..text.len() / 2].fill(0);
    // Each includes the next one's first letter. The last passes the end, and equals no other.
    let mut next = text.len();
    for_each_lms_suffix(text, |at| {
        names[at / 2] = (next + 1 - at) as u32;
        next = at;
    });
    let mut distinct = 0;
    let (mut previous, mut previous_len) = (0, 0);
    for (index, &at) in sorted.iter().enumerate() {
        if let Some(&ahead) = sorted.get(index + AHEAD) {
            prefetch(text, ahead as usize);
            prefetch(names, ahead as usize / 2);
        }
        let name = &mut names[at as usize / 2];
        let (at, len) = (at as usize, *name as usize);
        distinct +=
            u32::from((len != previous_len) | !same(text, previous, at, len.min(previous_len)));
        *name = distinct;
        (previous, previous_len) = (at, len);
    }
    distinct as usize
}

/// Whether the `len` letters at `a` and at `b` all exist and agree.
#[inline(always)]
fn same(text: &[u32], a: usize, b: usize, len: usize) -> bool {
    // Most LMS substrings are short, and comparing a fixed number of letters takes no branch.
    if let (..=8, Some(a), Some(b)) =
        (len, text[a..].first_chunk::<8>(), text[b..].first_chunk::<8>())
    {
        let differs = u64::from_le_bytes(core::array::from_fn(|at| u8::from(a[at] != b[at])));
        return differs.trailing_zeros() as usize >= 8 * len;
    }
    text.get(a..a + len).is_some_and(|a| Some(a) == text.get(b..b + len))
}

/// Moves the sorted LMS suffixes from the front of `rows` to the ends of their buckets.
fn spread_lms_suffixes(text: &[u32], rows: &mut [u32], lms_count: usize, tails: &mut [u32]) {
    rows[lms_count..].fill(0);
    for index in (0..lms_count).rev() {
        prefetch(text, rows[index.saturating_sub(AHEAD)] as usize);
        let at = core::mem::take(&mut rows[index]);
        let tail = &mut tails[text[at as usize] as usize];
        *tail -= 1;
        rows[*tail as usize] = at;
    }
}

/// The LMS suffixes alone.
struct LmsSuffixes;

impl Goal for LmsSuffixes {
    #[inline(always)]
    fn spent(_: u32, _: u32) -> u32 {
        0
    }
}

/// Every suffix.
struct Suffixes;

impl Goal for Suffixes {
    #[inline(always)]
    fn spent(at: u32, _: u32) -> u32 {
        at
    }
}

/// A cursor into each letter's rows.
struct Buckets<'a> {
    text: &'a [u32],
    /// Each letter's count, or empty if there is no room to keep them.
    counts: &'a [u32],
    cursors: &'a mut [u32],
    /// The cursors, if even they find no room in the rows.
    overflow: Vec<u32>,
}

impl<'a> Buckets<'a> {
    fn new(text: &'a [u32], alphabet: usize, spare: &'a mut [u32]) -> Self {
        let Some((cursors, rest)) = spare.split_at_mut_checked(alphabet) else {
            return Self {
                text,
                counts: &[],
                cursors: &mut [],
                overflow: alloc::vec![0; alphabet],
            };
        };
        let counts = rest.get_mut(..alphabet).unwrap_or_default();
        if !counts.is_empty() {
            count_letters(text, counts);
        }
        Self { text, counts, cursors, overflow: Vec::new() }
    }

    fn heads(&mut self) -> &mut [u32] {
        self.cursors(|end, count| end - count)
    }

    fn tails(&mut self) -> &mut [u32] {
        self.cursors(|end, _| end)
    }

    fn cursors(&mut self, edge: impl Fn(u32, u32) -> u32) -> &mut [u32] {
        let cursors =
            if self.overflow.is_empty() { &mut *self.cursors } else { &mut self.overflow };
        if self.counts.is_empty() {
            count_letters(self.text, cursors);
        } else {
            cursors.copy_from_slice(self.counts);
        }
        let mut end = 0;
        for cursor in &mut *cursors {
            end += *cursor;
            *cursor = edge(end, *cursor);
        }
        cursors
    }
}

fn count_letters(text: &[u32], counts: &mut [u32]) {
    counts.fill(0);
    text.iter().for_each(|letter| counts[*letter as usize] += 1);
}
