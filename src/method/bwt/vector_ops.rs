//! Sixteen 16-bit fractions at once: the few operations that the model needs, for each processor.

/// One, nearly, in units of 2^-15.
pub(super) const ONE: i16 = i16::MAX;
/// The highest chance. It leaves a slot for each other token.
pub(super) const SURE: i16 = ONE - 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(32))]
pub(super) struct Row(pub(super) [i16; 16]);

pub(super) trait VectorOps: Copy {
    type Vector: Copy;

    fn load(self, row: &Row) -> Self::Vector;
    fn store(self, vector: Self::Vector) -> Row;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Saturates.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a * b / 2^15`, rounded half up. They are never both -2^15.
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// An S-curve from scores to chances, made of two fourth powers.
    fn squash(self, scores: Self::Vector) -> Self::Vector;
    /// Each lane times all before it. In four rounds, a lane in the upper half of its 2, 4, 8 and
    /// 16 is multiplied by the last of the lower half, and the others by [`ONE`]. In that order
    /// rounding never lets a product exceed the one before.
    fn running_products(self, factors: Self::Vector) -> Self::Vector;
    fn count_above(self, vector: Self::Vector, limit: i16) -> usize;
}

/// The lane by which `lane` is multiplied in the round for halves of `half` lanes.
#[inline(always)]
const fn partner(lane: usize, half: usize) -> Option<usize> {
    if lane & half == 0 { None } else { Some((lane & !(half - 1)) - 1) }
}

/// A row from each lane's value. A closure would not always be inlined into the long coding loops.
macro_rules! each {
    (|$at:ident| $value:expr) => {{
        let mut row = Row([0; 16]);
        for $at in 0..16 {
            row.0[$at] = $value;
        }
        row
    }};
}

#[derive(Clone, Copy)]
pub(super) struct Plain;

impl Plain {
    #[inline(always)]
    fn round(self, row: Row, half: usize) -> Row {
        self.mul(
            row,
            each!(|at| if let Some(lane) = partner(at, half) { row.0[lane] } else { ONE }),
        )
    }
}

impl VectorOps for Plain {
    type Vector = Row;

    #[inline(always)]
    fn load(self, row: &Row) -> Row {
        *row
    }

    #[inline(always)]
    fn store(self, vector: Row) -> Row {
        vector
    }

    #[inline(always)]
    fn and(self, a: Row, b: Row) -> Row {
        each!(|at| a.0[at] & b.0[at])
    }

    #[inline(always)]
    fn add(self, a: Row, b: Row) -> Row {
        each!(|at| a.0[at].saturating_add(b.0[at]))
    }

    #[inline(always)]
    fn mul(self, a: Row, b: Row) -> Row {
        // In halves of 16 bits, which the compiler can keep in whatever vectors the target has.
        let high = each!(|at| ((i32::from(a.0[at]) * i32::from(b.0[at])) >> 16) as i16);
        let low = each!(|at| (a.0[at].wrapping_mul(b.0[at]) as u16 >> 14) as i16);
        each!(|at| (high.0[at] << 1) + ((low.0[at] + 1) >> 1))
    }

    #[inline(always)]
    fn squash(self, scores: Row) -> Row {
        let doubt = each!(|at| ONE - scores.0[at].saturating_abs());
        let square = self.mul(doubt, doubt);
        let fourth = self.mul(square, square);
        let tail = each!(|at| fourth.0[at] >> 1);
        each!(|at| if scores.0[at] > 0 { SURE - tail.0[at] } else { tail.0[at] })
    }

    #[inline(always)]
    fn running_products(self, factors: Row) -> Row {
        self.round(self.round(self.round(self.round(factors, 1), 2), 4), 8)
    }

    #[inline(always)]
    fn count_above(self, vector: Row, limit: i16) -> usize {
        let mut above = 0;
        for lane in &vector.0 {
            above += u16::from(*lane > limit);
        }
        above.into()
    }
}

/// For the first three rounds: byte indices of each lane's partner among its eight lanes, negative
/// where it has none, and [`ONE`] in those lanes.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
const ROUNDS: [(Row, Row); 3] = {
    let mut rounds = [(Row([-1; 16]), Row([ONE; 16])); 3];
    let mut at = 0;
    while at < 3 * 16 {
        let (round, lane) = (at / 16, at % 16);
        if let Some(partner) = partner(lane % 8, 1 << round) {
            rounds[round].0.0[lane] = partner as i16 * 0x0202 + 0x0100;
            rounds[round].1.0[lane] = 0;
        }
        at += 1;
    }
    rounds
};

/// Implements methods whose bodies call intrinsics of the instruction set that the token proves.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
macro_rules! with_intrinsics {
    ($set:ident: $(fn $name:ident($token:ident, $($arg:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) -> $result {
            fearless_simd::kernel! {
                #[inline(always)]
                fn run($token: $set, $($arg: $type),*) -> $result { $body }
            }
            run(self, $($arg),*)
        }
    )*};
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{ONE, ROUNDS, Row, SURE, VectorOps};
    use bytemuck::must_cast;
    use core::arch::x86_64::*;

    impl VectorOps for fearless_simd::Avx2 {
        type Vector = __m256i;

        with_intrinsics! {
            Avx2:
            fn load(ops, row: &Row) -> __m256i { must_cast(row.0) }
            fn store(ops, vector: __m256i) -> Row { Row(must_cast(vector)) }
            fn and(ops, a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
            fn add(ops, a: __m256i, b: __m256i) -> __m256i { _mm256_adds_epi16(a, b) }
            fn mul(ops, a: __m256i, b: __m256i) -> __m256i { _mm256_mulhrs_epi16(a, b) }

            fn squash(ops, scores: __m256i) -> __m256i {
                let doubt = _mm256_subs_epu16(_mm256_set1_epi16(ONE), _mm256_abs_epi16(scores));
                let square = ops.mul(doubt, doubt);
                let tail = _mm256_srli_epi16::<1>(ops.mul(square, square));
                let positive = _mm256_cmpgt_epi16(scores, _mm256_setzero_si256());
                let top = ops.and(positive, _mm256_set1_epi16(SURE));
                _mm256_abs_epi16(_mm256_sub_epi16(top, tail))
            }

            fn running_products(ops, factors: __m256i) -> __m256i {
                let mut products = factors;
                for (partners, ones) in &ROUNDS {
                    let partners = _mm256_shuffle_epi8(products, ops.load(partners));
                    products = ops.mul(products, _mm256_or_si256(partners, ops.load(ones)));
                }
                let eighth = _mm_shuffle_epi8(_mm256_castsi256_si128(products), _mm_set1_epi16(0x0f0e));
                ops.mul(products, _mm256_set_m128i(eighth, _mm_set1_epi16(ONE)))
            }

            fn count_above(ops, vector: __m256i, limit: i16) -> usize {
                let above = _mm256_cmpgt_epi16(vector, _mm256_set1_epi16(limit));
                _mm256_movemask_epi8(above).count_ones() as usize / 2
            }
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon {
    use super::{ONE, ROUNDS, Row, SURE, VectorOps};
    use bytemuck::must_cast;
    use core::arch::aarch64::*;

    type Halves = [int16x8_t; 2];

    impl VectorOps for fearless_simd::Neon {
        type Vector = Halves;

        with_intrinsics! {
            Neon:
            fn load(ops, row: &Row) -> Halves { must_cast(row.0) }
            fn store(ops, vector: Halves) -> Row { Row(must_cast(vector)) }
            fn and(ops, a: Halves, b: Halves) -> Halves { [vandq_s16(a[0], b[0]), vandq_s16(a[1], b[1])] }
            fn add(ops, a: Halves, b: Halves) -> Halves { [vqaddq_s16(a[0], b[0]), vqaddq_s16(a[1], b[1])] }
            fn mul(ops, a: Halves, b: Halves) -> Halves { [vqrdmulhq_s16(a[0], b[0]), vqrdmulhq_s16(a[1], b[1])] }

            fn squash(ops, scores: Halves) -> Halves {
                scores.map(|scores| {
                    let doubt = vsubq_s16(vdupq_n_s16(ONE), vqabsq_s16(scores));
                    let square = vqrdmulhq_s16(doubt, doubt);
                    let tail = vshrq_n_s16::<1>(vqrdmulhq_s16(square, square));
                    vbslq_s16(vcgtzq_s16(scores), vsubq_s16(vdupq_n_s16(SURE), tail), tail)
                })
            }

            fn running_products(ops, factors: Halves) -> Halves {
                let ones = vdupq_n_s16(ONE);
                let mut products = factors;
                for (partners, _) in &ROUNDS {
                    let indices = vreinterpretq_u8_s16(ops.load(partners)[0]);
                    let partners = products.map(|half| {
                        let (ones, half) = (vreinterpretq_s8_s16(ones), vreinterpretq_s8_s16(half));
                        vreinterpretq_s16_s8(vqtbx1q_s8(ones, half, indices))
                    });
                    products = ops.mul(products, partners);
                }
                ops.mul(products, [ones, vdupq_laneq_s16::<7>(products[0])])
            }

            fn count_above(ops, vector: Halves, limit: i16) -> usize {
                let [low, high] = vector.map(|half| vcgtq_s16(half, vdupq_n_s16(limit)));
                vaddvq_u16(vaddq_u16(low, high)).wrapping_neg().into()
            }
        }
    }
}

/// Evaluates `$body`, compiled for `$cpu`, with `$ops` bound to its [`VectorOps`].
macro_rules! with_vector_ops {
    ($cpu:expr, $ops:ident => $body:expr) => {
        match $cpu {
            Cpu::Plain => {
                let $ops = $crate::method::bwt::vector_ops::Plain;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2($ops) => fearless_simd::Simd::vectorize(
                $ops,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => {
                let $ops =
                    fearless_simd::Simd::level(token).as_avx2().expect("AVX-512 includes AVX2");
                fearless_simd::Simd::vectorize(
                    token,
                    #[inline(always)]
                    || $body,
                )
            }
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Cpu::Neon($ops) => $body,
        }
    };
}
pub(super) use with_vector_ops;
