//! A histogram that keeps its counters in registers, one bit of each to a vector.
//!
//! Incrementing in memory takes a store a byte. Here the bytes are first sorted into four bins by
//! their top two bits. Within a bin, a look-up turns each byte into one set bit among 64, and
//! carry-save adders sum those bits for a whole vector at once. Harold Aptroot showed the way.

use super::{ByteCounts, count_each};
use crate::cpu::prefetch_address;
use bytemuck::must_cast;
use core::arch::x86_64::*;
use core::mem::MaybeUninit;
use fearless_simd::Avx512;

/// The bytes sorted at a time: they and their bins stay in the level-1 cache.
const CHUNK: usize = 8 << 10;

/// The adders take four vectors at a time.
const BATCH: usize = 4 * 64;

/// Each batch adds up to 8 to a byte-wide counter.
const MAX_BATCHES: usize = 255 / 8;

#[repr(align(64))]
struct Bin([MaybeUninit<u8>; CHUNK + BATCH]);

/// For each group of eight values, the bit of each value within it.
static ONE_HOT: [[u8; 64]; 8] = {
    let (mut tables, mut value) = ([[0; 64]; 8], 0);
    while value < 64 {
        tables[value / 8][value] = 1 << (value % 8);
        value += 1;
    }
    tables
};

/// Adds whole vectors of `bytes` to `counts`, and returns the rest.
pub(super) fn count<'a>(_: Avx512, bytes: &'a [u8], counts: &mut ByteCounts) -> &'a [u8] {
    let (vectors, rest) = bytes.as_chunks();
    for chunk in vectors.chunks(CHUNK / 64) {
        // SAFETY: the token proves the instruction set.
        unsafe { count_chunk(chunk, counts) };
    }
    rest
}

#[inline(always)]
fn vector(bytes: &[u8; 64]) -> __m512i {
    must_cast(*bytes)
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt,bmi1")]
fn count_chunk(chunk: &[[u8; 64]], counts: &mut ByteCounts) {
    let mut bins = [const { Bin([MaybeUninit::uninit(); CHUNK + BATCH]) }; 4];
    let any =
        chunk.iter().fold(_mm512_setzero_si512(), |any, bytes| _mm512_or_si512(any, vector(bytes)));
    let lens = match _mm512_movepi8_mask(any) {
        0 => sort::<2>(chunk, &mut bins),
        _ => sort::<4>(chunk, &mut bins),
    };
    for (index, (bin, len)) in bins.iter_mut().zip(lens).enumerate() {
        bin.0[len..][..BATCH].fill(MaybeUninit::new(0));
        // SAFETY: sorting wrote the first `len` bytes, and the padding follows them.
        let padded =
            unsafe { core::slice::from_raw_parts(bin.0.as_ptr().cast::<u8>(), len + BATCH) };
        if len < 128 {
            count_each(&padded[..len], counts);
            continue;
        }
        let counts = &mut counts.as_chunks_mut::<64>().0[index];
        for batches in padded.as_chunks().0[..len.div_ceil(BATCH)].chunks(MAX_BATCHES) {
            let halves = counts.as_chunks_mut::<8>().0.as_chunks_mut().0;
            for (counts, one_hot) in halves.iter_mut().zip(ONE_HOT.as_chunks().0) {
                count_groups(batches, one_hot, counts);
            }
        }
        counts[0] = counts[0].wrapping_sub((len.next_multiple_of(BATCH) - len) as u32);
    }
}

/// Sorts the bytes into the first `BINS` bins, and returns each bin's length.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt,bmi1")]
#[inline]
fn sort<const BINS: usize>(chunk: &[[u8; 64]], bins: &mut [Bin; 4]) -> [usize; 4] {
    assert!(chunk.len() <= CHUNK / 64);
    let mut lens = [0; 4];
    for bytes in chunk {
        prefetch_address::<false>(bytes.as_ptr().wrapping_add(CHUNK));
        let bytes = vector(bytes);
        let tops = _mm512_and_si512(bytes, _mm512_set1_epi8(-64));
        for (index, (bin, len)) in bins.iter_mut().zip(&mut lens).enumerate().take(BINS) {
            let mask = _mm512_cmpeq_epi8_mask(tops, _mm512_set1_epi8((index << 6) as i8));
            let picked = _mm512_mask_compress_epi8(bytes, mask, bytes);
            // SAFETY: a bin holds no more than the bytes before this vector, and has room for all.
            unsafe { _mm512_storeu_si512(bin.0.as_mut_ptr().add(*len).cast(), picked) };
            *len += mask.count_ones() as usize;
        }
    }
    lens
}

/// Counts four groups of eight values, by the low six bits of each byte.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512bitalg,gfni")]
#[inline]
fn count_groups(batches: &[[u8; BATCH]], one_hot: &[[u8; 64]; 4], counts: &mut [[u32; 8]; 4]) {
    let zero = _mm512_setzero_si512();
    // The carry comes from the new sum, so that no operand needs a copy.
    let add = |sum: &mut __m512i, first, second| {
        *sum = _mm512_ternarylogic_epi64::<0x96>(*sum, first, second);
        _mm512_ternarylogic_epi64::<0xd4>(first, second, *sum)
    };
    // Transposes each 8 by 8 bits, so that byte `n` counts bit `n` of its eight neighbours.
    let by_bit = |bits| {
        let identity = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
        _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(identity, bits))
    };

    let (mut ones, mut twos, mut fours) = ([zero; 4], [zero; 4], [zero; 4]);
    for batch in batches {
        for group in 0..4 {
            let hot = |at: usize| {
                _mm512_permutexvar_epi8(vector(&batch.as_chunks().0[at]), vector(&one_hot[group]))
            };
            let carries =
                (add(&mut ones[group], hot(0), hot(1)), add(&mut ones[group], hot(2), hot(3)));
            fours[group] =
                _mm512_add_epi8(fours[group], by_bit(add(&mut twos[group], carries.0, carries.1)));
        }
    }

    let transpose = vector(
        &const {
            let (mut order, mut lane) = ([0; 64], 0);
            while lane < 64 {
                order[lane] = (lane % 8 * 8 + lane / 8) as u8;
                lane += 1;
            }
            order
        },
    );
    let total = |bytes| _mm512_sad_epu8(_mm512_permutexvar_epi8(transpose, bytes), zero);
    for (group, counts) in counts.iter_mut().enumerate() {
        let twos = by_bit(twos[group]);
        let low = _mm512_add_epi8(_mm512_add_epi8(twos, twos), by_bit(ones[group]));
        let sums = _mm512_add_epi64(_mm512_slli_epi64::<2>(total(fours[group])), total(low));
        *counts = must_cast(_mm256_add_epi32(_mm512_cvtepi64_epi32(sums), must_cast(*counts)));
    }
}
