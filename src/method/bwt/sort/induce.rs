//! Induced sorting: from the LMS suffixes in order to every suffix in order.

use crate::cpu::prefetch;
use core::hint::select_unpredictable;

/// Marks a row whose suffix follows an S-type one. An empty row is 0, like suffix 0, which follows
/// nothing and so induces nothing either.
const AFTER_S_TYPE: u32 = 1 << 31;

/// A byte, or the name of an LMS substring.
pub(super) trait Letter: Copy + Ord + Into<u32> {}

impl Letter for u8 {}
impl Letter for u32 {}

/// Visits the LMS suffixes from the last to the first.
#[inline(always)]
pub(super) fn for_each_lms_suffix<L: Letter>(text: &[L], mut visit: impl FnMut(usize)) {
    // Bit 0 stands for the last of 64 places. The S type starts at a letter lower than the next and
    // spreads back through equal ones just as a carry does, so one addition classifies them all.
    let mut next_is_s_type = false;
    for from in (0..text.len() - 1).step_by(64).rev() {
        let (mut lower, mut no_higher) = ([0; 64], [0; 64]);
        let pairs = text[from..].iter().zip(&text[from + 1..]);
        for ((lower, no_higher), (letter, next)) in lower.iter_mut().zip(&mut no_higher).zip(pairs)
        {
            (*lower, *no_higher) = (u8::from(letter < next), u8::from(letter <= next));
        }
        let (lower, no_higher) = (pack_backwards(&lower), pack_backwards(&no_higher));
        let carries = no_higher.wrapping_add(lower).wrapping_add(next_is_s_type.into());
        let before_s_type = carries ^ no_higher ^ lower;
        let s_type = lower | (no_higher & before_s_type);
        let mut before_lms = before_s_type & !s_type;
        while before_lms != 0 {
            visit(from + 64 - before_lms.trailing_zeros() as usize);
            before_lms &= before_lms - 1;
        }
        next_is_s_type = s_type >> 63 != 0;
    }
}

/// Turns flags of 0 or 1 into bits, the first flag highest.
#[inline(always)]
fn pack_backwards(flags: &[u8; 64]) -> u64 {
    let pack =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x8040_2010_0804_0201) >> 56;
    flags.as_chunks().0.iter().fold(0, |bits, eight| bits << 8 | pack(eight))
}

/// What a pair of sweeps leaves in the rows.
pub(super) trait Goal {
    /// For the suffix at `at`, once it has induced the one that starts with `before`.
    fn spent(at: u32, before: u32) -> u32;

    /// For an LMS suffix, which induces nothing on the way down.
    #[inline(always)]
    fn lms_suffix(at: u32, _before: u32) -> u32 {
        at
    }

    #[inline(always)]
    fn placed(&mut self, _at: u32, _row: u32) {}
}

/// The rows that a sweep takes at once.
///
/// Row by row, a sweep would mispredict which rows induce and wait for each letter in turn. So it
/// first lists a batch's rows that induce, without a branch, then fetches all their letters, and
/// only then places suffixes. One that lands inside the batch cuts the batch short.
struct Batch {
    rows: [u32; Self::MOST],
    /// The suffix that each row induces.
    suffixes: [u32; Self::MOST],
    /// That suffix's first letter, and the one before it.
    letters: [[u32; 2]; Self::MOST],
}

impl Batch {
    const MOST: usize = 256;
    const EMPTY: Self =
        Self { rows: [0; Self::MOST], suffixes: [0; Self::MOST], letters: [[0; 2]; Self::MOST] };

    /// Twice the last batch's progress, so that cut batches waste only a share of the time.
    fn len_after(progress: usize) -> usize {
        (2 * progress).min(Self::MOST)
    }

    /// Lists each of `entries` that `induces`, and counts them.
    #[inline(always)]
    fn load<L: Letter>(
        &mut self,
        text: &[L],
        entries: impl Iterator<Item = (usize, u32)>,
        induces: impl Fn(u32) -> bool,
    ) -> usize {
        let mut len = 0;
        for (row, entry) in entries {
            self.rows[len % Self::MOST] = row as u32;
            self.suffixes[len % Self::MOST] = (entry & !AFTER_S_TYPE).wrapping_sub(1);
            len += usize::from(induces(entry));
        }
        // A prefetch, unlike a load, does not hold up the processor while it misses.
        self.suffixes[..len].iter().for_each(|&at| prefetch(text, at as usize));
        for (letters, &at) in self.letters.iter_mut().zip(&self.suffixes[..len]) {
            *letters = [text[at as usize].into(), text[at.saturating_sub(1) as usize].into()];
        }
        len
    }

    /// The row, the induced suffix and its letters, for the first `len` that were listed.
    #[inline(always)]
    fn items(&self, len: usize) -> impl Iterator<Item = (usize, u32, [u32; 2])> {
        let listed = self.rows[..len].iter().zip(&self.suffixes).zip(&self.letters);
        listed.map(|((&row, &at), &letters)| (row as usize, at, letters))
    }
}

/// Places each L-type suffix at the head of its bucket, when the sweep meets the next suffix.
pub(super) fn induce_l_type<L: Letter, G: Goal>(
    text: &[L],
    rows: &mut [u32],
    heads: &mut [u32],
    goal: &mut G,
) {
    let mut place = |rows: &mut [u32], at: u32, [letter, before]: [u32; 2]| {
        let row = heads[letter as usize];
        heads[letter as usize] += 1;
        rows[row as usize] = at | (u32::from(before < letter) * AFTER_S_TYPE);
        goal.placed(at, row);
        row as usize
    };
    // The empty suffix comes before all rows.
    let last = text.len() - 1;
    place(rows, last as u32, [text[last].into(), text[last.saturating_sub(1)].into()]);

    let mut batch = Batch::EMPTY;
    let (mut start, mut len) = (0, 1);
    while start < rows.len() {
        let mut end = rows.len().min(start + len);
        let entries = (start..end).zip(rows[start..end].iter().copied());
        let listed = batch.load(text, entries, |entry| entry as i32 > 0);
        for (row, at, letters) in batch.items(listed) {
            if row >= end {
                break;
            }
            rows[row] = G::spent(at + 1, letters[0]);
            end = end.min(place(rows, at, letters));
        }
        (start, len) = (end, Batch::len_after(end - start));
    }
}

/// Places each S-type suffix at the tail of its bucket, when the sweep meets the next suffix.
pub(super) fn induce_s_type<L: Letter, G: Goal>(
    text: &[L],
    rows: &mut [u32],
    tails: &mut [u32],
    goal: &mut G,
) {
    let mut batch = Batch::EMPTY;
    let (mut end, mut len) = (rows.len(), 1);
    while end > 0 {
        let mut start = end.saturating_sub(len);
        let entries = (start..end).zip(rows[start..end].iter().copied()).rev();
        let listed = batch.load(text, entries, |entry| entry & AFTER_S_TYPE != 0);
        for (row, at, [letter, before]) in batch.items(listed) {
            if row < start {
                break;
            }
            rows[row] = G::spent(at + 1, letter);
            tails[letter as usize] -= 1;
            let tail = tails[letter as usize];
            let after_s_type = (before <= letter) & (at > 0);
            rows[tail as usize] =
                select_unpredictable(after_s_type, at | AFTER_S_TYPE, G::lms_suffix(at, before));
            goal.placed(at, tail);
            start = start.max(tail as usize + 1);
        }
        (end, len) = (start, Batch::len_after(end - start));
    }
}
