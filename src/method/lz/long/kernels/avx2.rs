//! Works out eight sequences at a time.

use super::super::fields::{FIRST_REPEAT, MANTISSA_BITS, MANY_LITERALS, OFFSET_BIAS, REPEATS};
use super::batch::Batch;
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

#[inline]
#[target_feature(enable = "avx2")]
fn load_eight(bytes: &[u8; 8]) -> __m128i {
    _mm_cvtsi64_si128(i64::from_le_bytes(*bytes))
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(value: u32) -> __m256i {
    _mm256_set1_epi32(value as i32)
}

/// Each lane plus all the lanes before it.
#[inline]
#[target_feature(enable = "avx2")]
fn running_sums(lanes: __m256i) -> __m256i {
    let pairs = _mm256_add_epi32(lanes, _mm256_slli_si256::<4>(lanes));
    let halves = _mm256_add_epi32(pairs, _mm256_slli_si256::<8>(pairs));
    let totals = _mm256_shuffle_epi32::<0xff>(halves);
    _mm256_add_epi32(halves, _mm256_permute2x128_si256::<0x08>(totals, totals))
}

kernel! {
    /// Returns how many sequences it did. It stops where a whole vector of raw bits is not left.
    pub(super) fn fill_batch(
        _token: Avx2,
        tokens: &[u8],
        literal_extras: &mut &[u8],
        codes: &[u8],
        raw_bits: &mut BitReader<'_>,
        batch: &mut Batch,
    ) -> usize {
        let (raw, first_bit) = raw_bits.place();
        let (mut bit, mut extras, mut done) = (first_bit, *literal_extras, 0);
        let inputs = tokens.as_chunks::<8>().0.iter().zip(codes.as_chunks::<8>().0);
        let lens = batch.literal_lens.as_chunks_mut::<8>().0.iter_mut();
        let offsets = batch.offsets[REPEATS..].as_chunks_mut::<8>().0;
        for ((tokens, codes), (lens, offsets)) in inputs.zip(lens.zip(offsets)) {
            let Some(words) = raw.get(bit / 8..).and_then(<[u8]>::first_chunk::<32>) else { break };

            let many = _mm_set1_epi8(MANY_LITERALS as i8);
            let short_lens = _mm_and_si128(load_eight(tokens), many);
            let has_extra = _mm_movemask_epi8(_mm_cmpeq_epi8(short_lens, many)) as u8;
            let next = load_eight(extras.first_chunk().expect("eight bytes to spare"));
            let dealt = _mm_shuffle_epi8(next, _mm_cvtsi64_si128(DEAL[usize::from(has_extra)] as i64));
            *lens = _mm_cvtsi128_si64(_mm_adds_epu8(short_lens, dealt)).to_le_bytes();
            extras = &extras[has_extra.count_ones() as usize..];

            // Eight offsets have at most 184 raw bits, so one vector holds them all.
            let codes = _mm256_cvtepu8_epi32(load_eight(codes));
            let is_new = _mm256_cmpgt_epi32(splat(FIRST_REPEAT.into()), codes);
            let widths = _mm256_and_si256(_mm256_srli_epi32::<{ MANTISSA_BITS as i32 }>(codes), is_new);
            let ends = running_sums(widths);
            let starts = _mm256_add_epi32(_mm256_sub_epi32(ends, widths), splat(bit as u32 % 8));
            let (word, shift) = (_mm256_srli_epi32::<5>(starts), _mm256_and_si256(starts, splat(31)));
            let low = _mm256_permutevar8x32_epi32(must_cast(*words), word);
            let high = _mm256_permutevar8x32_epi32(must_cast(*words), _mm256_add_epi32(word, splat(1)));
            let bits = _mm256_or_si256(_mm256_srlv_epi32(low, shift), _mm256_sllv_epi32(high, _mm256_sub_epi32(splat(32), shift)));
            let raw = _mm256_andnot_si256(_mm256_sllv_epi32(splat(!0), widths), bits);
            let mantissas = _mm256_or_si256(_mm256_and_si256(codes, splat(OFFSET_BIAS)), splat(1 << MANTISSA_BITS));
            let biased = _mm256_or_si256(_mm256_sllv_epi32(mantissas, widths), raw);
            *offsets = must_cast(_mm256_sub_epi32(biased, splat(OFFSET_BIAS)));
            bit += _mm256_extract_epi32::<7>(ends) as usize;
            done += 8;
        }
        *literal_extras = extras;
        raw_bits.skip((bit - first_bit) as u32);
        done
    }
}
