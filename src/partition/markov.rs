//! Iombo's predictive partitioning.
//!
//! At each tenth of a window, the rest is predicted from the order-1 counts so far. With `N` bytes
//! left, `n` of them in the open block at entropy `H1`, and a prediction at entropy `Happrox`, the
//! block ends if `n H1 <= N Happrox - (N - n) log2(N - n)`.
//!
//! The prediction is as long as the whole window less the open block, which is `N - n` only before
//! the first cut. The thesis allows other readings, but this one gives the blocks of its table 6.1.

use super::Block;
use crate::cpu::Cpu;
use crate::stats::{ByteCounts, count_bytes, precise_log2};
use alloc::{boxed::Box, vec::Vec};

/// The rule needs a length, so each window of this much content stands for a file.
pub(super) const WINDOW: usize = 1 << 20;

/// The rule is tested between this many equal steps.
pub(super) const STEPS: usize = 10;

pub(super) fn cut(cpu: Cpu, content: &[u8], code: &mut dyn FnMut(Block<'_>)) {
    let mut emit = |start: usize, end: usize| {
        code(Block { after_cut: start > 0, ..Block::new(&content[start..end]) });
    };
    let step = content.len() / STEPS;
    let mut predictor = Predictor::new();
    let (mut open_start, mut open, mut seen) = (0, [0; 256], [0; 256]);
    for end in (1..STEPS).map(|steps| steps * step).filter(|&end| end > 0) {
        predictor.count_pairs(&content[(end - step).saturating_sub(1)..end]);
        for (byte, count) in count_bytes(cpu, &content[end - step..end]).into_iter().enumerate() {
            open[byte] += count;
            seen[byte] += count;
        }
        let commonest = (0..=u8::MAX).rev().max_by_key(|&byte| seen[usize::from(byte)]);
        let predicted_len = content.len() - (end - open_start);
        let predicted = predictor.predict(commonest.expect("there are bytes"), predicted_len);

        // Both sides are multiplied by the prediction's length, which leaves no division.
        let (left, ahead) = (content.len() - open_start, content.len() - end);
        let cost = information(&open) + times_log(ahead as u32);
        if cost * predicted_len as u128 <= left as u128 * information(&predicted) {
            emit(open_start, end);
            (open_start, open) = (end, [0; 256]);
        }
    }
    emit(open_start, content.len());
}

/// `count * log2(count)` in fixed point.
fn times_log(count: u32) -> u128 {
    if count < 2 { 0 } else { u128::from(count) * u128::from(precise_log2(count.into())) }
}

/// The entropy times the total, in fixed point.
fn information(counts: &ByteCounts) -> u128 {
    times_log(counts.iter().sum()) - counts.iter().copied().map(times_log).sum::<u128>()
}

/// The transition counts, with a row for each byte that has needed one.
struct Predictor {
    rows: Vec<Option<Box<Row>>>,
}

impl Predictor {
    fn new() -> Self {
        Self { rows: (0..256).map(|_| None).collect() }
    }

    fn row(&mut self, byte: u8) -> &mut Row {
        self.rows[usize::from(byte)].get_or_insert_with(|| Box::new(Row::EMPTY))
    }

    fn count_pairs(&mut self, bytes: &[u8]) {
        for pair in bytes.windows(2) {
            let row = self.row(pair[0]);
            row.counts[usize::from(pair[1])] += 1;
            row.takes_left = 0;
        }
    }

    /// The histogram of the `len` bytes that are likeliest to follow `byte`, each in turn.
    fn predict(&mut self, mut byte: u8, len: usize) -> ByteCounts {
        let mut counts = [0; 256];
        for _ in 0..len {
            byte = self.row(byte).take_largest();
            counts[usize::from(byte)] += 1;
        }
        counts
    }
}

/// Taking one from the largest count again and again goes round the bytes that tie for it, until
/// they come down to the next count. So the row is searched only then, not for every byte.
struct Row {
    counts: [i32; 256],
    /// The bytes that tie, in order.
    leaders: [u8; 256],
    leader_count: u16,
    turn: u16,
    takes_left: u32,
}

impl Row {
    const EMPTY: Self =
        Self { counts: [0; 256], leaders: [0; 256], leader_count: 0, turn: 0, takes_left: 0 };

    /// Takes one from the largest count, the lowest byte's on a tie, for good and even below zero.
    #[inline]
    fn take_largest(&mut self) -> u8 {
        if self.takes_left == 0 {
            self.find_leaders();
        }
        let byte = self.leaders[usize::from(self.turn as u8)];
        self.counts[usize::from(byte)] -= 1;
        self.takes_left -= 1;
        self.turn = if self.turn + 1 == self.leader_count { 0 } else { self.turn + 1 };
        byte
    }

    fn find_leaders(&mut self) {
        let largest = self.counts.into_iter().fold(i32::MIN, i32::max);
        let below = |count| if count < largest { count } else { i32::MIN };
        let next = self.counts.into_iter().map(below).fold(i32::MIN, i32::max);
        (self.leader_count, self.turn) = (0, 0);
        for byte in (0..=u8::MAX).filter(|&byte| self.counts[usize::from(byte)] == largest) {
            self.leaders[usize::from(self.leader_count)] = byte;
            self.leader_count += 1;
        }
        self.takes_left = largest.abs_diff(next).saturating_mul(self.leader_count.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{stats, test_data};
    use alloc::vec;

    /// The rule as the thesis states it: floating point, and a search for every predicted byte.
    fn plain_block_ends(content: &[u8]) -> Vec<usize> {
        let first_largest = |row: &[i64]| (0..256).rev().max_by_key(|&byte| row[byte]).unwrap();
        let (mut pairs, mut seen) = (vec![[0; 256]; 256], [0; 256]);
        let (mut ends, step) = (vec![], content.len() / 10);
        for (end, &byte) in (1..=9 * step).zip(content) {
            seen[usize::from(byte)] += 1;
            if end > 1 {
                pairs[usize::from(content[end - 2])][usize::from(byte)] += 1;
            }
            if end % step != 0 {
                continue;
            }
            let open = &content[ends.last().copied().unwrap_or(0)..end];
            let (mut last, mut predicted) = (first_largest(&seen), [0; 256]);
            for _ in open.len()..content.len() {
                let next = first_largest(&pairs[last]);
                pairs[last][next] -= 1;
                predicted[next] += 1;
                last = next;
            }
            let (n, ahead) = (open.len() as f64, (content.len() - end) as f64);
            let promised = (n + ahead) * stats::entropy(&predicted) - ahead * ahead.log2();
            if n * stats::entropy(&stats::histogram(open)) <= promised {
                ends.push(end);
            }
        }
        ends.push(content.len());
        ends
    }

    #[test]
    fn the_cuts_are_those_of_the_plain_rule() {
        let mut cuts = 0;
        for len in [1, 9, 10, 19, 101, 997, 4_321] {
            for (name, content) in test_data::samples(len) {
                let (mut ends, mut end) = (vec![], 0);
                cut(Cpu::best(), &content, &mut |block| {
                    assert_eq!(block.after_cut, end > 0);
                    end += block.bytes.len();
                    ends.push(end);
                });
                assert_eq!(ends, plain_block_ends(&content), "{len} bytes of {name}");
                cuts += ends.len() - 1;
            }
        }
        assert!(cuts > 20, "only {cuts} cuts were compared");
    }
}
