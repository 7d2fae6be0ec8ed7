//! Picks a segment's mapping and its differences.

use super::sample::{Prediction, Sample};
use super::{factors, scales};
use crate::method::numbers::dictionary;
use crate::method::numbers::mapping::{Conversion, Mapping};
use crate::method::numbers::word::Word;
use crate::stats::{FRACTION_BITS, log2};
use alloc::{vec, vec::Vec};

#[derive(Clone, Copy, Debug)]
pub(in super::super) struct Plan<W> {
    pub(in super::super) conversion: Conversion,
    pub(in super::super) factor: W,
    /// Of the integers.
    pub(in super::super) prediction: Prediction,
    /// With the corrections.
    pub(in super::super) rate: u64,
}

impl<W: Word> Plan<W> {
    pub(in super::super) fn choose(sample: &Sample<W>, is_float: bool) -> Self {
        let conversions =
            if is_float { scales::conversions(&sample.words) } else { vec![Conversion::Integer] };
        let mut best = Self::price(sample, conversions[0], W::wrap(1));
        let mut consider = |conversion, factor| {
            let plan = Self::price(sample, conversion, factor);
            // The earlier ones are simpler, and must not lose by chance.
            if plan.rate + plan.rate / 128 < best.rate {
                best = plan;
            }
        };
        for (index, &conversion) in conversions.iter().enumerate() {
            if index > 0 {
                consider(conversion, W::wrap(1));
            }
            // The bits of floats have no factor but their zeros.
            if !matches!(conversion, Conversion::FloatBits { .. }) {
                let mut integers = sample.clone();
                conversion.to_integers(sample.cpu, &mut integers.words);
                for factor in factors::candidates(&integers) {
                    consider(conversion, W::wrap(factor));
                }
            }
        }
        best
    }

    fn price(sample: &Sample<W>, conversion: Conversion, factor: W) -> Self {
        let (cpu, mut integers) = (sample.cpu, sample.clone());
        let mapping = Mapping::apply(cpu, conversion, factor, &mut integers.words);
        let prediction = integers.best_prediction();
        let mut rate = prediction.rate;
        if mapping.can_miss() {
            let mut corrections = sample.clone();
            if mapping.correct(cpu, &sample.words, &integers.words, &mut corrections.words) {
                rate += corrections.best_prediction().rate;
            }
        }
        Self { conversion, factor, prediction, rate }
    }
}

/// A segment's distinct numbers, and how to code them and their indices.
pub(in super::super) struct DictionaryPlan<W> {
    pub(in super::super) entries: Vec<W>,
    pub(in super::super) of_entries: Plan<W>,
    pub(in super::super) of_indices: Prediction,
    /// Of both.
    pub(in super::super) rate: u64,
}

impl<W: Word> DictionaryPlan<W> {
    /// Fills `indices`, unless `sample` shows that a dictionary is no match for `plan`, or `numbers`
    /// turn out too varied.
    pub(in super::super) fn choose(
        sample: &Sample<W>,
        plan: &Plan<W>,
        numbers: &[W],
        is_float: bool,
        indices: &mut [W],
    ) -> Option<Self> {
        if !may_suit_a_dictionary(sample, plan) {
            return None;
        }
        let entries = dictionary::build(numbers, is_float, numbers.len() / 3, indices)?;
        let of_entries = Plan::choose(&Sample::of(sample.cpu, &entries, 1), is_float);
        let of_indices = Sample::of(sample.cpu, indices, sample.stride).best_prediction();
        let rate = of_indices.rate + of_entries.rate * entries.len() as u64 / numbers.len() as u64;
        Some(Self { entries, of_entries, of_indices, rate })
    }
}

/// Whether numbers come back more often than `plan` can profit from. If its integers are all in
/// use, then two numbers are one apart about twice as often as they are equal.
fn may_suit_a_dictionary<W: Word>(sample: &Sample<W>, plan: &Plan<W>) -> bool {
    if plan.rate < 1 << (FRACTION_BITS - 1) {
        return false;
    }
    let mut integers = sample.words.clone();
    Mapping::apply(sample.cpu, plan.conversion, plan.factor, &mut integers);
    // A number that only lasts for a while is served by differences.
    integers.dedup();
    integers.sort_unstable();
    // The few commonest numbers get bins of their own anyway, and must not outvote the others.
    let copies = |same: &[W]| same.len().min(4);
    let (mut equal, mut adjacent, mut before) = (0, 0, &integers[..0]);
    for same in integers.chunk_by(|a, b| a == b) {
        equal += copies(same) * (copies(same) - 1) / 2;
        if before.first() == Some(&same[0].minus(W::wrap(1))) {
            adjacent += copies(before) * copies(same);
        }
        before = same;
    }
    equal >= 8 && 4 * equal > 3 * adjacent
}

/// About the rate of unordered indices into a dictionary, or `None` if hardly any number repeats.
pub(super) fn dictionary_rate<W: Word>(sample: &Sample<W>) -> Option<u64> {
    if count_repeats(sample.words.iter().map(|word| word.unsigned())) <= sample.words.len() / 128 {
        return None;
    }
    let runs = sample.runs().enumerate();
    let mut seen: Vec<(W, u8)> =
        runs.flat_map(|(index, run)| run.iter().map(move |&word| (word, index as u8))).collect();
    seen.sort_unstable();
    let (log_total, is_whole) = (log2(seen.len() as u32), seen.len() == sample.population());
    let mut sum = 0;
    for same in seen.chunk_by(|a, b| a.0 == b.0) {
        sum += same.len() as u64 * u64::from(log_total - log2(same.len() as u32));
        // A number that only one run has stands for the many that the sample has missed.
        if is_whole || same[0].1 == same[same.len() - 1].1 {
            sum += u64::from(W::BITS) << FRACTION_BITS;
        }
    }
    Some(sum / seen.len() as u64)
}

/// How many of `words` are zero or came before. It is far quicker than sorting, but misses some.
pub(super) fn count_repeats(words: impl Iterator<Item = u64>) -> usize {
    let mut latest = [0; 512];
    let repeats = words.filter(|&word| {
        let slot = word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - 9);
        core::mem::replace(&mut latest[slot as usize], word) == word
    });
    repeats.count()
}
