//! A histogram from a sample, for coders that spend more time counting than its exactness repays.
#![cfg_attr(
    not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))),
    allow(dead_code, reason = "other processors test each byte")
)]

use super::ByteCounts;
use crate::cpu::{Cpu, prefetch_address};
use fearless_simd::{Simd, SimdBase, SimdFrom, SimdMask, u8x64};

/// The bytes that are counted side by side. They cover every place in a number.
const RUN: usize = 8;

/// The distance between runs. It is prime, so that they meet every column of a table.
const STRIDE: usize = 53;

/// The sample is the first pass over the bytes, and would wait for memory without a prefetch this far on.
const AHEAD: usize = 4096;

/// About how often a byte occurs if the sample missed it.
const MISSED_COUNT: u32 = 2;

/// The bytes that are tested together for one that is not counted yet.
const TESTED: usize = 128;

/// About the counts of `bytes`, of which there are fewer than 2^26. A rare byte may be missing.
pub(crate) fn estimate_counts(cpu: Cpu, bytes: &[u8]) -> ByteCounts {
    cpu.vectorize(
        #[inline(always)]
        || {
            // Tables in turn, so that a repeated byte does not wait for its own last increment.
            let mut tables = [[0u32; 256 + 8]; 4];
            for stride in bytes.as_chunks::<STRIDE>().0 {
                prefetch_address::<true>(stride.as_ptr().wrapping_add(AHEAD));
                for (place, &byte) in stride[..RUN].iter().enumerate() {
                    tables[place % 4][usize::from(byte)] += 1;
                }
            }
            let mut counts = [0; 256];
            for (byte, count) in counts.iter_mut().enumerate() {
                let sampled: u32 = tables.iter().map(|table| table[byte]).sum();
                *count = (sampled * STRIDE as u32).div_ceil(RUN as u32);
            }
            counts
        },
    )
}

/// Gives a small count to each of `bytes` that has none, so that a code for `counts` covers them.
pub(crate) fn add_missed_bytes(cpu: Cpu, bytes: &[u8], counts: &mut ByteCounts) {
    let rest = match cpu {
        _ if !counts.contains(&0) => &[],
        Cpu::Plain => bytes,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(simd) => add_by_vectors(simd, bytes, counts),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(simd) => add_by_vectors(simd, bytes, counts),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Cpu::Neon(simd) => add_by_vectors(simd, bytes, counts),
    };
    for &byte in rest {
        if counts[usize::from(byte)] == 0 {
            counts[usize::from(byte)] = MISSED_COUNT;
        }
    }
}

/// Returns the bytes left untested.
fn add_by_vectors<'a, S: Simd>(simd: S, bytes: &'a [u8], counts: &mut ByteCounts) -> &'a [u8] {
    let mut missing = ByteSet::default();
    (0..=u8::MAX)
        .filter(|&byte| counts[usize::from(byte)] == 0)
        .for_each(|byte| missing.toggle(byte));
    let (mut chunks, rest) = bytes.as_chunks::<TESTED>();
    while let Some(at) = simd.vectorize(
        #[inline(always)]
        || missing.find(simd, chunks),
    ) {
        for &byte in &chunks[at] {
            if counts[usize::from(byte)] == 0 {
                counts[usize::from(byte)] = MISSED_COUNT;
                missing.toggle(byte);
            }
        }
        chunks = &chunks[at + 1..];
    }
    rest
}

/// A bit for each byte value, laid out for shuffles: by its top bit, then by its low nibble, and
/// then by the three bits between.
#[derive(Default)]
struct ByteSet([[u8; 16]; 2]);

impl ByteSet {
    fn toggle(&mut self, byte: u8) {
        self.0[usize::from(byte >> 7)][usize::from(byte % 16)] ^= 1 << (byte / 16 % 8);
    }

    /// The first chunk that has a member.
    #[inline(always)]
    fn find<S: Simd>(&self, simd: S, chunks: &[[u8; TESTED]]) -> Option<usize> {
        const BITS: [u8; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
        let repeated = |row: &[u8]| {
            u8x64::simd_from(simd, core::array::from_fn::<_, 64, _>(|lane| row[lane % 16]))
        };
        let (low_rows, high_rows) = (repeated(&self.0[0]), repeated(&self.0[1]));
        let (low_bits, high_bits) =
            (repeated([BITS, [0; 8]].as_flattened()), repeated([[0; 8], BITS].as_flattened()));
        for (at, chunk) in chunks.iter().enumerate() {
            let mut members = u8x64::splat(simd, 0);
            for &bytes in chunk.as_chunks::<64>().0 {
                let bytes = u8x64::simd_from(simd, bytes);
                let (low_nibbles, high_nibbles) = (bytes & 15, bytes >> 4);
                members |= low_rows.swizzle_dyn_within_blocks(low_nibbles)
                    & low_bits.swizzle_dyn_within_blocks(high_nibbles);
                members |= high_rows.swizzle_dyn_within_blocks(low_nibbles)
                    & high_bits.swizzle_dyn_within_blocks(high_nibbles);
            }
            if simd.simd_eq_u8x64(members, u8x64::splat(simd, 0)).any_false() {
                return Some(at);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::count_bytes;
    use crate::test_data::{samples, text};

    #[test]
    fn the_estimate_is_close_and_then_has_exactly_the_bytes_that_occur() {
        for len in [0, 1, STRIDE, TESTED + 1, 9000, 100_001] {
            for (name, bytes) in samples(len) {
                let (exact, estimate) =
                    (count_bytes(Cpu::Plain, &bytes), estimate_counts(Cpu::Plain, &bytes));
                let is_close = |(&exact, estimate): (&u32, u32)| {
                    exact.abs_diff(estimate) <= 60 + 12 * exact.isqrt()
                };
                assert!(exact.iter().zip(estimate).all(is_close), "{name}, {len}");

                let mut plain = estimate;
                add_missed_bytes(Cpu::Plain, &bytes, &mut plain);
                assert_eq!(
                    plain.map(|count| count > 0),
                    exact.map(|count| count > 0),
                    "{name}, {len}"
                );
                for cpu in Cpu::all() {
                    let mut counts = estimate_counts(cpu, &bytes);
                    add_missed_bytes(cpu, &bytes, &mut counts);
                    assert_eq!(counts, plain, "{name}, {len}, {cpu:?}");
                }
            }
        }
    }

    #[test]
    fn any_byte_is_found_at_any_place() {
        for (byte, cpu) in
            (0..=u8::MAX).flat_map(|byte| Cpu::all().into_iter().map(move |cpu| (byte, cpu)))
        {
            let mut bytes = text(2 * TESTED + 30, 1);
            let mut counts = count_bytes(cpu, &bytes);
            bytes[usize::from(byte) + 30] = byte;
            add_missed_bytes(cpu, &bytes, &mut counts);
            assert!(counts[usize::from(byte)] > 0, "{byte}, {cpu:?}");
        }
    }
}
