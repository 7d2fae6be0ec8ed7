//! The comparisons that all match finders spend their time in, plain and with AVX2.

/// The bytes that one step of [`Compare::match_len`] looks at.
pub(super) const STRIDE: usize = 32;

/// An instruction set's way to compare. Every one gives the same results.
pub(super) trait Compare: Copy {
    /// Runs `work` compiled for the set, as [`Cpu::vectorize`](crate::cpu::Cpu::vectorize) does.
    fn vectorize(self, work: impl FnOnce());

    /// How many bytes at the front of `a` and `b` are equal.
    fn common_prefix(self, a: &[u8; STRIDE], b: &[u8; STRIDE]) -> usize;

    /// A bit for each of `entries` that, xor `tag`, lies in `first..first + count`.
    fn in_range(self, entries: &[u32; 8], tag: u32, first: u32, count: u32) -> u32;

    /// The length of the match between `window[earlier..]` and `window[at..]`.
    #[inline(always)]
    fn match_len(self, window: &[u8], earlier: usize, at: usize) -> usize {
        let (mut source, mut rest, mut len) = (&window[earlier..], &window[at..], 0);
        while let (Some(a), Some(b)) = (source.first_chunk(), rest.first_chunk()) {
            let same = self.common_prefix(a, b);
            len += same;
            if same < STRIDE {
                return len;
            }
            (source, rest) = (&source[STRIDE..], &rest[STRIDE..]);
        }
        len + source.iter().zip(rest).take_while(|(a, b)| a == b).count()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Plain;

impl Compare for Plain {
    #[inline(always)]
    fn vectorize(self, work: impl FnOnce()) {
        work()
    }

    #[inline(always)]
    fn common_prefix(self, a: &[u8; STRIDE], b: &[u8; STRIDE]) -> usize {
        for at in (0..STRIDE).step_by(8) {
            let differing = read_u64(a, at) ^ read_u64(b, at);
            if differing != 0 {
                return at + differing.trailing_zeros() as usize / 8;
            }
        }
        STRIDE
    }

    #[inline(always)]
    fn in_range(self, entries: &[u32; 8], tag: u32, first: u32, count: u32) -> u32 {
        let mut hits = 0;
        for (lane, entry) in entries.iter().enumerate() {
            hits |= u32::from((entry ^ tag).wrapping_sub(first) < count) << lane;
        }
        hits
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{Compare, STRIDE};
    use bytemuck::must_cast;
    use core::arch::x86_64::*;
    use fearless_simd::{Avx2, kernel};

    kernel! {
        #[inline(always)]
        fn equal_bytes(_token: Avx2, a: __m256i, b: __m256i) -> u32 {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32
        }
    }

    kernel! {
        #[inline(always)]
        fn in_range(_token: Avx2, entries: __m256i, tag: u32, first: u32, count: u32) -> u32 {
            // The comparison is signed, so both of its sides are moved down by 2^31.
            let positions = _mm256_xor_si256(entries, _mm256_set1_epi32(tag as i32));
            let moved = _mm256_sub_epi32(positions, _mm256_set1_epi32(first as i32 ^ i32::MIN));
            let hits = _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32 ^ i32::MIN), moved);
            _mm256_movemask_ps(_mm256_castsi256_ps(hits)) as u32
        }
    }

    impl Compare for Avx2 {
        #[inline(always)]
        fn vectorize(self, work: impl FnOnce()) {
            fearless_simd::Simd::vectorize(self, work)
        }

        #[inline(always)]
        fn common_prefix(self, a: &[u8; STRIDE], b: &[u8; STRIDE]) -> usize {
            equal_bytes(self, must_cast(*a), must_cast(*b)).trailing_ones() as usize
        }

        #[inline(always)]
        fn in_range(self, entries: &[u32; 8], tag: u32, first: u32, count: u32) -> u32 {
            in_range(self, must_cast(*entries), tag, first, count)
        }
    }
}

#[inline(always)]
pub(super) fn read_u64(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

#[inline(always)]
pub(super) fn read_u32(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(bytes[at..at + 4].try_into().expect("four bytes"))
}
