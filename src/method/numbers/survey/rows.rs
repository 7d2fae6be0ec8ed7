//! Finds the width of a grid, or the period of a series, so that the row above can predict too.

use super::sample::{Prediction, Sample};
use crate::cpu::Cpu;
use crate::method::numbers::differences::Lags;
use crate::method::numbers::word::Word;
use crate::stats::FRACTION_BITS;
use alloc::{vec, vec::Vec};

/// As a rate.
const BIT: u64 = 1 << FRACTION_BITS;

const WIDEST: usize = 8192;

/// Fewer integers do not repay the search.
const FEWEST: usize = 2048;

/// Every width is tried at a few places, and the best ones at many.
const FEW_PLACES: usize = 32;
const MANY_PLACES: usize = 256;
const FINALISTS: usize = 16;

/// The lags of `along`, or better ones that also reach back by rows.
pub(in super::super) fn with_rows<W: Word>(
    cpu: Cpu,
    integers: &[W],
    stride: usize,
    along: Prediction,
) -> Lags {
    if integers.len() < FEWEST || along.rate < BIT {
        return along.lags;
    }
    let Some(width) = likely_width(cpu, integers, stride) else { return along.lags };
    // The same places in three rows.
    let len = integers.len() - 2 * width;
    let mut rows = [2, 1, 0].map(|row| Sample::of(cpu, &integers[row * width..][..len], stride));
    let flat = rows[0].best_prediction().rate;
    let (mut best, mut least) = (along.lags, flat - (flat / 32).min(BIT / 8));
    for order in 1..=2 {
        for row in 0..3 - order {
            let [this, above] = rows.get_disjoint_mut([row, row + 1]).expect("they differ");
            this.words.iter_mut().zip(&above.words).for_each(|(it, &above)| *it = it.minus(above));
        }
        let found = rows[0].best_prediction();
        // The first rows have none above them.
        let loss = flat.saturating_sub(found.rate) + 6 * BIT;
        let rate = found.rate + loss * (order * width) as u64 / integers.len() as u64;
        if rate >= least {
            break;
        }
        (best, least) = (found.lags.then(width, order), rate);
    }
    best
}

/// About the logarithm of how far apart two slopes are, in 16ths of a bit.
#[inline(always)]
fn mismatch(a: f32, b: f32) -> u32 {
    (((a - b).abs() + 1.0).to_bits() - 1_f32.to_bits()) >> 19
}

/// The distance at which slopes are most alike, if they are more so than at others.
fn likely_width<W: Word>(cpu: Cpu, integers: &[W], stride: usize) -> Option<usize> {
    let widest = WIDEST.min(integers.len() / 6);
    let len = 3 * widest;
    let middle = &integers[(integers.len() - len) / 2..];
    let slopes = middle[stride..].iter().zip(&middle[..len]);
    let slopes: Vec<f32> = slopes.map(|(next, &it)| next.minus(it).signed() as f32).collect();
    // Each place is compared with those after it, so that the loop over widths runs forwards.
    let places =
        |count: usize| (0..count).map(move |at| at * 40_503 % 65_536 * 2 * widest / 65_536);
    let mut scores = vec![0; widest];
    cpu.vectorize(
        #[inline(always)]
        || {
            for place in places(FEW_PLACES) {
                let slope = slopes[place];
                for (score, &other) in scores.iter_mut().zip(&slopes[place..]) {
                    *score += mismatch(slope, other);
                }
            }
        },
    );

    // Near neighbours are alike in any smooth series. A row shows as a dip after they no longer are.
    let mut finalists = [(u32::MAX, 0); FINALISTS];
    for width in 4 * stride..widest - stride {
        let score = scores[width];
        let is_dip = || score < scores[width - stride] && score <= scores[width + stride];
        if score < finalists[FINALISTS - 1].0 && is_dip() {
            finalists[FINALISTS - 1] = (score, width);
            finalists.sort_unstable();
        }
    }
    let score = |width: usize| -> u32 {
        let fresh = places(FEW_PLACES + MANY_PLACES).skip(FEW_PLACES);
        fresh.map(|place| mismatch(slopes[place], slopes[place + width])).sum()
    };
    let widths = finalists.into_iter().map(|(_, width)| width).filter(|&width| width > 0);
    let (least, width) = widths.map(|width| (score(width), width)).min()?;
    let usual = score(width * 5 / 8).max(score(width * 3 / 7));
    let gain = usual.checked_sub(least).filter(|&gain| gain >= 4 * MANY_PLACES as u32)?;
    // Where rows are much alike, a multiple of the width may have won by chance.
    let parts = (2..=width / (4 * stride)).rev().filter(|&parts| width.is_multiple_of(parts));
    let narrower = parts.map(|parts| width / parts).find(|&it| score(it) <= least + gain / 16);
    Some(narrower.unwrap_or(width))
}
