//! A quick look at a block: whether it may be numbers at all, and how well each way to read it fits.

use super::plan::count_repeats;
use crate::bits::lsb::load_le;
use crate::cpu::Cpu;
use crate::method::number_type::{Kind, NumberType};
use crate::method::numbers::word::{bit_len, zigzag};
use crate::select::PERIOD;
use alloc::vec::Vec;
use core::cell::OnceCell;

/// With less content, a segment's own fields cost more than it can save.
const SHORTEST: usize = 32;

/// The longest record of interleaved channels that is looked for, in bytes.
const LONGEST_RECORD: usize = 64;

const RUNS: usize = 8;
/// The bytes of each run that are compared with later ones.
const COMPARED: usize = 96;
const RUN_LEN: usize = COMPARED + LONGEST_RECORD + 16;

/// A way to read bytes as numbers: from `phase` on, in `stride` interleaved channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) number_type: NumberType,
    pub(super) phase: usize,
    pub(super) stride: usize,
}

/// A few short runs of a block, each from a multiple of [`PERIOD`].
pub(super) struct Glance {
    cpu: Cpu,
    runs: [[u8; RUN_LEN]; RUNS],
    /// How many runs there are, and how many bytes of each are compared.
    run_count: usize,
    compared: usize,
    longest_record: usize,
    changes: OnceCell<[u32; LONGEST_RECORD + 1]>,
}

/// A reading, and what speaks for it.
#[derive(Clone, Copy)]
pub(super) struct Rated {
    pub(super) reading: Reading,
    /// About the 16ths of a bit that the differences take, in [`PERIOD`] bytes of every run.
    pub(super) cost: u32,
    /// The same without the discounts for zeros, steady steps and alignment, which can mislead.
    pub(super) plain_cost: u32,
    /// How many numbers are floats of an everyday size, if nearly all could be.
    pub(super) everyday_floats: u32,
}

/// Sums over the numbers of one reading. A *step* leads from a number to the next of its channel.
#[derive(Default)]
struct Tally {
    /// About the bits of the steps.
    step_bits: u32,
    /// The same for the changes from one step to the next.
    bend_bits: u32,
    /// The same for the steps without the top bit, which in a float is the sign.
    signless_bits: u32,
    /// How many of the steps' bits are the zeros that every number ends in.
    zero_bits: u32,
    /// As floats, how many numbers are of an everyday size, and how many are hard to believe.
    everyday: u32,
    strange: u32,
}

impl Glance {
    /// `None` if `content` is too short to be coded as numbers.
    pub(super) fn at(cpu: Cpu, content: &[u8]) -> Option<Self> {
        if content.len() < SHORTEST {
            return None;
        }
        let run_len = RUN_LEN.min(content.len());
        let longest_record = LONGEST_RECORD.min(run_len / 4 + run_len / 5).max(8);
        let compared = (run_len - longest_record - 8).min(COMPARED);
        let run_count = (content.len() / RUN_LEN).clamp(1, RUNS);
        let mut runs = [[0; RUN_LEN]; RUNS];
        let spacing = content.len() / run_count;
        for (index, run) in runs[..run_count].iter_mut().enumerate() {
            let stretch = &content[index * spacing..][..spacing];
            let skipped = (index + 1) * 40_503 % (spacing - run_len + 1);
            let skipped = skipped + calm_len(&stretch[skipped..], run_len);
            let start = (index * spacing + skipped) / PERIOD * PERIOD;
            run[..run_len].copy_from_slice(&content[start..][..run_len]);
        }
        Some(Self { cpu, runs, run_count, compared, longest_record, changes: OnceCell::new() })
    }

    /// Whether it may be numbers: it is no text, and either its bytes are more like those at some
    /// distances than at others, or its words repeat.
    pub(super) fn has_pattern(&self) -> bool {
        let runs = &self.runs[..self.run_count];
        // Samples of one byte may all be printable too, but would have no spaces or punctuation.
        let has_breaks = || runs.as_flattened().iter().any(|byte| b" \n\"".contains(byte));
        if runs.iter().all(|run| is_text(&run[..self.compared])) && has_breaks() {
            return false;
        }
        let changes = self.changes();
        let changes = &changes[1..=self.longest_record];
        let (least, most) =
            changes.iter().fold((u32::MAX, 0), |(a, b), &it| (a.min(it), b.max(it)));
        let words = runs.iter().flat_map(|run| run[..self.compared].as_chunks().0);
        // Only one byte of a weight has a pattern, and it takes a whole glance to tell that from chance.
        let contrast = most / if self.run_count == RUNS { 20 } else { 8 };
        least <= most - contrast || count_repeats(words.map(|&it| u64::from_le_bytes(it))) >= 8
    }

    /// For each distance, how much bytes differ from those that far on.
    fn changes(&self) -> &[u32; LONGEST_RECORD + 1] {
        self.changes.get_or_init(|| {
            let mut changes = [0; LONGEST_RECORD + 1];
            self.cpu.vectorize(
                #[inline(always)]
                || {
                    for (distance, change) in changes.iter_mut().enumerate().skip(1) {
                        for run in &self.runs[..self.run_count] {
                            // A length that the compiler knows makes far shorter code.
                            *change += match self.compared {
                                COMPARED => change_between(&run[..COMPARED], &run[distance..]),
                                len => change_between(&run[..len], &run[distance..]),
                            };
                        }
                    }
                },
            );
            changes
        })
    }

    /// The reading in which numbers of `width` bytes repeat the most, if many do and the `cheapest`
    /// reading is little better than noise. Hashes and other labels show in no other way.
    pub(super) fn with_most_repeats(&self, width: u8, cheapest: Rated) -> Option<Reading> {
        let cost_of_noise = (16 * 8 * PERIOD * self.run_count) as u32;
        if width < 4 || cheapest.cost <= cost_of_noise / 2 {
            return None;
        }
        let (size, runs) = (usize::from(width), &self.runs[..self.run_count]);
        let repeats = |phase: usize| {
            let places = || (phase..).step_by(size).take(self.compared / size);
            let words = runs.iter().flat_map(|run| places().map(|at| load_le(run, at)));
            count_repeats(words.map(|word| word << (64 - 8 * size)))
        };
        let phase = (0..size).rev().max_by_key(|&phase| repeats(phase))?;
        let reading =
            Reading { number_type: NumberType::new(Kind::Signed, width), phase, stride: 1 };
        (repeats(phase) >= 8).then_some(reading)
    }

    /// The number of channels at which numbers of `size` bytes are most alike.
    fn stride(&self, size: usize) -> usize {
        let change = |stride: usize| self.changes()[stride * size];
        // A multiple of the true stride does nearly as well, and must not win by chance.
        (2..=self.longest_record / size).fold(1, |best, stride| {
            if change(stride) + change(stride) / 12 < change(best) { stride } else { best }
        })
    }

    /// Rates each phase of integers of `number_type`, and takes them for floats where that fits.
    pub(super) fn rate_phases(&self, number_type: NumberType) -> Vec<Rated> {
        let stride = self.stride(number_type.size());
        let mut rated = Vec::with_capacity(16);
        self.cpu.vectorize(
            #[inline(always)]
            || {
                for phase in 0..number_type.size() {
                    rated.push(self.rate(Reading { number_type, phase, stride }));
                }
            },
        );
        rated
    }

    #[inline(always)]
    fn rate(&self, mut reading: Reading) -> Rated {
        let (size, tally) = (reading.number_type.size(), self.tally(reading));
        let may_be_floats = size % 4 == 0 && tally.strange <= tally.everyday / 8;
        let everyday_floats = if may_be_floats { tally.everyday } else { 0 };
        // Without its sign a difference is a bit longer, unless the sign was all that it had.
        let has_float_signs = size % 2 == 0 && tally.signless_bits < tally.step_bits;
        if everyday_floats > 0 || has_float_signs && size == 2 {
            reading.number_type.kind = Kind::Float;
        }

        let bits = if has_float_signs { tally.signless_bits } else { tally.step_bits };
        let scale = |bits: u32, weight: usize| {
            bits * (weight * PERIOD / size) as u32 / (self.compared / size) as u32
        };
        let plain_cost = scale(bits, 16);
        let is_steady = tally.bend_bits < bits / 4;
        let bits = if is_steady { tally.bend_bits } else { bits.saturating_sub(tally.zero_bits) };
        // Most content is aligned and little-endian, which must not lose by chance.
        let weight = if reading.phase == 0 && !reading.number_type.is_big_endian { 15 } else { 16 };
        Rated { reading, cost: scale(bits, weight), plain_cost, everyday_floats }
    }

    #[inline(always)]
    fn tally(&self, Reading { number_type, phase, stride }: Reading) -> Tally {
        let (size, is_big_endian) = (number_type.size(), number_type.is_big_endian);
        let spare_bits = 64 - 8 * size as u32;
        // At the top of 64 bits, numbers of every width wrap alike.
        let number_at = |run: &[u8; RUN_LEN], at: usize| {
            let bytes = u64::from_le_bytes(*run[at..].first_chunk().expect("a run has slack"));
            (if is_big_endian { bytes.swap_bytes() >> spare_bits } else { bytes }) << spare_bits
        };
        let bits = |step: u64| match zigzag(step as i64 >> spare_bits) {
            0 => 0,
            size => bit_len(size) + 2,
        };
        let (mut tally, mut set_bits, mut changes) = (Tally::default(), 0, 0);
        for run in &self.runs[..self.run_count] {
            let mut last_step = None;
            for at in (phase..).step_by(size).take(self.compared / size) {
                let (number, next) = (number_at(run, at), number_at(run, at + stride * size));
                let step = next.wrapping_sub(number);
                tally.step_bits += bits(step);
                tally.bend_bits += bits(step.wrapping_sub(last_step.unwrap_or(step)));
                tally.signless_bits += bits(step << 1);
                let is_everyday = is_everyday_float(number, size);
                tally.everyday += u32::from(is_everyday);
                tally.strange += u32::from(!is_everyday && !is_zero_or_nan(number, size));
                set_bits |= number | next;
                changes += u32::from(step != 0);
                last_step = Some(step);
            }
        }
        Tally { zero_bits: changes * (set_bits.trailing_zeros() - spare_bits), ..tally }
    }
}

/// Whether the float of `size` bytes at the top of `bits` is within about 12 powers of ten of 1, or
/// 19 for an `f64`.
#[inline(always)]
fn is_everyday_float(bits: u64, size: usize) -> bool {
    match size {
        8 => (bits << 1 >> 53).wrapping_sub(1023 - 64) < 128,
        _ => (bits << 1 >> 56).wrapping_sub(127 - 40) < 80,
    }
}

/// Only the usual NaN counts, since a small negative integer looks like one of the others.
#[inline(always)]
fn is_zero_or_nan(bits: u64, size: usize) -> bool {
    let nan = if size == 8 { 0xfff << 52 } else { 0x1ff << 55 };
    bits << 1 == 0 || bits << 1 == nan
}

/// Whether `bytes` are UTF-8 without control characters, but for those that their ends cut.
fn is_text(bytes: &[u8]) -> bool {
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\t' | b'\n' | b'\r');
    !bytes.iter().fold(false, |any, &byte| any | is_control(byte))
        && bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>() <= 6
}

/// A concave measure, as bits are: a few large steps must not hide many small ones.
#[inline(always)]
fn change_between(bytes: &[u8], others: &[u8]) -> u32 {
    let steps = bytes.iter().zip(others).map(|(a, b)| (a.wrapping_sub(*b) as i8).unsigned_abs());
    steps.map(|step| u16::from(4 * step.min(4) + step.min(24))).sum::<u16>().into()
}

/// How much of `bytes` to skip for a run of `run_len` that shows a change, as few in sparse numbers
/// would. It gives up after some kilobytes.
fn calm_len(bytes: &[u8], run_len: usize) -> usize {
    const STEP: usize = 2 * PERIOD;
    let starts = (0..=bytes.len() - run_len).step_by(STEP).take(256);
    let mut starts = starts.filter(|&at| at + STEP + PERIOD <= bytes.len());
    starts.find(|&at| bytes[at..][..STEP] != bytes[at + PERIOD..][..STEP]).unwrap_or(0)
}
