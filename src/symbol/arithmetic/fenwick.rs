//! Counts with running sums in logarithmic time.
//!
//! The usual loops over a Fenwick tree take a number of turns that depends on the symbol, which
//! the processor cannot predict. These walk every level, with no branch on the data.

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;

#[derive(Clone, Debug)]
pub(super) struct Fenwick {
    counts: Vec<u32>,
    /// Entry `i` sums the counts before symbol `i`, as many as the lowest bit of `i` says. The
    /// length is a power of two.
    sums: Vec<u32>,
    total: u32,
}

impl Fenwick {
    pub(super) fn new(counts: Vec<u32>) -> Self {
        let sums = alloc::vec![0; counts.len().next_power_of_two()];
        let mut tree = Self { counts, sums, total: 0 };
        tree.change_all(|count| count);
        tree
    }

    pub(super) fn change_all(&mut self, change: impl Fn(u32) -> u32) {
        self.counts.iter_mut().for_each(|count| *count = change(*count));
        self.total = self.counts.iter().sum();
        self.sums.fill(0);
        for at in 1..self.sums.len() {
            self.sums[at] += self.counts.get(at - 1).unwrap_or(&0);
            let sum = self.sums[at];
            if let Some(wider) = self.sums.get_mut(at + (1 << at.trailing_zeros())) {
                *wider += sum;
            }
        }
    }

    /// Several times as fast as [`change_all`](Self::change_all), which a stream of short blocks
    /// would feel.
    pub(super) fn set_all_to_one(&mut self) {
        self.counts.fill(1);
        self.total = self.counts.len() as u32;
        for (at, sum) in (0u32..).zip(&mut self.sums) {
            *sum = at.min(self.total) - (at & at.wrapping_sub(1)).min(self.total);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.counts.len()
    }

    #[inline]
    pub(super) fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    pub(super) fn span(&self, symbol: usize) -> Option<Range<u32>> {
        let count = *self.counts.get(symbol).filter(|&&count| count > 0)?;
        let part = |(at, past): (usize, u32)| self.sums[at] & past.wrapping_neg();
        let start = path(self.sums.len(), symbol).map(part).sum();
        Some(start..start + count)
    }

    /// The symbol whose span holds `target`, or the last symbol if none does.
    #[inline]
    pub(super) fn find(&self, target: u32) -> (usize, Range<u32>) {
        let (mut symbol, mut rest) = (0, target);
        let mut stride = self.sums.len() / 2;
        while stride > 0 {
            let sum = self.sums[symbol + stride];
            let passed = (symbol + stride, rest.wrapping_sub(sum));
            (symbol, rest) = select_unpredictable(sum <= rest, passed, (symbol, rest));
            stride /= 2;
        }
        let start = target - rest;
        (symbol, start..start + self.counts.get(symbol).unwrap_or(&0))
    }

    /// Adds one to the count of `symbol`, if there is such a symbol.
    #[inline]
    pub(super) fn increment(&mut self, symbol: usize) {
        let Some(count) = self.counts.get_mut(symbol) else { return };
        *count += 1;
        self.total += 1;
        for (at, past) in path(self.sums.len(), symbol) {
            self.sums[at] += 1 - past;
        }
    }
}

/// For each level, the entry in the middle of the range that holds `symbol`, and 1 if the symbol
/// is in the upper half or else 0. The compiler would turn a `bool` into a branch.
#[inline]
fn path(len: usize, symbol: usize) -> impl Iterator<Item = (usize, u32)> {
    (0..len.trailing_zeros()).map(move |level| {
        let upper_bits = symbol >> level;
        ((upper_bits | 1) << level, upper_bits as u32 & 1)
    })
}
