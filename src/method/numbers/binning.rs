//! Fits bins to a list of words.
//!
//! Nothing is sorted. One pass counts the words in fine cells around a typical one. The cells are
//! the leaves of a binary trie, and a subtree becomes one bin wherever its halves are too alike to
//! pay for two.

use super::bin_table::{Bins, MAX_BINS};
use super::bins;
use super::cells::Cells;
use super::raw_bits::without_gathers;
use super::wire::Writer;
use super::word::{Word, bit_len, typical};
use crate::bits::scratch;
use crate::stats::{FRACTION_BITS, log2};
use alloc::vec::Vec;

/// About the bits that a bin adds to its own table and to the entropy coder's.
const BIN_BITS: u64 = 14;

/// Neighbouring cells, and how many words are in them.
#[derive(Clone, Copy)]
struct Span {
    /// The least and the greatest word, as distances from the typical one.
    low: i64,
    high: i64,
    count: u32,
    last_cell: u32,
}

impl Span {
    fn bits(self) -> u32 {
        bit_len(self.high.abs_diff(self.low))
    }
}

/// Buffers that hold nothing from one list to the next.
#[derive(Default)]
pub(super) struct Binner {
    cell_of_word: Vec<u16>,
    /// All zero between lists.
    counts: Vec<u32>,
    symbol_of_cell: Vec<u8>,
    symbols: Vec<u8>,
    spans: Vec<Span>,
    merged: Vec<Span>,
}

impl Binner {
    /// Writes `words`, which is not empty.
    pub(super) fn write<W: Word>(&mut self, words: &[W], writer: &mut Writer<'_>) -> Option<()> {
        let center = typical(words);
        // A short list could not pay for fine bins, and must not spend its time on empty cells.
        let precision = words.len().ilog2().saturating_sub(2).clamp(3, 9).min(W::BITS - 1);
        let cells = Cells::new(W::BITS, precision);
        let cell_of_word = scratch(&mut self.cell_of_word, words.len());
        let counts = scratch(&mut self.counts, cells.len());
        without_gathers(
            writer.cpu,
            #[inline(always)]
            || {
                for (cell, word) in cell_of_word.iter_mut().zip(words) {
                    let found = cells.of(word.minus(center).signed());
                    counts[found] += 1;
                    *cell = found as u16;
                }
            },
        );
        self.take_spans(cells);
        self.merge_spans(words.len());

        let symbol_of_cell = scratch(&mut self.symbol_of_cell, cells.len());
        let (mut counts, mut next_cell) = ([0; MAX_BINS], 0);
        for (symbol, span) in self.spans.iter().enumerate() {
            symbol_of_cell[next_cell..=span.last_cell as usize].fill(symbol as u8);
            (counts[symbol], next_cell) = (span.count, span.last_cell as usize + 1);
        }
        let symbols = scratch(&mut self.symbols, words.len());
        for (symbol, &cell) in symbols.iter_mut().zip(&self.cell_of_word) {
            *symbol = symbol_of_cell[usize::from(cell)];
        }
        if may_hide_clusters(&self.spans, cells, words.len()) {
            tighten(&mut self.spans, words, center, symbols);
        }

        let mut bins = Bins::new();
        for span in &self.spans {
            bins.push(center.plus(W::wrap(span.low as u64)), span.bits());
        }
        bins::write(&bins, words, symbols, &counts, writer)
    }

    /// Makes a span of each cell that has words, and clears the counts.
    fn take_spans(&mut self, cells: Cells) {
        const GROUP: usize = 16;
        self.spans.clear();
        for (group, counts) in self.counts[..cells.len()].chunks_mut(GROUP).enumerate() {
            if counts.iter().fold(0, |any, count| any | count) == 0 {
                continue;
            }
            for (cell, &count) in (group * GROUP..).zip(&*counts).filter(|&(_, &count)| count > 0) {
                let (low, high) = cells.bounds(cell);
                self.spans.push(Span { low, high, count, last_cell: cell as u32 });
            }
            counts.fill(0);
        }
    }

    /// Raises the price of a bin until there are few enough.
    fn merge_spans(&mut self, total: usize) {
        let mut prices = Prices { log_total: log2(total as u32), bin: BIN_BITS << FRACTION_BITS };
        loop {
            self.merged.clear();
            merge(&self.spans, prices, &mut self.merged);
            core::mem::swap(&mut self.spans, &mut self.merged);
            if self.spans.len() <= MAX_BINS {
                return;
            }
            prices.bin += prices.bin / 2;
        }
    }
}

/// In fractions of a bit.
#[derive(Clone, Copy)]
struct Prices {
    log_total: u32,
    bin: u64,
}

impl Prices {
    fn of(self, span: Span) -> u64 {
        let each = self.log_total - log2(span.count) + (span.bits() << FRACTION_BITS);
        self.bin + u64::from(span.count) * u64::from(each)
    }
}

/// Appends the cheapest bins for `spans`. Gives their price, and how many words they have.
///
/// Each call splits at a lower bit than its caller, so the calls are at most 64 deep.
fn merge(spans: &[Span], prices: Prices, bins: &mut Vec<Span>) -> (u64, u32) {
    let (first, last) = (spans[0], spans[spans.len() - 1]);
    if spans.len() == 1 {
        bins.push(first);
        return (prices.of(first), first.count);
    }
    let shift = (first.low ^ last.low).cast_unsigned().ilog2();
    let (left, right) =
        spans.split_at(spans.partition_point(|span| span.low >> shift == first.low >> shift));
    let start = bins.len();
    let (left, right) = (merge(left, prices, bins), merge(right, prices, bins));
    let whole = Span { low: first.low, count: left.1 + right.1, ..last };
    let (apart, together) = (left.0 + right.0, prices.of(whole));
    if together <= apart {
        bins.truncate(start);
        bins.push(whole);
    }
    (together.min(apart), whole.count)
}

/// A crowded bin of one wide cell, or of two, may hold words that are far closer than its bounds.
fn may_hide_clusters(spans: &[Span], cells: Cells, total: usize) -> bool {
    let is_narrowest = |span: &&Span| {
        let cell_bits = cells.bits(span.last_cell as usize);
        cell_bits > 0 && span.bits() <= cell_bits + 1
    };
    let bits = spans.iter().filter(is_narrowest).map(|span| span.count * span.bits());
    bits.sum::<u32>() as usize > total / 64
}

/// Shrinks each span to the words that are in it.
fn tighten<W: Word>(spans: &mut [Span], words: &[W], center: W, symbols: &[u8]) {
    let mut bounds = [(i64::MAX, i64::MIN); MAX_BINS];
    for (word, &symbol) in words.iter().zip(symbols) {
        let (distance, (low, high)) =
            (word.minus(center).signed(), &mut bounds[usize::from(symbol)]);
        if distance < *low {
            *low = distance;
        }
        if distance > *high {
            *high = distance;
        }
    }
    for (span, (low, high)) in spans.iter_mut().zip(bounds) {
        let tight = Span { low, high, ..*span };
        // Ragged bounds take more room in the table.
        if span.count * (span.bits() - tight.bits()) > 2 * span.bits() {
            *span = tight;
        }
    }
}
