//! Entropy in integers, for decisions that every processor must make alike.

use super::ByteCounts;

pub(crate) const FRACTION_BITS: u32 = 12;

/// log2 in units of 2^-12, within 0.002 for any positive `value`.
///
/// It has no table, so that a loop over it becomes vector code. The conversion to `f32` only
/// finds the top bit and aligns the rest; IEEE 754 fixes its result.
#[inline(always)]
pub(crate) fn log2(value: u32) -> u32 {
    let bits = (value as i32 as f32).to_bits();
    let fraction = (bits >> 8) & 0x7fff;
    // log2(1 + x) is close to x + x (1 - x) (0.4229 - 0.1592 x).
    let bow = (fraction * (0x8000 - fraction)) >> 15;
    let slope = 13_857 - ((fraction * 5_217) >> 15);
    let fraction = fraction + ((bow * slope) >> 15);
    ((bits >> 23).wrapping_sub(127) << FRACTION_BITS).wrapping_add(fraction >> 3)
}

/// About the bits that an ideal order-0 coder takes for `counts`, whose total is under 2^31.
#[inline(always)]
pub(crate) fn entropy_bits(counts: &ByteCounts) -> u64 {
    let total: u32 = counts.iter().sum();
    let each = |count: u32| log2(total).wrapping_sub(log2(count));
    // At under 9 bits a byte, a short block's sum fits 32-bit lanes, which are twice as fast.
    if total <= (u32::MAX >> FRACTION_BITS) / 9 {
        return (counts.iter().map(|&count| count * each(count)).sum::<u32>() >> FRACTION_BITS)
            .into();
    }
    counts.iter().map(|&count| u64::from(count) * u64::from(each(count))).sum::<u64>()
        >> FRACTION_BITS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_close_and_never_falls() {
        let mut previous = 0;
        for value in (1..200_000).chain((18..31).map(|shift| (1 << shift) + 12_345)) {
            let error = f64::from(log2(value)) / 4096.0 - f64::from(value).log2();
            assert!(error.abs() < 0.002, "{value}: {error}");
            assert!(log2(value) >= previous, "{value}");
            previous = log2(value);
        }
    }

    #[test]
    fn equal_counts_cost_whole_bits() {
        assert_eq!(entropy_bits(&[0; 256]), 0);
        assert_eq!(entropy_bits(&[4; 256]), 8 << 10);
        assert_eq!(entropy_bits(&[4096; 256]), 8 << 20);
    }
}
