//! Kernels for AVX-512, sixteen lanes a vector.

use super::GROUP;
use super::gather::{Gather, unrolled};
use super::plain::{Full, LaneStates, ROW_BYTES, WordWriter};
use super::shuffles::{JUST_UNDER_ONE, PaddedWords};
use crate::entropy::rans::lookup::{CELL_BITS, Lookup};
use crate::entropy::rans::weights::Span;
use crate::entropy::rans::{MAX_LANES, STATE_LOWER_BOUND};
use bytemuck::must_cast;
use core::arch::x86_64::*;
use fearless_simd::kernel;

/// From index `n`, the low words of the first `n` 32-bit lanes, as the last of sixteen words.
static WORDS_TO_TOP: [u16; 48] = {
    let mut indices = [0; 48];
    let mut at = 0;
    while at < 48 {
        indices[at] = (2 * at % 32) as u16;
        at += 1;
    }
    indices
};

#[inline]
#[target_feature(enable = "avx512f")]
fn splat(value: u32) -> __m512i {
    _mm512_set1_epi32(value as i32)
}

kernel! {
    pub(super) fn push_rows(
        _token: Avx512,
        spans: &[Span],
        precision: u32,
        states: &mut [u32],
        words: &mut WordWriter<'_>,
    ) -> Result<(), Full> {
        let precision = precision % 16;
        let (buffer, mut at) = (&mut *words.buffer, words.at);
        for row in spans.rchunks_exact(states.len()) {
            if at < ROW_BYTES {
                return Err(Full);
            }
            let groups = states.as_chunks_mut::<GROUP>().0.iter_mut();
            for (states, spans) in groups.zip(row.as_chunks::<GROUP>().0).rev() {
                let (state, span) = (must_cast(*states), must_cast(spans.map(Span::bits)));
                let highest = _mm512_srli_epi32::<{ Span::FREQUENCY_SHIFT }>(span);
                let top = _mm512_srlv_epi32(state, splat(31 - precision));
                let spills = _mm512_cmpgt_epi32_mask(top, highest);

                let count = spills.count_ones() as usize;
                let due = _mm512_mask_compress_epi32(state, spills, state);
                let to_top: [u16; 32] = *WORDS_TO_TOP[count..].first_chunk().expect("16 at most");
                let due = _mm512_permutexvar_epi16(must_cast(to_top), due);
                let due: [u8; 32] = must_cast(_mm512_castsi512_si256(due));
                buffer[at - 32..at].copy_from_slice(&due);
                at -= 2 * count;

                let kept = _mm512_mask_srli_epi32::<16>(state, spills, state);
                *states = must_cast(push(kept, span, precision));
            }
        }
        words.at = at;
        Ok(())
    }
}

/// Adds a symbol to states that have room for it.
#[inline]
#[target_feature(enable = "avx512f")]
fn push(state: __m512i, span: __m512i, precision: u32) -> __m512i {
    let frequency =
        _mm512_add_epi32(_mm512_srli_epi32::<{ Span::FREQUENCY_SHIFT }>(span), splat(1));
    let start = _mm512_and_si512(_mm512_srli_epi32::<{ Span::START_SHIFT }>(span), splat(0xfff));
    let inverse = _mm512_div_ps(_mm512_set1_ps(JUST_UNDER_ONE), _mm512_cvtepi32_ps(frequency));
    let quotient = _mm512_cvttps_epi32(_mm512_mul_ps(_mm512_cvtepi32_ps(state), inverse));
    let remainder = _mm512_sub_epi32(state, _mm512_mullo_epi32(quotient, frequency));
    let base = _mm512_add_epi32(_mm512_sllv_epi32(quotient, splat(precision)), start);
    let estimate = _mm512_add_epi32(base, remainder);
    let gap = _mm512_sub_epi32(splat(1 << precision), frequency);
    _mm512_mask_add_epi32(estimate, _mm512_cmpge_epi32_mask(remainder, frequency), estimate, gap)
}

kernel! {
    /// Returns how much of `out` it has filled.
    pub(super) fn pop_rows(
        _token: Avx512,
        lookup: Lookup<'_>,
        lanes: &mut LaneStates<'_>,
        out: &mut [u8],
    ) -> usize {
        match (lookup, lanes.count()) {
            (Lookup::Direct(slots), GROUP) => pop_lanes::<1, false>(&[0], slots, lanes, out),
            (Lookup::Direct(slots), MAX_LANES) => pop_lanes::<4, false>(&[0], slots, lanes, out),
            (Lookup::Ranked { cells, spans }, GROUP) => pop_lanes::<1, true>(cells, spans, lanes, out),
            (Lookup::Ranked { cells, spans }, MAX_LANES) => pop_lanes::<4, true>(cells, spans, lanes, out),
            _ => return 0,
        }
        out.len()
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn fetch<T: Copy + Into<u32>>(gather: &Gather<'_, T>, group: usize) -> __m512i {
    let low = _mm512_castsi256_si512(gather.fetch(2 * group));
    _mm512_inserti64x4::<1>(low, gather.fetch(2 * group + 1))
}

/// Keys lead to `spans` through `cells` if `RANKED`, and otherwise directly.
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi2,avx512vpopcntdq,popcnt")]
fn pop_lanes<const GROUPS: usize, const RANKED: bool>(
    cells: &[u32],
    spans: &[Span],
    lanes: &mut LaneStates<'_>,
    out: &mut [u8],
) {
    let precision = lanes.model.precision();
    let (slot_mask, context_mask) = (splat((1 << precision) - 1), splat(lanes.context_mask()));
    let (mut cells, mut spans) = (Gather::new(cells), Gather::new(spans));
    let (mut words, mut at) = (PaddedWords::new(lanes.words), lanes.at);
    let aim_at_key =
        |cells: &mut Gather<'_, u32>, spans: &mut Gather<'_, Span>, group, state, context| {
            let key = _mm512_or_si512(context, _mm512_and_si512(state, slot_mask));
            if RANKED {
                cells.aim_wide(group, _mm512_srli_epi32::<CELL_BITS>(key));
            } else {
                spans.aim_wide(group, key);
            }
        };
    let mut states = [splat(0); GROUPS];
    for (group, state) in states.iter_mut().enumerate() {
        *state = must_cast(lanes.states.as_chunks::<GROUP>().0[group]);
        let context = must_cast(lanes.contexts.as_chunks::<GROUP>().0[group]);
        aim_at_key(&mut cells, &mut spans, group, *state, context);
    }

    // Each group's spans are fetched a step early, so that they arrive during the step before.
    // That reaches into the next row only if its first keys are known by then.
    let wraps = !RANKED && GROUPS > 1;
    let mut upcoming = fetch(&spans, 0);
    for row in out.as_chunks_mut::<GROUP>().0.as_chunks_mut::<GROUPS>().0 {
        if RANKED {
            unrolled!(group in 0..GROUPS => {
                let state = states[group];
                let cell = fetch(&cells, group);
                // Shifting by 31 less the slot's offset leaves the starts up to it.
                let shift = _mm512_or_si512(_mm512_andnot_si512(state, splat(15)), splat(16));
                let passed = _mm512_popcnt_epi32(_mm512_sllv_epi32(cell, shift));
                spans.aim_wide(group, _mm512_add_epi32(_mm512_srli_epi32::<16>(cell), passed));
            });
        }
        let (row_words, mut taken) = (words.row(at), 0);
        if !wraps {
            upcoming = fetch(&spans, 0);
        }
        unrolled!(group in 0..GROUPS => {
            let (state, symbols) = (&mut states[group], &mut row[group]);
            let span = upcoming;
            if group + 1 < GROUPS || wraps {
                upcoming = fetch(&spans, (group + 1) % GROUPS);
            }
            let quotient = _mm512_srlv_epi32(*state, splat(precision));
            let highest = _mm512_srli_epi32::<{ Span::FREQUENCY_SHIFT }>(span);
            let start = _mm512_srli_epi32::<{ Span::START_SHIFT }>(span);
            let offset = _mm512_and_si512(_mm512_sub_epi32(*state, start), slot_mask);
            let product = _mm512_mullo_epi32(quotient, highest);
            let rest = _mm512_add_epi32(product, _mm512_add_epi32(quotient, offset));

            let is_low = _mm512_cmplt_epi32_mask(rest, splat(STATE_LOWER_BOUND));
            let next: [u8; 32] = *row_words[taken..].first_chunk().expect("a group's words are left");
            taken += 2 * is_low.count_ones() as usize;
            let next = _mm512_cvtepu16_epi32(must_cast(next));
            let dealt = _mm512_mask_expand_epi32(rest, is_low, next);
            *state = _mm512_mask_or_epi32(rest, is_low, _mm512_slli_epi32::<16>(rest), dealt);

            let context = _mm512_sllv_epi32(_mm512_and_si512(span, context_mask), splat(precision));
            aim_at_key(&mut cells, &mut spans, group, *state, context);
            *symbols = must_cast(_mm512_cvtepi32_epi8(span));
        });
        at += taken;
    }
    for (place, state) in lanes.states.as_chunks_mut::<GROUP>().0.iter_mut().zip(states) {
        *place = must_cast(state);
    }
    lanes.end_rows(out, at);
}
