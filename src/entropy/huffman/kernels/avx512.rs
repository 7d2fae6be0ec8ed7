//! The kernels for AVX-512 VBMI2, whose byte compress and expand split and merge 64 symbols at once.
//!
//! Each `unsafe fn` needs that instruction set, and the lengths that its namesake in the parent
//! module asserts. Compress and expand work on registers: Zen 4 runs their memory forms slowly.

use super::STEP;
use super::vector::{ByWidth, load_at, packed_byte, pointer, store_at, table};
use crate::cpu::prefetch_address;
use bytemuck::must_cast;
use core::arch::x86_64::*;
use core::cell::Cell;

/// Up to this width a step's bits fit half a vector, which crosses fewer cache lines.
const NARROW_WIDTH: usize = 4;

/// Gives each group of eight symbols the bytes that hold its bits.
static SPREAD: ByWidth<STEP> = table!(|width, lane| lane / 8 * width + lane % 8);
/// Where each symbol's bits start within its group.
static SHIFTS: ByWidth<STEP> = table!(|width, lane| lane % 8 * width);
/// Repeats a leaf's symbols, so that the bits above an index do not matter.
static REPEAT: ByWidth<STEP> = table!(|width, lane| lane % (1 << width));
/// Undoes [`SPREAD`].
static GATHER: ByWidth<STEP> = table!(|width, lane| packed_byte(width, lane));

#[inline(always)]
fn vector(bytes: &[u8; STEP]) -> __m512i {
    must_cast(*bytes)
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) fn sort_by_length(lengths: &[u8; 256], symbols: &mut [u8], ends: &mut [u16]) {
    static EVERY_BYTE: [[u8; STEP]; 4] = table!(|quarter, lane| quarter * STEP + lane);
    let mut total = 0;
    for (len, end) in ends.iter_mut().enumerate().skip(1) {
        for (lengths, bytes) in lengths.as_chunks().0.iter().zip(&EVERY_BYTE) {
            let mask = _mm512_cmpeq_epi8_mask(vector(lengths), _mm512_set1_epi8(len as i8));
            let picked = _mm512_mask_compress_epi8(vector(bytes), mask, vector(bytes));
            store_at(symbols, total, picked);
            total += mask.count_ones() as usize;
        }
        *end = total as u16;
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub(super) fn translate(ranks: &[u8; 256], symbols: &[u8], out: &mut [u8]) {
    let quarter = |index: usize| vector(&ranks.as_chunks().0[index]);
    let table = [quarter(0), quarter(1), quarter(2), quarter(3)];
    for (symbols, out) in symbols.as_chunks().0.iter().zip(out.as_chunks_mut::<STEP>().0) {
        let symbols = vector(symbols);
        let low = _mm512_permutex2var_epi8(table[0], symbols, table[1]);
        let high = _mm512_permutex2var_epi8(table[2], symbols, table[3]);
        *out = must_cast(_mm512_mask_blend_epi8(_mm512_movepi8_mask(symbols), low, high));
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) unsafe fn split<const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    let threshold = _mm512_set1_epi8(threshold as i8);
    let mut ones = 0;
    for (step, word) in bits[..ranks.len() / 8].as_chunks_mut().0.iter_mut().enumerate() {
        let done = step * STEP;
        // SAFETY: neither list has advanced by more than `done`, which is a vector or more short
        // of their lengths.
        unsafe {
            let ranks_in = _mm512_loadu_si512(pointer(ranks).add(done).cast());
            let mask = _mm512_cmpge_epu8_mask(ranks_in, threshold);
            *word = mask.to_le_bytes();
            let picked = _mm512_mask_compress_epi8(ranks_in, mask, ranks_in);
            _mm512_storeu_si512(pointer(ranks).add(ones).cast(), picked);
            if KEEP_ZEROS {
                let picked = _mm512_mask_compress_epi8(ranks_in, !mask, ranks_in);
                _mm512_storeu_si512(pointer(zeros).add(done - ones).cast(), picked);
            }
            ones += mask.count_ones() as usize;
        }
    }
    ones
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub(super) fn pack(ranks: &[u8], first: u8, width: usize, bits: &mut [u8]) {
    let (first, index_mask) = (_mm512_set1_epi8(first as i8), _mm512_set1_epi8((1 << width) - 1));
    let join_bytes = _mm512_set1_epi16(1 | 1 << (8 + width));
    let join_pairs = _mm512_set1_epi32(1 | 1 << (16 + 2 * width));
    let low_four = _mm512_set1_epi64((1 << (4 * width)) - 1);
    let gap = _mm512_set1_epi64(32 - 4 * width as i64);
    let gather = vector(&GATHER[width]);
    for (step, ranks) in ranks.as_chunks().0.iter().enumerate() {
        let indices = _mm512_and_si512(_mm512_sub_epi8(vector(ranks), first), index_mask);
        let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(join_bytes, indices), join_pairs);
        let eights =
            _mm512_ternarylogic_epi64::<0xca>(low_four, fours, _mm512_srlv_epi64(fours, gap));
        let packed = _mm512_permutexvar_epi8(gather, eights);
        if width <= NARROW_WIDTH {
            store_at(bits, step * 8 * width, _mm512_castsi512_si256(packed));
        } else {
            store_at(bits, step * 8 * width, packed);
        }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vpopcntdq,bmi2")]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    let (vectors, tail) = bits.as_chunks();
    // SAFETY: the mask keeps the load within `tail`.
    let tail = unsafe { _mm512_maskz_loadu_epi8((1 << tail.len()) - 1, tail.as_ptr().cast()) };
    let mut sums = _mm512_popcnt_epi64(tail);
    for bits in vectors {
        sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(vector(bits)));
    }
    _mm512_reduce_add_epi64(sums) as usize
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) unsafe fn merge<const ZEROS_LISTED: bool>(
    bits: &[u8],
    zeros: &[Cell<u8>],
    symbol: u8,
    ones: &[Cell<u8>],
    out: &[Cell<u8>],
    ahead: *const u8,
) {
    let symbol = _mm512_set1_epi8(symbol as i8);
    let mut ones_taken = 0;
    for (step, &word) in bits[..out.len() / 8].as_chunks().0.iter().enumerate() {
        let (mask, done) = (u64::from_le_bytes(word), step * STEP);
        prefetch_address::<false>(ahead.wrapping_add(done));
        // SAFETY: no list has advanced by more than `done`, which is a vector or more short of
        // their lengths.
        unsafe {
            let mut merged = symbol;
            if ZEROS_LISTED {
                let next = _mm512_loadu_si512(pointer(zeros).add(done - ones_taken).cast());
                merged = _mm512_mask_expand_epi8(next, !mask, next);
            }
            let next = _mm512_loadu_si512(pointer(ones).add(ones_taken).cast());
            merged = _mm512_mask_expand_epi8(merged, mask, next);
            _mm512_storeu_si512(pointer(out).add(done).cast(), merged);
        }
        ones_taken += mask.count_ones() as usize;
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub(super) fn unpack(bits: &[u8], width: usize, symbols: &[u8; STEP], out: &mut [u8]) {
    let (spread, shifts) = (vector(&SPREAD[width]), vector(&SHIFTS[width]));
    let symbols = _mm512_permutexvar_epi8(vector(&REPEAT[width]), vector(symbols));
    for (step, out) in out.as_chunks_mut::<STEP>().0.iter_mut().enumerate() {
        let packed = if width <= NARROW_WIDTH {
            _mm512_zextsi256_si512(load_at(bits, step * 8 * width))
        } else {
            load_at(bits, step * 8 * width)
        };
        let indices = _mm512_multishift_epi64_epi8(shifts, _mm512_permutexvar_epi8(spread, packed));
        *out = must_cast(_mm512_permutexvar_epi8(indices, symbols));
    }
}
