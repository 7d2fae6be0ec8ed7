//! Choosing from samples: first what type a block's numbers have, then how to code each segment.
//!
//! Sizes are estimated in integers, as *rates*: 4,096ths of a bit for each number.

mod factors;
mod glance;
mod plan;
mod readings;
mod rows;
mod sample;
mod scales;

pub(super) use plan::{DictionaryPlan, Plan};
pub(super) use rows::with_rows;
pub(super) use sample::Sample;

use super::holes::Missing;
use super::word::{Word, with_word};
use super::{file_header, weights};
use crate::cpu::Cpu;
use crate::method::number_type::NumberType;
use crate::stats::FRACTION_BITS;
use alloc::vec::Vec;
use glance::{Glance, Reading};
use readings::Readings;

/// Under this rate nearly all numbers are alike, and a sample says little about the others.
const SPARSE_RATE: u64 = 1 << (FRACTION_BITS - 2);

/// From this rate for each byte, numbers are mostly noise.
const NOISE_RATE: u64 = 9 << (FRACTION_BITS - 1);

/// About what one outlier adds to the rate of a small sample, for each byte.
const ONE_OUTLIER: u64 = 1 << (FRACTION_BITS - 6);

/// The rate of `count` numbers that take `len` bytes.
pub(super) fn rate_of(len: usize, count: usize) -> u64 {
    ((len as u64) << (FRACTION_BITS + 3)) / count as u64
}

/// What a block holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    pub(super) number_type: NumberType,
    /// The bytes before the first whole number.
    pub(super) phase: usize,
    /// How many channels may be interleaved.
    pub(super) stride: usize,
    /// Nothing does better than planes.
    pub(super) is_noisy: bool,
    /// For each byte of content.
    rate: u64,
}

impl Finding {
    const BYTES: Self = Self {
        number_type: NumberType::U8,
        phase: 0,
        stride: 1,
        is_noisy: true,
        rate: 8 << FRACTION_BITS,
    };

    fn looks_like_weights(self) -> bool {
        self.is_noisy && self.number_type.is_float() && self.stride == 1
    }

    fn is_wide_float(self) -> bool {
        self.number_type.is_float() && self.number_type.width >= 4
    }

    /// Whether it is smaller by more than chance would make it.
    fn clearly_beats(self, other: Self) -> bool {
        // Everyday floats are no accident. A reading that cuts across them or pairs them up may
        // look a little better in a sample, and then loses what their values have in common.
        let pairs_up = other.stride == 1 && self.number_type.width > other.number_type.width;
        let cuts_across = other.phase == 0 && self.phase > 0;
        let share = if other.is_wide_float() && (pairs_up || cuts_across) { 8 } else { 32 };
        self.rate + (self.rate / share).max(ONE_OUTLIER) < other.rate
    }

    /// About the bytes that a block of `len` bytes will take.
    pub(crate) fn coded_len(self, len: usize) -> usize {
        ((self.rate * len as u64) >> (FRACTION_BITS + 3)) as usize
    }
}

/// What `block` holds, or `None` if it is no numbers: `numbers` would then do no better than an
/// order-0 coder. Text and noise are turned down after a glance.
pub(crate) fn survey(cpu: Cpu, block: &[u8], told: Option<NumberType>) -> Option<Finding> {
    let content = &block[file_header::len(block)..];
    let glance =
        Glance::at(cpu, content).filter(|glance| told.is_some() || glance.has_pattern())?;
    let finding = best_of(cpu, content, &glance, told);
    (finding.number_type.width > 1 || !finding.is_noisy).then_some(finding)
}

/// The best way to read `content`, which may be as plain bytes.
pub(super) fn find(cpu: Cpu, content: &[u8], told: Option<NumberType>) -> Finding {
    Glance::at(cpu, content).map_or(Finding::BYTES, |glance| best_of(cpu, content, &glance, told))
}

fn best_of(cpu: Cpu, content: &[u8], glance: &Glance, told: Option<NumberType>) -> Finding {
    let mut contest = Contest { cpu, content, entered: Vec::new(), best: None };
    if let Some(told) = told {
        contest.enter(readings::of_type(glance, told));
    } else if let Some(weights) = as_short_weights(cpu, content, glance) {
        return weights;
    } else {
        let readings = Readings::rate(glance);
        contest.enter(readings.likeliest(glance));
        // Floats have shown their phase and their order by their exponents.
        if let Some(winner) = contest.best.filter(|best| !best.is_wide_float()) {
            contest.enter(readings.beside(winner.number_type));
        }
    }
    let bytes = Sample::<u8>::of_bytes(cpu, content, NumberType::U8, 0, 1);
    let bytes = Finding { rate: bytes.planes_rate(NumberType::U8), ..Finding::BYTES };
    let beats_bytes = |best: &Finding| best.rate + best.rate / 64 < bytes.rate.max(SPARSE_RATE);
    contest.best.filter(beats_bytes).unwrap_or(bytes)
}

/// Aligned `bf16` weights are coded so fast that rating the other readings would slow them.
fn as_short_weights(cpu: Cpu, content: &[u8], glance: &Glance) -> Option<Finding> {
    if !weights::may_suit(content.as_chunks().0, false) {
        return None;
    }
    let aligned = glance.rate_phases(NumberType::I16)[0].reading;
    let is_likely = aligned.number_type.is_float() && aligned.stride == 1;
    is_likely.then(|| assess::<u16>(cpu, content, aligned)).filter(|it| it.looks_like_weights())
}

/// The best of the readings that have been priced.
struct Contest<'a> {
    cpu: Cpu,
    content: &'a [u8],
    entered: Vec<Reading>,
    best: Option<Finding>,
}

impl Contest<'_> {
    fn enter(&mut self, readings: Vec<Reading>) {
        for reading in readings {
            // Weights would spend more time on the other readings than on being coded.
            let is_settled =
                self.entered.len() == 1 && self.best.is_some_and(Finding::looks_like_weights);
            if is_settled || self.entered.contains(&reading) {
                continue;
            }
            self.entered.push(reading);
            let found =
                with_word!(reading.number_type, W => assess::<W>(self.cpu, self.content, reading));
            // The likelier readings come first.
            if self.best.is_none_or(|best| found.clearly_beats(best)) {
                self.best = Some(found);
            }
        }
    }
}

/// Prices one reading on a small sample.
fn assess<W: Word>(cpu: Cpu, content: &[u8], reading: Reading) -> Finding {
    let Reading { number_type, phase, stride } = reading;
    let mut sample = Sample::<W>::of_bytes(cpu, content, number_type, phase, stride);
    let planes_rate = sample.planes_rate(number_type);
    let missing = Missing::find(cpu, &sample.words, number_type.is_float());
    let holes_rate = sample.fill_holes(missing);
    let mapped_rate = Plan::choose(&sample, number_type.is_float()).rate + holes_rate;
    // Narrow numbers repeat by chance.
    let repeats = (W::BITS > 16).then(|| plan::dictionary_rate(&sample)).flatten();
    let width = u64::from(number_type.width);
    // A lower rate hints at an order that this sample is too small to show, such as rows.
    let least_noise = if width == 1 { SPARSE_RATE } else { width * NOISE_RATE };
    let is_noisy =
        repeats.is_none() && (least_noise..=mapped_rate + mapped_rate / 64).contains(&planes_rate);
    let rate = planes_rate.min(mapped_rate).min(repeats.unwrap_or(u64::MAX));
    Finding { number_type, phase, stride, is_noisy, rate: rate / width }
}
