//! A dynamic block's code lengths, and their spelling in runs (section 3.2.7 of RFC 1951).

use super::alphabet::{Counts, DISTANCES, LITERALS_AND_LENGTHS, coded_bits};
use super::code::{Code, MAX_LENGTH};
use crate::bits::lsb::BitWriter;
use crate::symbol::prefix::lengths::LengthBuilder;

const RUN_SYMBOLS: usize = 19;
const MAX_RUN_CODE_LENGTH: u8 = 7;
/// The order in which the lengths of the code for lengths are sent.
const RUN_ORDER: [u8; RUN_SYMBOLS] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

const REPEAT_PREVIOUS: u8 = 16;
const FEW_ZEROS: u8 = 17;
const MANY_ZEROS: u8 = 18;
const EXTRA_BITS: [u8; RUN_SYMBOLS] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 3, 7];

pub(super) struct Table {
    pub(super) literals_and_lengths: [u8; LITERALS_AND_LENGTHS],
    pub(super) distances: [u8; DISTANCES],
    /// Each run's symbol and the value of its extra bits.
    runs: [(u8, u8); LITERALS_AND_LENGTHS + DISTANCES],
    runs_len: usize,
    run_counts: [u32; RUN_SYMBOLS],
    run_lengths: [u8; RUN_SYMBOLS],
}

impl Table {
    pub(super) fn new(counts: &Counts, builder: &mut LengthBuilder) -> Self {
        let mut literals_and_lengths = [0; LITERALS_AND_LENGTHS];
        builder.for_counts(&counts.literals_and_lengths, MAX_LENGTH, &mut literals_and_lengths);
        let distances = distance_lengths(&counts.distances, builder);
        let mut table = Self {
            literals_and_lengths,
            distances,
            runs: [(0, 0); LITERALS_AND_LENGTHS + DISTANCES],
            runs_len: 0,
            run_counts: [0; RUN_SYMBOLS],
            run_lengths: [0; RUN_SYMBOLS],
        };
        for lengths in [&literals_and_lengths[..], &distances] {
            for run in lengths[..declared(lengths)].chunk_by(u8::eq) {
                table.spell(run[0], run.len());
            }
        }
        builder.for_counts(&table.run_counts, MAX_RUN_CODE_LENGTH, &mut table.run_lengths);
        table
    }

    fn spell(&mut self, length: u8, mut count: usize) {
        if length > 0 {
            self.push(length, 0);
            count -= 1;
        }
        while count >= 3 {
            let (symbol, least, most) = match (length, count) {
                (1.., _) => (REPEAT_PREVIOUS, 3, 6),
                (0, ..11) => (FEW_ZEROS, 3, 10),
                (0, 11..) => (MANY_ZEROS, 11, 138),
            };
            let taken = count.min(most);
            self.push(symbol, (taken - least) as u8);
            count -= taken;
        }
        (0..count).for_each(|_| self.push(length, 0));
    }

    fn push(&mut self, symbol: u8, extra: u8) {
        self.runs[self.runs_len] = (symbol, extra);
        self.runs_len += 1;
        self.run_counts[usize::from(symbol)] += 1;
    }

    fn run_lengths_in_order(&self) -> [u8; RUN_SYMBOLS] {
        RUN_ORDER.map(|symbol| self.run_lengths[usize::from(symbol)])
    }

    pub(super) fn bits(&self) -> usize {
        let head = 5 + 5 + 4 + 3 * declared(&self.run_lengths_in_order());
        let runs = coded_bits(&self.run_counts, &self.run_lengths);
        head + runs + coded_bits(&self.run_counts, &EXTRA_BITS)
    }

    pub(super) fn write(&self, writer: &mut BitWriter<'_>) {
        // The end of a block has a codeword, so no count is under the least that can be sent.
        let run_lengths = self.run_lengths_in_order();
        writer.put((declared(&self.literals_and_lengths) - 257) as u64, 5);
        writer.put((declared(&self.distances) - 1) as u64, 5);
        writer.put((declared(&run_lengths) - 4) as u64, 4);
        for &length in &run_lengths[..declared(&run_lengths)] {
            writer.put(length.into(), 3);
        }
        let code = Code::new(self.run_lengths);
        for &(symbol, extra) in &self.runs[..self.runs_len] {
            code.put(symbol.into(), writer);
            writer.put(extra.into(), EXTRA_BITS[usize::from(symbol)].into());
        }
    }
}

/// How many of `lengths` are sent: all but the zeros at the end.
fn declared(lengths: &[u8]) -> usize {
    lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1)
}

/// A complete code, whatever is used of it. Windows refuses a block whose distance code is empty,
/// and some inflaters one with a lone codeword.
fn distance_lengths(counts: &[u32; DISTANCES], builder: &mut LengthBuilder) -> [u8; DISTANCES] {
    let (mut counts, mut lengths) = (*counts, [0; DISTANCES]);
    let missing = 2_usize.saturating_sub(counts.iter().filter(|&&count| count > 0).count());
    counts.iter_mut().filter(|count| **count == 0).take(missing).for_each(|count| *count = 1);
    builder.for_counts(&counts, MAX_LENGTH, &mut lengths);
    lengths
}
