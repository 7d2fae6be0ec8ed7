//! Runs of numbers from all over a segment, and what they would cost.

use crate::cpu::Cpu;
use crate::method::number_type::NumberType;
use crate::method::numbers::cells::Cells;
use crate::method::numbers::differences::{Lags, subtract};
use crate::method::numbers::holes::Missing;
use crate::method::numbers::planes::move_sign;
use crate::method::numbers::word::{Word, load, typical};
use crate::stats::{FRACTION_BITS, log2};
use alloc::{vec, vec::Vec};

const MAX_ORDER: usize = 7;

/// A sample's entropy falls short of its source's by about 0.72 bits for each distinct symbol.
const UNSEEN: u64 = (72 << FRACTION_BITS) / 100;

/// About the bits of a table for each symbol, and of all other fields of a list or a plane.
const SYMBOL_BITS: u64 = 6;
const LIST_BITS: u64 = 48;

/// How a sample is spread.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    runs: usize,
    /// The numbers at the start of each run that only serve to predict the others.
    lead: usize,
    /// With the lead.
    run_len: usize,
    /// How many numbers the sample stands for.
    population: usize,
}

impl Spread {
    fn new(population: usize, runs: usize, priced: usize, stride: usize) -> Self {
        let lead = (MAX_ORDER * stride).min(64.max(2 * stride)) + 1;
        match runs * (lead + priced) < population {
            true => Self { runs, lead, run_len: lead + priced, population },
            false => Self { runs: 1, lead: 0, run_len: population, population },
        }
    }

    /// Where each run starts.
    fn starts(self) -> impl Iterator<Item = usize> {
        let spacing = self.population / self.runs;
        let slack = (spacing - self.run_len) as u64;
        // Uneven steps keep the runs from all falling on one column of a grid. They are shares of
        // the slack, so that each reading of a block samples the same places.
        let skipped =
            move |run: usize| ((run as u64 + 1) * 40_503 % 65_536 * slack / 65_536) as usize;
        (0..self.runs).map(move |run| run * spacing + skipped(run))
    }
}

/// Differences, and the rate of what they leave.
#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Prediction {
    pub(in super::super) lags: Lags,
    pub(in super::super) rate: u64,
}

#[derive(Clone)]
pub(in super::super) struct Sample<W> {
    pub(super) cpu: Cpu,
    /// The runs, end to end. There is at least one word.
    pub(in super::super) words: Vec<W>,
    spread: Spread,
    pub(super) stride: usize,
}

impl<W: Word> Sample<W> {
    /// A large sample, to settle how `numbers` are coded.
    pub(in super::super) fn of(cpu: Cpu, numbers: &[W], stride: usize) -> Self {
        let spread = Spread::new(numbers.len(), (numbers.len() / 1024).clamp(8, 48), 32, stride);
        let mut words = Vec::with_capacity(spread.runs * spread.run_len);
        spread.starts().for_each(|at| words.extend_from_slice(&numbers[at..][..spread.run_len]));
        Self { cpu, words, spread, stride }
    }

    /// A small sample, to tell one type from another. There is a number at `phase`.
    pub(super) fn of_bytes(
        cpu: Cpu,
        content: &[u8],
        number_type: NumberType,
        phase: usize,
        stride: usize,
    ) -> Self {
        let size = number_type.size();
        let spread = Spread::new((content.len() - phase) / size, 12, (256 / size).min(96), stride);
        let mut words = vec![W::ZERO; spread.runs * spread.run_len];
        for (at, run) in spread.starts().zip(words.chunks_mut(spread.run_len)) {
            load(cpu, number_type, &content[phase + at * size..][..run.len() * size], run);
        }
        Self { cpu, words, spread, stride }
    }

    pub(super) fn population(&self) -> usize {
        self.spread.population
    }

    /// Each run, without its lead.
    pub(super) fn runs(&self) -> impl Iterator<Item = &[W]> {
        self.words.chunks(self.spread.run_len).map(|run| &run[self.spread.lead..])
    }

    /// Replaces each hole by a neighbour, and gives about the rate of listing them.
    pub(super) fn fill_holes(&mut self, missing: Missing<W>) -> u64 {
        let mut present = self.words.iter().copied().filter(|&word| !missing.includes(word));
        let Some(mut previous) = present.next() else { return 0 };
        let mut stretches = 0;
        let mut was_hole = false;
        for word in &mut self.words {
            let is_hole = missing.includes(*word);
            stretches += u64::from(is_hole && !was_hole);
            *word = if is_hole { previous } else { *word };
            (previous, was_hole) = (*word, is_hole);
        }
        (stretches << (FRACTION_BITS + 2)) / self.words.len() as u64
    }

    /// The rate of symbols with these counts, of which `raw_bits` gives the bits that follow each.
    #[inline(always)]
    fn rate_of(&self, counts: &[u32], raw_bits: impl Fn(usize) -> u32) -> u64 {
        let Spread { runs, lead, run_len, population } = self.spread;
        let total = runs * (run_len - lead);
        let log_total = log2(total as u32);
        // A sample is too short for these sums to overflow.
        let (mut sum, mut distinct, mut once, mut twice) = (0, 0, 0, 0);
        for (symbol, &count) in counts.iter().enumerate() {
            let each = log_total.wrapping_sub(log2(count)) + (raw_bits(symbol) << FRACTION_BITS);
            sum += count.wrapping_mul(each);
            distinct += u32::from(count > 0);
            (once, twice) = (once + u32::from(count == 1), twice + u32::from(count == 2));
        }
        let others = u64::from(distinct - 1);
        // Where symbols come once and seldom twice, most have not been seen at all.
        let lonely = u64::from(once.saturating_sub(2 * twice)) << (FRACTION_BITS + 1);
        let unseen = if total < population { others * UNSEEN + lonely } else { 0 };
        let fields = (LIST_BITS + others * SYMBOL_BITS) << FRACTION_BITS;
        (u64::from(sum) + unseen) / total as u64 + fields / population as u64
    }

    /// The rate of these very words in bins.
    pub(super) fn rate(&self) -> u64 {
        const PRECISION: u32 = 4;
        let cells = const { Cells::new(W::BITS, PRECISION) };
        let center = typical(&self.words);
        let mut counts = [0; Cells::new(u64::BITS, PRECISION).len()];
        self.cpu.vectorize(
            #[inline(always)]
            || {
                for run in self.runs() {
                    for word in run {
                        counts[cells.of(word.minus(center).signed())] += 1;
                    }
                }
                self.rate_of(&counts[..cells.len()], |cell| cells.bits(cell))
            },
        )
    }

    /// The rate of these words as planes, which is `u64::MAX` for a type that has none.
    pub(in super::super) fn planes_rate(&self, number_type: NumberType) -> u64 {
        if number_type.size() != size_of::<W>() {
            return u64::MAX;
        }
        let mut planes = [[0; 256]; 8];
        let planes = &mut planes[..size_of::<W>()];
        self.cpu.vectorize(
            #[inline(always)]
            || {
                for &word in self.runs().flatten() {
                    let word = if number_type.is_float() { move_sign(word) } else { word };
                    for (counts, byte) in planes.iter_mut().zip(word.unsigned().to_le_bytes()) {
                        counts[usize::from(byte)] += 1;
                    }
                }
                let mut rate = 0;
                for counts in planes {
                    rate += self.rate_of(counts, |_| 0).min(8 << FRACTION_BITS);
                }
                rate
            },
        )
    }

    /// Tries each order of differences, between neighbours and within channels.
    pub(in super::super) fn best_prediction(&self) -> Prediction {
        let plain = Prediction { lags: Lags::default(), rate: self.rate() };
        let (neighbours, _) = self.deepen(plain, 1, MAX_ORDER);
        if self.stride == 1 {
            return neighbours;
        }
        let most = if self.spread.lead == 0 { 2 } else { self.spread.lead / self.stride };
        let (mut channels, left) = self.deepen(plain, self.stride, most);
        if channels.rate < plain.rate {
            // Channels often move together, as the colours of a pixel do.
            channels = left.deepen(channels, 1, 1).0;
        }
        if channels.rate < neighbours.rate { channels } else { neighbours }
    }

    /// Adds up to `most` differences at `lag` to `best`, which these words are left by, while each
    /// pays. Gives what is left then too.
    fn deepen(&self, mut best: Prediction, lag: usize, most: usize) -> (Prediction, Self) {
        let (mut left, mut next) = (self.clone(), self.clone());
        for _ in 0..most {
            subtract(self.cpu, &left.words, lag, &mut next.words);
            let lags = best.lags.then(lag, 1);
            // The first words have nothing before them, and so are outliers.
            let outliers = u64::from(lags.as_slice().iter().sum::<u32>() * W::BITS / 2);
            let rate = next.rate() + (outliers << FRACTION_BITS) / self.population() as u64;
            if rate + rate / 128 >= best.rate {
                break;
            }
            best = Prediction { lags, rate };
            core::mem::swap(&mut left, &mut next);
        }
        (best, left)
    }
}
