//! Sixteen 16-bit numbers at a time: one for each decision in a nibble's binary tree.
//!
//! Lane 1 is the root, and lane `n` has the children `2n` and `2n + 1`. Lane 0 is spare.

use core::array::from_fn;

/// Lanes in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(32))]
pub(super) struct Row(pub(super) [i16; 16]);

/// Lanes in a register.
pub(super) trait Lanes: Copy {
    /// The proof that the processor has the instructions.
    type Token: Copy;

    fn load(token: Self::Token, row: &Row) -> Self;
    fn splat(token: Self::Token, value: i16) -> Self;
    fn row(self) -> Row;
    /// Saturates.
    fn add(self, other: Self) -> Self;
    /// Saturates.
    fn sub(self, other: Self) -> Self;
    /// The product over 2^15, with halves rounded up. One of the two must not be -2^15.
    fn scale(self, other: Self) -> Self;
    /// The product with the sign of `other`: -1, 0 or 1.
    fn signed(self, other: Self) -> Self;
    /// Leaves -2^15 as it is.
    fn abs(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// -1 where this is the greater, and 0 elsewhere.
    fn above(self, other: Self) -> Self;
    /// Whether the result of [`above`](Self::above) has a lane set.
    fn any(self) -> bool;
    /// 256 times the entry of `table` that each lane, from 0 to 15, points at.
    fn look_up(self, table: &[i8; 16]) -> Self;
}

impl Row {
    /// On its own each operation becomes a few of the target's vector instructions. Inlined, the
    /// compiler takes the lanes apart.
    #[inline(never)]
    fn zip(&self, other: &Self, each: impl Fn(i16, i16) -> i16) -> Self {
        Self(from_fn(|lane| each(self.0[lane], other.0[lane])))
    }
}

/// Writes the methods that take a second operand, from the function that does each one's work.
macro_rules! pairwise {
    ($($name:ident: $work:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            pair!(self, other, $work)
        }
    )*};
}

macro_rules! pair {
    ($a:ident, $b:ident, $work:expr) => {
        $a.zip(&$b, $work)
    };
}

impl Lanes for Row {
    type Token = ();

    pairwise! {
        add: i16::saturating_add,
        sub: i16::saturating_sub,
        scale: |a, b| ((i32::from(a) * i32::from(b) + 0x4000) >> 15) as i16,
        signed: |a, b| a.wrapping_mul(b.clamp(-1, 1)),
        min: i16::min,
        max: i16::max,
        and: |a, b| a & b,
        or: |a, b| a | b,
        above: |a, b| -i16::from(a > b),
    }

    #[inline(always)]
    fn load((): (), row: &Row) -> Self {
        *row
    }

    #[inline(always)]
    fn splat((): (), value: i16) -> Self {
        Self([value; 16])
    }

    #[inline(always)]
    fn row(self) -> Row {
        self
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.zip(&self, |a, _| a.wrapping_abs())
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.iter().fold(0, |any, lane| any | lane) != 0
    }

    #[inline(always)]
    fn look_up(self, table: &[i8; 16]) -> Self {
        self.zip(&self, |index, _| i16::from(table[index as usize & 15]) << 8)
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2 {
    use super::{Lanes, Row};
    use core::arch::x86_64::*;
    use core::mem::transmute;
    use fearless_simd::Avx2;

    /// Only a token makes one, so having one proves AVX2.
    #[derive(Clone, Copy)]
    pub(in super::super) struct Vector(__m256i);

    macro_rules! pair {
        ($a:ident, $b:ident, $work:expr) => {
            // SAFETY: a `Vector` proves AVX2.
            Self(unsafe { $work($a.0, $b.0) })
        };
    }

    impl Lanes for Vector {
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
        fn load(_: Avx2, row: &Row) -> Self {
            // SAFETY: both types are 32 bytes of plain data.
            Self(unsafe { transmute::<Row, __m256i>(*row) })
        }

        #[inline(always)]
        fn splat(_: Avx2, value: i16) -> Self {
            // SAFETY: the token proves AVX2.
            Self(unsafe { _mm256_set1_epi16(value) })
        }

        #[inline(always)]
        fn row(self) -> Row {
            // SAFETY: both types are 32 bytes of plain data.
            unsafe { transmute::<__m256i, Row>(self.0) }
        }

        #[inline(always)]
        fn abs(self) -> Self {
            // SAFETY: a `Vector` proves AVX2.
            Self(unsafe { _mm256_abs_epi16(self.0) })
        }

        #[inline(always)]
        fn any(self) -> bool {
            // SAFETY: a `Vector` proves AVX2.
            unsafe { _mm256_movemask_epi8(self.0) != 0 }
        }

        #[inline(always)]
        fn look_up(self, table: &[i8; 16]) -> Self {
            // SAFETY: a `Vector` proves AVX2, and two tables are 32 bytes of plain data.
            Self(unsafe {
                let table = transmute::<[[i8; 16]; 2], __m256i>([*table; 2]);
                _mm256_slli_epi16::<8>(_mm256_shuffle_epi8(table, self.0))
            })
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub(super) mod neon {
    use super::{Lanes, Row};
    use core::arch::aarch64::*;
    use core::mem::transmute;
    use fearless_simd::Neon;

    /// Only a token makes one, so having one proves NEON.
    #[derive(Clone, Copy)]
    pub(in super::super) struct Vector([int16x8_t; 2]);

    macro_rules! pair {
        ($a:ident, $b:ident, $work:expr) => {
            // SAFETY: a `Vector` proves NEON.
            Self(unsafe {
                let work = $work;
                [work($a.0[0], $b.0[0]), work($a.0[1], $b.0[1])]
            })
        };
    }

    impl Lanes for Vector {
        type Token = Neon;

        pairwise! {
            add: vqaddq_s16,
            sub: vqsubq_s16,
            scale: vqrdmulhq_s16,
            signed: |a, b| vmulq_s16(a, vmaxq_s16(vminq_s16(b, vdupq_n_s16(1)), vdupq_n_s16(-1))),
            min: vminq_s16,
            max: vmaxq_s16,
            and: vandq_s16,
            or: vorrq_s16,
            above: |a, b| vreinterpretq_s16_u16(vcgtq_s16(a, b)),
        }

        #[inline(always)]
        fn load(_: Neon, row: &Row) -> Self {
            // SAFETY: both types are 32 bytes of plain data.
            Self(unsafe { transmute::<Row, [int16x8_t; 2]>(*row) })
        }

        #[inline(always)]
        fn splat(_: Neon, value: i16) -> Self {
            // SAFETY: the token proves NEON.
            Self([unsafe { vdupq_n_s16(value) }; 2])
        }

        #[inline(always)]
        fn row(self) -> Row {
            // SAFETY: both types are 32 bytes of plain data.
            unsafe { transmute::<[int16x8_t; 2], Row>(self.0) }
        }

        #[inline(always)]
        fn abs(self) -> Self {
            pair!(self, self, |a, _| vabsq_s16(a))
        }

        #[inline(always)]
        fn any(self) -> bool {
            // SAFETY: a `Vector` proves NEON.
            unsafe { vminvq_s16(vorrq_s16(self.0[0], self.0[1])) != 0 }
        }

        #[inline(always)]
        fn look_up(self, table: &[i8; 16]) -> Self {
            pair!(self, self, |indices, _| {
                let entries = vqtbl1q_s8(vld1q_s8(table.as_ptr()), vreinterpretq_u8_s16(indices));
                vshlq_n_s16::<8>(vreinterpretq_s16_s8(entries))
            })
        }
    }
}
