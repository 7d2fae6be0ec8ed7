//! Kernels for AVX2, eight lanes a vector.

use super::GROUP;
use super::gather::{Gather, from_scalars, read_alone, unrolled};
use super::plain::{Full, LaneStates, ROW_BYTES, WordWriter};
use super::shuffles::{COLLECT_WORDS, JUST_UNDER_ONE, PaddedWords, deal_words};
use crate::entropy::rans::lookup::{CELL_BITS, Lookup};
use crate::entropy::rans::weights::Span;
use crate::entropy::rans::{MAX_LANES, MAX_PRECISION, STATE_LOWER_BOUND};
use bytemuck::must_cast;
use core::arch::x86_64::*;
use core::array::from_fn;
use fearless_simd::kernel;

#[repr(align(32))]
struct Aligned<T>(T);

static DEAL_WORDS: Aligned<[[u8; 32]; 256]> = Aligned(deal_words());

#[inline(always)]
fn load_half(bytes: &[u8]) -> __m128i {
    must_cast::<[u8; 16], _>(*bytes.first_chunk().expect("half a vector is left"))
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(value: u32) -> __m256i {
    _mm256_set1_epi32(value as i32)
}

/// One bit for each lane of a comparison's result.
#[inline]
#[target_feature(enable = "avx2")]
fn lane_mask(lanes: __m256i) -> u8 {
    _mm256_movemask_ps(_mm256_castsi256_ps(lanes)) as u8
}

kernel! {
    pub(super) fn push_rows(
        _token: Avx2,
        spans: &[Span],
        precision: u32,
        states: &mut [u32],
        words: &mut WordWriter<'_>,
    ) -> Result<(), Full> {
        let spans_of = |spans: &[Span; 8]| must_cast(spans.map(Span::bits));
        match states.len() {
            GROUP => push_lanes::<GROUP, _>(spans, spans_of, precision, states, words),
            _ => push_lanes::<MAX_LANES, _>(spans, spans_of, precision, states, words),
        }
    }
}

kernel! {
    /// Pushes rows of bytes by an order-0 table.
    pub(super) fn push_bytes(
        _token: Avx2,
        table: &[Span; 256],
        bytes: &[u8],
        states: &mut [u32],
        words: &mut WordWriter<'_>,
    ) -> Result<(), Full> {
        let spans_of = |bytes: &[u8; 8]| {
            from_scalars(from_fn(|lane| table[usize::from(read_alone(&bytes[lane]))].bits()))
        };
        match states.len() {
            GROUP => push_lanes::<GROUP, _>(bytes, spans_of, MAX_PRECISION, states, words),
            _ => push_lanes::<MAX_LANES, _>(bytes, spans_of, MAX_PRECISION, states, words),
        }
    }
}

#[target_feature(enable = "avx2,bmi2,popcnt")]
fn push_lanes<const COUNT: usize, T>(
    items: &[T],
    spans_of: impl Fn(&[T; 8]) -> __m256i,
    precision: u32,
    states: &mut [u32],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    let precision = precision % 16;
    let (states, _) = states[..COUNT].as_chunks_mut::<8>();
    let low_words = _mm256_set1_epi64x(0x0d0c_0908_0504_0100);
    let (buffer, mut at) = (&mut *words.buffer, words.at);
    for row in items.as_rchunks::<COUNT>().1.iter().rev() {
        let room: &mut [u8; ROW_BYTES] = buffer[..at].last_chunk_mut().ok_or(Full)?;
        let mut end = ROW_BYTES;
        unrolled!(step in 0..COUNT / 8 => {
            let vector = COUNT / 8 - 1 - step;
            let (state, span) = (must_cast(states[vector]), spans_of(&row.as_chunks().0[vector]));
            let highest = _mm256_srli_epi32::<{ Span::FREQUENCY_SHIFT as i32 }>(span);
            let limit = _mm256_sllv_epi32(highest, splat(31 - precision));
            let limit = _mm256_or_si256(limit, splat(u32::MAX >> (precision + 1)));
            let spills = _mm256_cmpgt_epi32(state, limit);

            let low = _mm256_permute4x64_epi64::<0b1000>(_mm256_shuffle_epi8(state, low_words));
            let low = _mm256_castsi256_si128(low);
            let mask = lane_mask(spills);
            let collect = must_cast(COLLECT_WORDS[usize::from(mask)]);
            let due: [u8; 16] = must_cast(_mm_shuffle_epi8(low, collect));
            room[end - 16..end].copy_from_slice(&due);
            end -= 2 * mask.count_ones() as usize;

            let kept = _mm256_srlv_epi32(state, _mm256_and_si256(spills, splat(16)));
            states[vector] = must_cast(push(kept, span, precision));
        });
        at -= ROW_BYTES - end;
    }
    words.at = at;
    Ok(())
}

/// Adds a symbol to states that have room for it.
#[inline]
#[target_feature(enable = "avx2")]
fn push(state: __m256i, span: __m256i, precision: u32) -> __m256i {
    let highest = _mm256_srli_epi32::<{ Span::FREQUENCY_SHIFT as i32 }>(span);
    let frequency = _mm256_add_epi32(highest, splat(1));
    let start = _mm256_srli_epi32::<{ Span::START_SHIFT as i32 }>(span);
    let start = _mm256_and_si256(start, splat(0xfff));
    let inverse = _mm256_div_ps(_mm256_set1_ps(JUST_UNDER_ONE), _mm256_cvtepi32_ps(frequency));
    let estimate = _mm256_cvttps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(state), inverse));
    let remainder = _mm256_sub_epi32(state, _mm256_mullo_epi32(estimate, frequency));
    // A true comparison is minus one.
    let quotient = _mm256_sub_epi32(estimate, _mm256_cmpgt_epi32(remainder, highest));
    let gap = _mm256_sub_epi32(splat(1 << precision), frequency);
    _mm256_add_epi32(_mm256_add_epi32(state, start), _mm256_mullo_epi32(quotient, gap))
}

kernel! {
    /// Returns how much of `out` it has filled.
    pub(super) fn pop_rows(
        _token: Avx2,
        lookup: Lookup<'_>,
        lanes: &mut LaneStates<'_>,
        out: &mut [u8],
    ) -> usize {
        match (lookup, lanes.count()) {
            (Lookup::Direct(slots), MAX_LANES) if lanes.context_mask() == 0 => {
                pop_lanes::<MAX_LANES, false, true>(&[0], slots, lanes, out)
            }
            (Lookup::Direct(slots), GROUP) => pop_lanes::<GROUP, false, false>(&[0], slots, lanes, out),
            (Lookup::Direct(slots), MAX_LANES) => {
                pop_lanes::<MAX_LANES, false, false>(&[0], slots, lanes, out)
            }
            (Lookup::Ranked { cells, spans }, GROUP) => {
                pop_lanes::<GROUP, true, false>(cells, spans, lanes, out)
            }
            (Lookup::Ranked { cells, spans }, MAX_LANES) => {
                pop_lanes::<MAX_LANES, true, false>(cells, spans, lanes, out)
            }
            _ => return 0,
        }
        out.len()
    }
}

/// Keys lead to `spans` through `cells` if `RANKED`, and otherwise directly. `ORDER_0` leaves out
/// the work on contexts.
#[target_feature(enable = "avx2,bmi2,popcnt")]
fn pop_lanes<const COUNT: usize, const RANKED: bool, const ORDER_0: bool>(
    cells: &[u32],
    spans: &[Span],
    lanes: &mut LaneStates<'_>,
    out: &mut [u8],
) {
    let precision = lanes.model.precision();
    let slot_mask = splat((1 << precision) - 1);
    let context_mask = splat(if ORDER_0 { 0 } else { lanes.context_mask() });
    let (mut cells, mut spans) = (Gather::new(cells), Gather::new(spans));
    let (mut words, mut at) = (PaddedWords::new(lanes.words), lanes.at);
    let aim =
        |cells: &mut Gather<'_, u32>, spans: &mut Gather<'_, Span>, vector, state, context| {
            let key = _mm256_or_si256(context, _mm256_and_si256(state, slot_mask));
            if RANKED {
                cells.aim(vector, _mm256_srli_epi32::<{ CELL_BITS as i32 }>(key));
            } else {
                spans.aim(vector, key);
            }
        };
    let mut states = Aligned([[0u32; 8]; MAX_LANES / 8]);
    let states = &mut states.0;
    states.as_flattened_mut().copy_from_slice(&lanes.states);
    for (vector, contexts) in lanes.contexts[..COUNT].as_chunks::<8>().0.iter().enumerate() {
        aim(&mut cells, &mut spans, vector, must_cast(states[vector]), must_cast(*contexts));
    }

    // Spans are fetched two steps early. That reaches into the next row only if its first keys
    // are known by then.
    let wraps = !RANKED && COUNT > GROUP;
    let mut upcoming = [spans.fetch(0), spans.fetch(1)];
    let (rows, _) = out.as_chunks_mut::<COUNT>();
    for row in &mut *rows {
        if RANKED {
            for (vector, state) in states[..COUNT / 8].iter().enumerate() {
                spans.aim(vector, rank(cells.fetch(vector), must_cast(*state)));
            }
        }
        let (row_words, mut taken) = (words.row(at), 0);
        if !wraps {
            upcoming = [spans.fetch(0), spans.fetch(1)];
        }
        unrolled!(group in 0..COUNT / GROUP => {
            let out = &mut row.as_chunks_mut::<GROUP>().0[group];
            let mut symbols = [_mm256_setzero_si256(); 2];
            unrolled!(half in 0..2 => {
                let vector = 2 * group + half;
                let span = upcoming[half];
                if vector + 2 < COUNT / 8 || wraps {
                    upcoming[half] = spans.fetch((vector + 2) % (COUNT / 8));
                }
                let rest = pop(must_cast(states[vector]), span, precision, slot_mask);
                let is_low = _mm256_cmpgt_epi32(splat(STATE_LOWER_BOUND), rest);
                let mask = lane_mask(is_low);
                let next = load_half(&row_words[taken..]);
                taken += 2 * mask.count_ones() as usize;
                let deal = must_cast(DEAL_WORDS.0[usize::from(mask)]);
                let dealt = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(next), deal);
                let raised = _mm256_sllv_epi32(rest, _mm256_and_si256(is_low, splat(16)));
                let state = _mm256_or_si256(raised, dealt);
                states[vector] = must_cast(state);

                let context = _mm256_and_si256(span, context_mask);
                let context = _mm256_sllv_epi32(context, splat(precision));
                aim(&mut cells, &mut spans, vector, state, context);
                symbols[half] = _mm256_and_si256(span, splat(0xff));
            });
            let halves = _mm256_packus_epi32(symbols[0], symbols[1]);
            let bytes = _mm_packus_epi16(
                _mm256_castsi256_si128(halves),
                _mm256_extracti128_si256::<1>(halves),
            );
            *out = must_cast(_mm_shuffle_epi32::<0b11_01_10_00>(bytes));
        });
        at += taken;
    }
    lanes.states.copy_from_slice(states.as_flattened());
    lanes.end_rows(rows.as_flattened(), at);
}

/// Takes a symbol off each state.
#[inline]
#[target_feature(enable = "avx2")]
fn pop(state: __m256i, span: __m256i, precision: u32, slot_mask: __m256i) -> __m256i {
    let quotient = _mm256_srlv_epi32(state, splat(precision));
    let highest = _mm256_srli_epi32::<{ Span::FREQUENCY_SHIFT as i32 }>(span);
    let start = _mm256_srli_epi32::<{ Span::START_SHIFT as i32 }>(span);
    let offset = _mm256_and_si256(_mm256_sub_epi32(state, start), slot_mask);
    _mm256_add_epi32(_mm256_mullo_epi32(quotient, highest), _mm256_add_epi32(quotient, offset))
}

/// The index of the span that holds each state's slot, given the slot's cell.
#[inline]
#[target_feature(enable = "avx2")]
fn rank(cell: __m256i, state: __m256i) -> __m256i {
    let ones =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    // Shifting by 15 less the slot's offset leaves the starts up to it in the low half.
    let passed = _mm256_sllv_epi32(cell, _mm256_andnot_si256(state, splat(15)));
    let nibbles = [passed, _mm256_srli_epi32::<4>(passed)];
    let [low, high] =
        nibbles.map(|bits| _mm256_shuffle_epi8(ones, _mm256_and_si256(bits, splat(0x0f0f))));
    let count = _mm256_maddubs_epi16(_mm256_add_epi8(low, high), splat(0x0101));
    _mm256_add_epi32(_mm256_srli_epi32::<16>(cell), count)
}
