//! Guesses at a step that integers are multiples of, or nearly.

use super::sample::Sample;
use crate::method::numbers::word::Word;
use alloc::vec::Vec;

/// How many steps between neighbours are looked at.
const STEPS: usize = 48;

/// Factors above 1 that are worth pricing.
pub(super) fn candidates<W: Word>(sample: &Sample<W>) -> Vec<u64> {
    let pairs = sample.runs().flat_map(|run| run.windows(2));
    let all: Vec<u64> = pairs
        .map(|pair| pair[1].minus(pair[0]).signed().unsigned_abs())
        .filter(|&step| step > 0)
        .collect();
    if all.is_empty() {
        return Vec::new();
    }
    let mut steps: Vec<u64> = all.iter().copied().step_by(all.len().div_ceil(STEPS)).collect();
    let common = steps.iter().fold(0, |common, &step| gcd(step, common));
    let mut factors = alloc::vec![common, usual_divisor(&steps)];
    steps.sort_unstable();
    factors.extend(periods(&steps));
    factors.retain(|&factor| factor > 1);
    factors.sort_unstable();
    factors.dedup();
    factors
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}

/// A factor of most steps, or 1. Three in five pairs of its multiples share nothing more.
fn usual_divisor(steps: &[u64]) -> u64 {
    let pairs = steps.iter().zip(&steps[steps.len() / 2..]);
    let mut divisors: Vec<u64> = pairs.map(|(&a, &b)| gcd(a, b)).collect();
    divisors.sort_unstable();
    let usual = divisors.chunk_by(|a, b| a == b).filter(|same| same[0] > 2);
    // A small divisor turns up by chance too.
    let usual = usual.filter(|same| same.len() > if same[0] < 16 { divisors.len() / 4 } else { 1 });
    let usual = usual.max_by_key(|same| same.len() as u32 * same[0].ilog2());
    usual.map_or(1, |same| same[0])
}

/// The likely periods of a clock that jitters, from its sorted steps: their median, and the roundest
/// number near that. A difference has the jitter of two ticks, and a correction only that of one.
fn periods(steps: &[u64]) -> [u64; 2] {
    let [low, median, high] = [1, 2, 3].map(|quarter| steps[quarter * steps.len() / 4]);
    // Ticks that are dropped only lengthen steps.
    let spread = (high - low).min((median - low).saturating_mul(3));
    if spread > median / 4 {
        return [1; 2];
    }
    let rounded = (1..19).rev().map(|digits| 10_u64.pow(digits)).find_map(|unit| {
        let rounded = (median + unit / 2) / unit * unit;
        (rounded.abs_diff(median) <= spread / 2).then_some(rounded)
    });
    [median, rounded.unwrap_or(1)]
}
