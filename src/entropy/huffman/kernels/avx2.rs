//! The kernels for AVX2.
//!
//! Each `unsafe fn` needs that instruction set, and the lengths that its namesake in the parent
//! module asserts.

use super::narrow::{self, GATHER, Lanes, PAIR_BYTES, Vector, pair_shift};
use super::plain;
use super::vector::{ByWidth, load_at, store_at, table};
use bytemuck::must_cast;
use core::arch::x86_64::*;
use core::cell::Cell;

#[expect(unsafe_op_in_unsafe_fn, reason = "each body is an intrinsic with the method's own needs")]
impl Lanes for __m128i {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        _mm_loadu_si128(from.cast())
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        _mm_storeu_si128(to.cast(), self);
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        _mm_add_epi8(self, other)
    }

    #[inline(always)]
    unsafe fn shuffle(self, indices: Self) -> Self {
        _mm_shuffle_epi8(self, indices)
    }
}

#[expect(unsafe_op_in_unsafe_fn, reason = "each body is an intrinsic with the method's own needs")]
impl Lanes for __m256i {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        _mm256_loadu_si256(from.cast())
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        _mm256_storeu_si256(to.cast(), self);
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        _mm256_add_epi8(self, other)
    }

    #[inline(always)]
    unsafe fn shuffle(self, indices: Self) -> Self {
        _mm256_shuffle_epi8(self, indices)
    }
}

#[expect(unsafe_op_in_unsafe_fn, reason = "each body is an intrinsic with the method's own needs")]
impl Vector for __m256i {
    type Lane = __m128i;

    #[inline(always)]
    unsafe fn load_lanes(from: [*const u8; 2]) -> Self {
        _mm256_loadu2_m128i(from[1].cast(), from[0].cast())
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        _mm256_set1_epi8(byte as i8)
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        _mm256_xor_si256(self, other)
    }

    #[inline(always)]
    unsafe fn at_least(self, threshold: u8) -> u32 {
        let larger = _mm256_max_epu8(self, Self::splat(threshold));
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(larger, self)) as u32
    }
}

/// The 16-bit factors that move each pair of symbols to the top of its lane.
static PAIR_FACTORS: ByWidth<16> = table!(|width, lane| 1
    << (16 - 2 * width).saturating_sub(pair_shift(width, lane / 2))
    >> (lane % 2 * 8));

/// The same sixteen bytes in both halves.
#[target_feature(enable = "avx2")]
#[inline]
fn twice(bytes: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(must_cast(*bytes))
}

/// A look-up in `16 * ROWS` bytes. A shuffle gives 0 for a negative index, so each row holds its
/// difference from the row before, and those up to an index's own add up to it.
struct Lookup<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Lookup<ROWS> {
    #[target_feature(enable = "avx2")]
    #[inline]
    fn new(table: &[u8]) -> Self {
        let (mut rows, mut before) = ([_mm256_setzero_si256(); ROWS], _mm256_setzero_si256());
        for (row, bytes) in rows.iter_mut().zip(table.as_chunks().0) {
            (*row, before) = (_mm256_xor_si256(twice(bytes), before), twice(bytes));
        }
        Self(rows)
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    fn get(&self, mut indices: __m256i) -> __m256i {
        let mut found = _mm256_setzero_si256();
        for row in self.0 {
            found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, indices));
            indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
        }
        found
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn translate(ranks: &[u8; 256], symbols: &[u8], out: &mut [u8]) {
    let steps = symbols.as_chunks::<32>().0.iter().zip(out.as_chunks_mut::<32>().0);
    // ASCII needs half the look-ups, and they give 0 for any other byte.
    if ranks[128..] == [0; 128] {
        let ascii = Lookup::<8>::new(ranks);
        for (&symbols, out) in steps {
            *out = must_cast(ascii.get(must_cast(symbols)));
        }
        return;
    }
    let quarters = [0, 64, 128, 192].map(|at| Lookup::<4>::new(&ranks[at..]));
    for (&symbols, out) in steps {
        let symbols = must_cast(symbols);
        let indices = _mm256_and_si256(symbols, _mm256_set1_epi8(63));
        let half = |first: usize| {
            let (even, odd) = (quarters[first].get(indices), quarters[first + 1].get(indices));
            _mm256_blendv_epi8(even, odd, _mm256_add_epi8(symbols, symbols))
        };
        *out = must_cast(_mm256_blendv_epi8(half(0), half(2), symbols));
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) unsafe fn split<const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    // SAFETY: it needs what this function needs.
    unsafe { narrow::split::<__m256i, KEEP_ZEROS>(ranks, threshold, zeros, bits) }
}

#[target_feature(enable = "avx2")]
pub(super) fn pack(ranks: &[u8], first: u8, width: usize, bits: &mut [u8]) {
    let (first, index_mask) = (_mm256_set1_epi8(first as i8), _mm256_set1_epi8((1 << width) - 1));
    let join_bytes = _mm256_set1_epi16(1 | 1 << (8 + width));
    let join_pairs = _mm256_set1_epi32(1 | 1 << (16 + 2 * width));
    let (raise, gather) = (_mm256_set1_epi64x(32 - 4 * width as i64), twice(&GATHER[width]));
    for (step, &ranks) in ranks.as_chunks::<32>().0.iter().enumerate() {
        let indices = _mm256_and_si256(_mm256_sub_epi8(must_cast(ranks), first), index_mask);
        let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(join_bytes, indices), join_pairs);
        // As 32-bit shifts, `raise` moves only the low four of each eight, up against the rest.
        let eights = _mm256_srlv_epi64(_mm256_sllv_epi32(fours, raise), raise);
        let packed = _mm256_shuffle_epi8(eights, gather);
        let bits = &mut bits[step * 4 * width..][..32];
        store_at(bits, 0, _mm256_castsi256_si128(packed));
        store_at(bits, 2 * width, _mm256_extracti128_si256::<1>(packed));
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    plain::count_ones(bits)
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
pub(super) unsafe fn merge<const ZEROS_LISTED: bool>(
    bits: &[u8],
    zeros: &[Cell<u8>],
    symbol: u8,
    ones: &[Cell<u8>],
    out: &[Cell<u8>],
    ahead: *const u8,
) {
    // SAFETY: it needs what this function needs.
    unsafe { narrow::merge::<__m256i, ZEROS_LISTED>(bits, zeros, symbol, ones, out, ahead) }
}

#[target_feature(enable = "avx2")]
pub(super) fn unpack(bits: &[u8], width: usize, symbols: &[u8; 64], out: &mut [u8]) {
    match width {
        ..=4 => unpack_with(bits, width, Lookup::<1>::new(symbols), out),
        5 => unpack_with(bits, width, Lookup::<2>::new(symbols), out),
        _ => unpack_with(bits, width, Lookup::<4>::new(symbols), out),
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn unpack_with<const ROWS: usize>(
    bits: &[u8],
    width: usize,
    symbols: Lookup<ROWS>,
    out: &mut [u8],
) {
    let (pair_bytes, pair_factors) = (twice(&PAIR_BYTES[width]), twice(&PAIR_FACTORS[width]));
    let (to_low, to_high) =
        (_mm256_set1_epi16(1 << (2 * width)), _mm256_set1_epi16(1 << (8 + width)));
    let (low_mask, high_mask) =
        (_mm256_set1_epi16((1 << width) - 1), _mm256_set1_epi16(((1 << width) - 1) << 8));
    for (step, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
        let bits = &bits[step * 4 * width..][..32];
        let packed = _mm256_set_m128i(load_at(bits, 2 * width), load_at(bits, 0));
        let pairs = _mm256_mullo_epi16(_mm256_shuffle_epi8(packed, pair_bytes), pair_factors);
        let low = _mm256_and_si256(_mm256_mulhi_epu16(pairs, to_low), low_mask);
        let high = _mm256_and_si256(_mm256_mulhi_epu16(pairs, to_high), high_mask);
        *out = must_cast(symbols.get(_mm256_or_si256(low, high)));
    }
}
