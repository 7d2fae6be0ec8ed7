//! Works out the lengths of 16 sequences at a time, and the offsets of eight.

use super::super::fields::{
    FIRST_REPEAT, LITERAL_BITS, LONG_MATCH, MANTISSA_BITS, MANY_LITERALS, OFFSET_BIAS, REPEATS,
    SHORTEST_MATCH,
};
use super::batch::{Batch, Extras};
use crate::bits::lsb::BitReader;
use bytemuck::must_cast;
use core::arch::x86_64::*;
use fearless_simd::kernel;

/// For each mask, the shuffle that deals consecutive bytes to its set bits and zeros to the others.
static DEAL: [u64; 256] = {
    let mut shuffles = [0; 256];
    let mut mask = 0_usize;
    while mask < 256 {
        let (mut shuffle, mut lane) = ([0x80; 8], 0);
        while lane < 8 {
            if mask >> lane & 1 == 1 {
                shuffle[lane] = (mask & ((1 << lane) - 1)).count_ones() as u8;
            }
            lane += 1;
        }
        shuffles[mask] = u64::from_le_bytes(shuffle);
        mask += 1;
    }
    shuffles
};

/// Times this, each byte of a word becomes the sum of itself and the bytes below it.
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[inline]
#[target_feature(enable = "avx2")]
fn splat(value: u32) -> __m256i {
    _mm256_set1_epi32(value as i32)
}

/// One lane for each byte of `word`.
#[inline]
#[target_feature(enable = "avx2")]
fn widen(word: u64) -> __m256i {
    _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(word as i64))
}

/// Adds the next of `extras` to each of `lens` that is `highest`.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn add_extras(lens: __m128i, highest: usize, extras: &mut &[u8]) -> [u8; 16] {
    let has_extra = _mm_movemask_epi8(_mm_cmpeq_epi8(lens, _mm_set1_epi8(highest as i8))) as u16;
    let [low, high] = has_extra.to_le_bytes();
    let high_shuffle = DEAL[usize::from(high)] + u64::from(low.count_ones()) * EACH_BYTE;
    let shuffle = must_cast([DEAL[usize::from(low)], high_shuffle]);
    let next: [u8; 16] = *extras.first_chunk().expect("a vector to spare");
    *extras = &extras[has_extra.count_ones() as usize..];
    must_cast(_mm_adds_epu8(lens, _mm_shuffle_epi8(must_cast(next), shuffle)))
}

kernel! {
    /// Returns how many sequences it did.
    pub(super) fn fill_lens(_token: Avx2, tokens: &[u8], extras: &mut Extras<'_>, batch: &mut Batch) -> usize {
        let (mut literal_extras, mut match_extras) = (extras.literal_extras, extras.match_extras);
        let groups = tokens.as_chunks::<16>().0;
        let lens = batch.literal_lens.as_chunks_mut().0.iter_mut().zip(batch.match_lens.as_chunks_mut().0);
        for (&tokens, (literal_lens, match_lens)) in groups.iter().zip(lens) {
            let tokens: __m128i = must_cast(tokens);
            let literal_fields = _mm_and_si128(tokens, _mm_set1_epi8(MANY_LITERALS as i8));
            let match_fields = _mm_srli_epi16::<{ LITERAL_BITS as i32 }>(_mm_sub_epi8(tokens, literal_fields));
            let short_lens = _mm_add_epi8(match_fields, _mm_set1_epi8(SHORTEST_MATCH as i8));
            *literal_lens = add_extras(literal_fields, MANY_LITERALS, &mut literal_extras);
            *match_lens = add_extras(short_lens, LONG_MATCH, &mut match_extras);
        }
        (extras.literal_extras, extras.match_extras) = (literal_extras, match_extras);
        16 * groups.len()
    }
}

/// The bits from `starts` on, where each half of `starts` counts within its own half of `bytes`.
#[inline]
#[target_feature(enable = "avx2")]
fn bits_from(bytes: __m256i, starts: __m256i) -> __m256i {
    let first_bytes = _mm256_mullo_epi16(_mm256_srli_epi32::<3>(starts), splat(0x0101));
    let shuffle = _mm256_or_si256(first_bytes, _mm256_slli_epi32::<16>(first_bytes));
    let words = _mm256_shuffle_epi8(bytes, _mm256_add_epi32(shuffle, splat(0x0302_0100)));
    _mm256_srlv_epi32(words, _mm256_and_si256(starts, splat(7)))
}

kernel! {
    /// Returns how many sequences it did. It stops short of the last 32 bytes of raw bits.
    pub(super) fn fill_offsets(_token: Avx2, codes: &[u8], raw_bits: &mut BitReader<'_>, batch: &mut Batch) -> usize {
        const HALF: u64 = EACH_BYTE >> 32;
        let (raw, first_bit) = raw_bits.place();
        let (mut bit, mut done, aligned) = (first_bit, 0, batch.modes.aligned_offsets);
        let groups = batch.offsets[REPEATS..].as_chunks_mut::<8>().0;
        for (codes, offsets) in codes.as_chunks::<8>().0.iter().zip(groups) {
            let Some(bytes) = raw.get(bit / 8..bit / 8 + 32) else { break };
            // The widths are summed in one word, which keeps the vectors off the chain to the next group.
            let codes = u64::from_le_bytes(*codes);
            const { assert!(FIRST_REPEAT == 0xc0) };
            let is_repeat = ((codes & codes << 1) >> 7 & EACH_BYTE) * 0xff;
            let widths = codes >> MANTISSA_BITS & (0x1f * EACH_BYTE) & !is_repeat;
            let starts = ((widths << 8) | (bit as u64 % 8)).wrapping_mul(EACH_BYTE);
            // Four offsets have at most 92 raw bits, so half a vector holds them.
            let middle = (starts >> 35) % 16;
            let halves = [0, middle as usize].map(|at| *bytes[at..].first_chunk::<16>().expect("at most 15 bytes in"));
            let bits = bits_from(must_cast(halves), widen(starts - ((8 * middle * HALF) << 32)));
            bit += (widths.wrapping_mul(EACH_BYTE) >> 56) as usize;

            let widths = widen(widths);
            let raw = _mm256_andnot_si256(_mm256_sllv_epi32(splat(!0), widths), bits);
            let mantissas = widen(codes & (u64::from(OFFSET_BIAS) * EACH_BYTE));
            let rest = if aligned {
                _mm256_or_si256(_mm256_slli_epi32::<{ MANTISSA_BITS as i32 }>(raw), mantissas)
            } else {
                _mm256_or_si256(_mm256_sllv_epi32(mantissas, widths), raw)
            };
            let biased = _mm256_or_si256(_mm256_sllv_epi32(splat(1 << MANTISSA_BITS), widths), rest);
            *offsets = must_cast(_mm256_sub_epi32(biased, splat(OFFSET_BIAS)));
            done += 8;
        }
        raw_bits.skip((bit - first_bit) as u32);

        for (first, codes) in (0..).step_by(64).zip(codes[..done].chunks(64)) {
            let mut padded = [0; 64];
            match codes.first_chunk() {
                Some(whole) => padded = *whole,
                None => padded[..codes.len()].copy_from_slice(codes),
            }
            let halves: [__m256i; 2] = must_cast(padded);
            let top_bits = |half| u64::from(_mm256_movemask_epi8(_mm256_and_si256(half, _mm256_add_epi8(half, half))) as u32);
            let mut repeats = top_bits(halves[0]) | top_bits(halves[1]) << 32;
            while repeats != 0 {
                let lane = repeats.trailing_zeros() as usize;
                batch.repeat_offset(first + lane, padded[lane % 64]);
                repeats &= repeats - 1;
            }
        }
        done
    }
}
