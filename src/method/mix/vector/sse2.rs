//! Sixteen lanes in two SSE2 registers, which every x86-64 processor has. The compiler does not
//! find this form from plain rows.

use super::{I16x16, Row};
use bytemuck::must_cast;
use core::arch::x86_64::*;
use fearless_simd::{Level, Simd, Sse2, kernel};

/// `None` only on targets that forbid vector registers.
#[inline(always)]
pub(in super::super) fn token() -> Option<Sse2> {
    Level::baseline().as_sse2()
}

in_two_registers!(Sse2, __m128i);

kernel! {
    #[inline(always)]
    fn any(_token: Sse2, lanes: [__m128i; 2]) -> bool {
        _mm_movemask_epi8(_mm_or_si128(lanes[0], lanes[1])) != 0
    }
}

impl I16x16 for Vector {
    type Token = Sse2;

    pairwise! {
        add: _mm_adds_epi16,
        sub: _mm_subs_epi16,
        scale: |a, b| {
            let low_two_bits = _mm_srli_epi16::<14>(_mm_mullo_epi16(a, b));
            let rounded = _mm_avg_epu16(low_two_bits, _mm_setzero_si128());
            _mm_add_epi16(_mm_slli_epi16::<1>(_mm_mulhi_epi16(a, b)), rounded)
        },
        signed: |a, b| {
            let sign = _mm_max_epi16(_mm_min_epi16(b, _mm_set1_epi16(1)), _mm_set1_epi16(-1));
            _mm_mullo_epi16(a, sign)
        },
        min: _mm_min_epi16,
        max: _mm_max_epi16,
        and: _mm_and_si128,
        or: _mm_or_si128,
        above: _mm_cmpgt_epi16,
    }

    moves!();

    #[inline(always)]
    fn abs(self) -> Self {
        pair!(self, self, |a, _| _mm_max_epi16(a, _mm_sub_epi16(_mm_setzero_si128(), a)))
    }

    #[inline(always)]
    fn any(self) -> bool {
        any(self.1, self.0)
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16]) -> Self {
        Self::load(self.1, &self.row().look_up(table))
    }
}
