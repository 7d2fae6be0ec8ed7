//! A slow logarithm in integers, for close decisions that every processor must make alike.

/// The bits after the point in [`precise_log2`].
pub(crate) const PRECISE_LOG_BITS: u32 = 32;

/// log2 of a positive `value` in units of 2^-32, rounded down.
pub(crate) fn precise_log2(value: u64) -> u64 {
    // Squaring doubles a logarithm, which moves its next bit in front of the point.
    let mut mantissa = value << value.leading_zeros();
    (0..PRECISE_LOG_BITS).fold(value.ilog2().into(), |log: u64, _| {
        let square = u128::from(mantissa) * u128::from(mantissa);
        let bit = (square >> 127) as u64;
        mantissa = (square >> (63 + bit)) as u64;
        log << 1 | bit
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_floating_point() {
        for value in (1..2_000).chain([152_089, 1 << 40, (1 << 40) + 12_345]) {
            let exact = (value as f64).log2() * (1u64 << PRECISE_LOG_BITS) as f64;
            assert_eq!(precise_log2(value), exact as u64, "{value}");
        }
    }
}
