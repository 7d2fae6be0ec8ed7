//! Guesses at how floats were made from integers: as decimals, as fixed point, or by a change of unit.
//!
//! It uses only the four basic operations, whose results IEEE 754 fixes.

use crate::method::numbers::mapping::{Conversion, SCALES, from_float, round, to_float};
use crate::method::numbers::word::Word;
use alloc::{vec, vec::Vec};

/// How many numbers each guess is tried on.
const TRIED: usize = 96;

/// The conversions that are worth pricing for floats, the plainest first.
pub(super) fn conversions<W: Word>(words: &[W]) -> Vec<Conversion> {
    let mut words: Vec<W> = words.iter().copied().filter(|&word| word << 1 != W::ZERO).collect();
    words.dedup();
    // Neighbours are tried together, since every tenth of some series is a rounder number.
    let groups = words.chunks(words.len().div_ceil(TRIED / 4).max(4));
    let tried: Vec<W> = groups.flat_map(|group| group.iter().take(4)).copied().collect();
    let mut zeros: Vec<u32> = tried.iter().map(|word| word.unsigned().trailing_zeros()).collect();
    zeros.sort_unstable();
    let zeros = zeros.get(zeros.len() / 32).copied().unwrap_or(0);
    let mut conversions = vec![Conversion::FloatBits { zeros }];
    if W::BITS < 32 {
        return conversions;
    }
    let sizes = tried.iter().map(|&word| to_float(word).abs()).filter(|size| size.is_normal());
    let floats = Floats::<W> { sizes: sizes.collect(), word: core::marker::PhantomData };
    if !floats.sizes.is_empty() {
        let decimal = floats.decimal();
        // A finer step than that of the decimals would only describe their rounding.
        let finest = decimal.map_or(0.0, |power| 1.5 / power);
        let step = floats.fixed_point().or_else(|| floats.unit()).filter(|&step| step > finest);
        conversions.extend(decimal.and_then(|power| match power {
            // Whole numbers are spared a division.
            1.0 => Some(Conversion::Product(1.0)),
            _ => floats.most_exact([Conversion::Quotient(power), Conversion::Product(1.0 / power)]),
        }));
        conversions.extend(step.and_then(|step| floats.most_exact(forms_of(step))));
    }
    conversions
}

/// The ways that multiples of about `step` may have been computed.
fn forms_of(step: f64) -> [Conversion; 8] {
    let beside = |by: i64| f64::from_bits(step.to_bits().wrapping_add_signed(by));
    [
        Conversion::Product(step),
        Conversion::Product(beside(-1)),
        Conversion::Product(beside(1)),
        Conversion::Product((step as f32).into()),
        Conversion::Product(shorten(step)),
        Conversion::Quotient(1.0 / step),
        Conversion::Quotient(((1.0 / step) as f32).into()),
        Conversion::Quotient(shorten(1.0 / step)),
    ]
}

/// Rounds to six digits, as a constant in a program would be.
fn shorten(value: f64) -> f64 {
    let power = powers_of_ten().find(|power| value * power >= 1e5).unwrap_or(1.0);
    nearest(value * power) / power
}

/// Those that an `f64` holds exactly.
fn powers_of_ten() -> impl Iterator<Item = f64> {
    core::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(23)
}

fn nearest(value: f64) -> f64 {
    round::<u64>(value).signed() as f64
}

/// The magnitudes of some floats that are finite and not zero.
struct Floats<W> {
    sizes: Vec<f64>,
    word: core::marker::PhantomData<W>,
}

impl<W: Word> Floats<W> {
    const FRACTION_BITS: u32 = if W::BITS == 32 { 23 } else { 52 };
    /// An integer from here on is no shorter than the float.
    const LARGEST: f64 = (1_u64 << if W::BITS == 32 { 23 } else { 51 }) as f64;

    /// The power of ten that best makes integers of them, if one does so for most.
    fn decimal(&self) -> Option<f64> {
        let len = self.sizes.len() as u32;
        let mut best = None;
        for (digits, power) in (0..).zip(powers_of_ten()) {
            let is_whole = |size: &&f64| {
                let (scaled, integer) = (**size * power, nearest(**size * power));
                let slack = (scaled / Self::LARGEST * 2.0).clamp(1e-7, 1.0 / 64.0);
                let is_near = integer > 0.0 && (scaled - integer).abs() < slack;
                scaled < Self::LARGEST
                    && (is_near || from_float::<W>(integer / power) == from_float(**size))
            };
            let misses = len - self.sizes.iter().filter(is_whole).count() as u32;
            // In thirds of a bit. A digit costs every number ten, and a miss most of its fraction.
            let cost = 10 * digits * len + 2 * Self::FRACTION_BITS * misses;
            if misses <= len / 3 && best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, power));
            }
            if misses == 0 {
                break;
            }
        }
        best.map(|(_, power)| power)
    }

    /// The greatest power of two that divides them all, if that leaves short integers.
    fn fixed_point(&self) -> Option<f64> {
        let lowest_bit = |size: &f64| {
            let bits = size.to_bits();
            (bits >> 52) + u64::from((bits | 1 << 52).trailing_zeros())
        };
        let step = f64::from_bits(self.sizes.iter().map(lowest_bit).min()?.checked_sub(52)? << 52);
        let are_short = self.sizes.iter().filter(|&&size| size < step * Self::LARGEST).count();
        (2 * are_short > self.sizes.len()).then_some(step)
    }

    /// Any step that they are all near multiples of, by Euclid's algorithm. Each float in rising
    /// order makes the step more precise, for the next and larger one.
    fn unit(&self) -> Option<f64> {
        let mut sizes = self.sizes.clone();
        sizes.sort_unstable_by(f64::total_cmp);
        let finest = sizes[sizes.len() / 2] / Self::LARGEST * 16.0;
        let mut step = sizes[0];
        for &size in &sizes {
            // What the float's own rounding may leave over.
            let noise = size / Self::LARGEST * 4.0;
            let (mut larger, mut smaller) = (size, step);
            let (mut larger_noise, mut smaller_noise) = (noise, noise * step / size);
            while smaller > 4.0 * smaller_noise {
                let times = nearest(larger / smaller);
                if times == 0.0 {
                    return None;
                }
                (larger, smaller) = (smaller, (larger - times * smaller).abs());
                (larger_noise, smaller_noise) =
                    (smaller_noise, larger_noise + times * smaller_noise);
            }
            let times = nearest(size / larger);
            if larger < finest || times == 0.0 {
                return None;
            }
            step = size / times;
        }
        let fits = |size: &&f64| (*size / step - nearest(*size / step)).abs() < 1.0 / 32.0;
        (4 * sizes.iter().filter(fits).count() > 3 * sizes.len()).then_some(step)
    }

    /// The first of those that give the most floats exactly.
    fn most_exact<const N: usize>(&self, conversions: [Conversion; N]) -> Option<Conversion> {
        let misses = |conversion| {
            let (Conversion::Product(scale) | Conversion::Quotient(scale)) = conversion else {
                return None;
            };
            let again = |size: f64| match conversion {
                Conversion::Product(_) => nearest(size / scale) * scale,
                _ => nearest(size * scale) / scale,
            };
            let is_missed = |size: &&f64| from_float::<W>(again(**size)) != from_float(**size);
            SCALES
                .contains(&scale)
                .then(|| (self.sizes.iter().filter(is_missed).count(), conversion))
        };
        conversions.into_iter().filter_map(misses).min_by_key(|&(misses, _)| misses).map(|it| it.1)
    }
}
