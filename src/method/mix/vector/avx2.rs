//! Sixteen lanes in one AVX2 register.

use super::{I16x16, Row};
use bytemuck::must_cast;
use core::arch::x86_64::*;
use fearless_simd::{Avx2, Simd, kernel};

#[derive(Clone, Copy)]
pub(in super::super) struct Vector(__m256i, Avx2);

macro_rules! pair {
    ($a:expr, $b:expr, $work:expr) => {{
        kernel! {
            #[inline(always)]
            fn run(token: Avx2, a: __m256i, b: __m256i) -> Vector {
                let work = $work;
                Vector(work(a, b), token)
            }
        }
        run($a.1, $a.0, $b.0)
    }};
}

kernel! {
    #[inline(always)]
    fn any(_token: Avx2, lanes: __m256i) -> bool {
        _mm256_movemask_epi8(lanes) != 0
    }
}

impl I16x16 for Vector {
    type Token = Avx2;

    pairwise! {
        add: _mm256_adds_epi16,
        sub: _mm256_subs_epi16,
        scale: _mm256_mulhrs_epi16,
        signed: _mm256_sign_epi16,
        min: _mm256_min_epi16,
        max: _mm256_max_epi16,
        and: _mm256_and_si256,
        or: _mm256_or_si256,
        above: _mm256_cmpgt_epi16,
    }

    #[inline(always)]
    fn load(token: Avx2, row: &Row) -> Self {
        Self(must_cast(row.0), token)
    }

    #[inline(always)]
    fn splat(token: Avx2, value: i16) -> Self {
        Self(token.splat_i16x16(value).into(), token)
    }

    #[inline(always)]
    fn row(self) -> Row {
        Row(must_cast(self.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        pair!(self, self, |a, _| _mm256_abs_epi16(a))
    }

    #[inline(always)]
    fn any(self) -> bool {
        any(self.1, self.0)
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16]) -> Self {
        let table = Self(must_cast([*table; 2]), self.1);
        pair!(table, self, |table, at| _mm256_slli_epi16::<8>(_mm256_shuffle_epi8(table, at)))
    }
}
