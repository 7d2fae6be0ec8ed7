//! The kernels for NEON.
//!
//! Each `unsafe fn` needs that instruction set, and the lengths that its namesake in the parent
//! module asserts.

use super::narrow::{self, GATHER, Lanes, PAIR_BYTES, Vector, pair_shift};
use super::plain;
use super::vector::{ByWidth, load_at, store_at, table};
use bytemuck::must_cast;
use core::arch::aarch64::*;
use core::cell::Cell;

#[expect(unsafe_op_in_unsafe_fn, reason = "each body is an intrinsic with the method's own needs")]
impl Lanes for uint8x16_t {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        vld1q_u8(from)
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        vst1q_u8(to, self);
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        vaddq_u8(self, other)
    }

    #[inline(always)]
    unsafe fn shuffle(self, indices: Self) -> Self {
        vqtbl1q_u8(self, indices)
    }
}

#[expect(unsafe_op_in_unsafe_fn, reason = "each body is an intrinsic with the method's own needs")]
impl Lanes for [uint8x16_t; 2] {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        Self::load_lanes([from, from.add(16)])
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        self[0].store(to);
        self[1].store(to.add(16));
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        [self[0].add(other[0]), self[1].add(other[1])]
    }

    #[inline(always)]
    unsafe fn shuffle(self, indices: Self) -> Self {
        [self[0].shuffle(indices[0]), self[1].shuffle(indices[1])]
    }
}

#[expect(unsafe_op_in_unsafe_fn, reason = "each body is an intrinsic with the method's own needs")]
impl Vector for [uint8x16_t; 2] {
    type Lane = uint8x16_t;

    #[inline(always)]
    unsafe fn load_lanes(from: [*const u8; 2]) -> Self {
        [vld1q_u8(from[0]), vld1q_u8(from[1])]
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        [vdupq_n_u8(byte); 2]
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        [veorq_u8(self[0], other[0]), veorq_u8(self[1], other[1])]
    }

    #[inline(always)]
    unsafe fn at_least(self, threshold: u8) -> u32 {
        let places = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
        let [low, high] = self.map(|lane| vandq_u8(vcgeq_u8(lane, vdupq_n_u8(threshold)), places));
        let pairs = vpaddq_u8(low, high);
        let fours = vpaddq_u8(pairs, pairs);
        vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
    }
}

/// The 16-bit shifts that move each pair of symbols to the bottom of its lane. Only the low byte
/// of a shift counts, and a negative one goes right.
static PAIR_SHIFTS: ByWidth<16> = table!(|width, lane| pair_shift(width, lane / 2).wrapping_neg());

#[target_feature(enable = "neon")]
pub(super) fn translate(ranks: &[u8; 256], symbols: &[u8], out: &mut [u8]) {
    let quarters: [uint8x16x4_t; 4] = must_cast(*ranks);
    for (&symbols, out) in symbols.as_chunks::<16>().0.iter().zip(out.as_chunks_mut::<16>().0) {
        let (mut indices, mut ranks) = (must_cast(symbols), vdupq_n_u8(0));
        for quarter in quarters {
            ranks = vorrq_u8(ranks, vqtbl4q_u8(quarter, indices));
            indices = vsubq_u8(indices, vdupq_n_u8(64));
        }
        *out = must_cast(ranks);
    }
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn split<const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    // SAFETY: it needs what this function needs.
    unsafe { narrow::split::<[uint8x16_t; 2], KEEP_ZEROS>(ranks, threshold, zeros, bits) }
}

#[target_feature(enable = "neon")]
pub(super) fn pack(ranks: &[u8], first: u8, width: usize, bits: &mut [u8]) {
    let (first, index_mask) = (vdupq_n_u8(first), vdupq_n_u8((1 << width) - 1));
    // Each round raises the low half of a lane against the high half, and lowers the two together.
    let gap = 8 - width as i64;
    let (bytes_gap, pairs_gap) = (
        vreinterpretq_s8_s16(vdupq_n_s16(gap as i16)),
        vreinterpretq_s16_s32(vdupq_n_s32(2 * gap as i32)),
    );
    let (fours_gap, lower) = (vreinterpretq_s32_s64(vdupq_n_s64(4 * gap)), -gap);
    let gather = must_cast(GATHER[width]);
    for (step, &ranks) in ranks.as_chunks::<16>().0.iter().enumerate() {
        let indices = vandq_u8(vsubq_u8(must_cast(ranks), first), index_mask);
        let pairs = vshlq_u16(
            vreinterpretq_u16_u8(vshlq_u8(indices, bytes_gap)),
            vdupq_n_s16(lower as i16),
        );
        let fours = vshlq_u32(
            vreinterpretq_u32_u16(vshlq_u16(pairs, pairs_gap)),
            vdupq_n_s32(2 * lower as i32),
        );
        let eights =
            vshlq_u64(vreinterpretq_u64_u32(vshlq_u32(fours, fours_gap)), vdupq_n_s64(4 * lower));
        let packed = vqtbl1q_u8(vreinterpretq_u8_u64(eights), gather);
        store_at(bits, step * 2 * width, packed);
    }
}

#[target_feature(enable = "neon")]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    plain::count_ones(bits)
}

#[target_feature(enable = "neon")]
pub(super) unsafe fn merge<const ZEROS_LISTED: bool>(
    bits: &[u8],
    zeros: &[Cell<u8>],
    symbol: u8,
    ones: &[Cell<u8>],
    out: &[Cell<u8>],
    ahead: *const u8,
) {
    // SAFETY: it needs what this function needs.
    unsafe { narrow::merge::<[uint8x16_t; 2], ZEROS_LISTED>(bits, zeros, symbol, ones, out, ahead) }
}

#[target_feature(enable = "neon")]
pub(super) fn unpack(bits: &[u8], width: usize, symbols: &[u8; 64], out: &mut [u8]) {
    let (index_mask, second_shift) = (vdupq_n_u8((1 << width) - 1), vdupq_n_s16(-(width as i16)));
    let (symbols, pair_bytes) = (must_cast(*symbols), must_cast(PAIR_BYTES[width]));
    let pair_shifts = must_cast(PAIR_SHIFTS[width]);
    for (step, out) in out.as_chunks_mut::<16>().0.iter_mut().enumerate() {
        let packed = load_at(bits, step * 2 * width);
        let pairs = vshlq_u16(vreinterpretq_u16_u8(vqtbl1q_u8(packed, pair_bytes)), pair_shifts);
        let both = vsliq_n_u16::<8>(pairs, vshlq_u16(pairs, second_shift));
        *out = must_cast(vqtbl4q_u8(symbols, vandq_u8(vreinterpretq_u8_u16(both), index_mask)));
    }
}
