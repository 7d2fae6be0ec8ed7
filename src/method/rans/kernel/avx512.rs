//! Kernels for AVX-512.
//!
//! The order-0 decoder reads no table from memory by lane. Its cells and spans are split into
//! planes of 256 bytes, and two byte permutes look a plane up for all 64 lanes. Each state is
//! held as two 16-bit halves, so that 32 lanes fit a vector and no bytes cross it on the way.

use super::GROUP;
use super::plain::{Full, Lanes, ROW_BYTES, WordWriter};
use super::shuffles::{JUST_UNDER_ONE, PaddedWords};
use crate::method::rans::MAX_LANES;
use crate::method::rans::weights::Span;
use core::arch::x86_64::*;
use core::array::from_fn;
use fearless_simd::kernel;

/// Reads 64 bytes of plain integers.
#[inline]
#[target_feature(enable = "avx512f")]
fn load<T: Copy, const N: usize>(items: &[T; N]) -> __m512i {
    const { assert!(size_of::<[T; N]>() == 64) };
    // SAFETY: the array has 64 bytes, and the callers' item types have no padding.
    unsafe { _mm512_loadu_si512(items.as_ptr().cast()) }
}

/// Writes 64 bytes of plain integers.
#[inline]
#[target_feature(enable = "avx512f")]
fn store<T: Copy + Into<u32>, const N: usize>(items: &mut [T; N], vector: __m512i) {
    const { assert!(size_of::<[T; N]>() == 64) };
    // SAFETY: the array has 64 bytes, and any bits are valid for the callers' integer types.
    unsafe { _mm512_storeu_si512(items.as_mut_ptr().cast(), vector) }
}

kernel! {
    pub(super) fn push_rows(
        _token: Avx512,
        spans: &[Span],
        precision: u32,
        states: &mut [u32],
        words: &mut WordWriter<'_>,
    ) -> Result<(), Full> {
        let splat = |value: u32| _mm512_set1_epi32(value as i32);
        let (buffer, mut at) = (&mut *words.buffer, words.at);
        for row in spans.rchunks_exact(states.len()) {
            if at < ROW_BYTES {
                return Err(Full);
            }
            let groups = states.as_chunks_mut::<GROUP>().0.iter_mut();
            for (states, spans) in groups.zip(row.as_chunks::<GROUP>().0).rev() {
                let (state, span) = (load(states), load(spans));
                let highest = _mm512_srli_epi32::<{ Span::FREQUENCY_SHIFT }>(span);
                let top = _mm512_srlv_epi32(state, splat(31 - precision));
                let spills = _mm512_cmpgt_epi32_mask(top, highest);

                let count = spills.count_ones() as usize;
                let low = _mm512_cvtepi32_epi16(_mm512_mask_compress_epi32(state, spills, state));
                let place = buffer[at - 2 * count..at].as_mut_ptr();
                // SAFETY: the mask picks `count` words, and the slice has room for them.
                unsafe { _mm256_mask_storeu_epi16(place.cast(), ((1u32 << count) - 1) as u16, low) };
                at -= 2 * count;

                let kept = _mm512_mask_srli_epi32::<16>(state, spills, state);
                store(states, push(kept, span, precision));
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
    let splat = |value: u32| _mm512_set1_epi32(value as i32);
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

/// One byte of each of 256 items.
struct Plane([__m512i; 4]);

impl Plane {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn new<T: Copy>(items: &[T], byte_of: impl Fn(T) -> u32) -> Self {
        let mut bytes = [[0u8; 64]; 4];
        for (byte, &item) in bytes.as_flattened_mut().iter_mut().zip(items) {
            *byte = byte_of(item) as u8;
        }
        Self(bytes.map(|quarter| load(&quarter)))
    }

    /// The byte at each of 64 indices, which are under 128 unless `WIDE`.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn get<const WIDE: bool>(&self, indices: __m512i) -> __m512i {
        let low = _mm512_permutex2var_epi8(self.0[0], indices, self.0[1]);
        if !WIDE {
            return low;
        }
        let high = _mm512_permutex2var_epi8(self.0[2], indices, self.0[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high)
    }
}

kernel! {
    /// Decodes 64 lanes of order 0 with at least two symbols. Returns how much of `out` it filled.
    pub(super) fn pull_rows(
        _token: Avx512,
        cells: &[u32],
        spans: &[Span],
        lanes: &mut Lanes<'_>,
        out: &mut [u8],
    ) -> usize {
        if spans.len() > 128 {
            pull::<true>(cells, spans, lanes, out);
        } else {
            pull::<false>(cells, spans, lanes, out);
        }
        out.len()
    }
}

/// In a vector of bytes, the even ones are lanes 0 to 31 and the odd ones lanes 32 to 63.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,popcnt")]
fn pull<const WIDE: bool>(cells: &[u32], spans: &[Span], lanes: &mut Lanes<'_>, out: &mut [u8]) {
    let splat = |value: u16| _mm512_set1_epi16(value as i16);
    // The even bytes of one vector with the odd bytes of another.
    let weave = |even, odd| _mm512_ternarylogic_epi32::<0xca>(splat(0x00ff), even, odd);
    // For each half of the lanes, the words that have these low and high bytes.
    let join = |low, high| {
        [weave(low, _mm512_slli_epi16::<8>(high)), weave(_mm512_srli_epi16::<8>(low), high)]
    };

    let early_starts = Plane::new(cells, |cell| cell);
    let late_starts = Plane::new(cells, |cell| cell >> 8);
    let first_ranks = Plane::new(cells, |cell| cell >> 16);
    let symbols = Plane::new(spans, |span| span.symbol().into());
    // A span's start and frequency, as 24 bits.
    let fields = |span: Span| span.start() | span.frequency() << 12;
    let low_fields = Plane::new(spans, fields);
    let middle_fields = Plane::new(spans, |span| fields(span) >> 8);
    let high_fields = Plane::new(spans, |span| fields(span) >> 16);
    // By a slot's offset in its cell, the bits of the starts up to it.
    let early_mask = load::<u8, 64>(&from_fn(|at| ((2 << (at % 16)) - 1) as u8));
    let late_mask = load::<u8, 64>(&from_fn(|at| (((2 << (at % 16)) - 1) >> 8) as u8));
    let lane_order = load::<u8, 64>(&from_fn(|lane| (lane % 32 * 2 + lane / 32) as u8));

    let halves = |shift: u32| {
        [0, 32]
            .map(|first| load::<u16, 32>(&from_fn(|at| (lanes.states[first + at] >> shift) as u16)))
    };
    let (mut lows, mut highs) = (halves(0), halves(16));
    let (mut words, mut at) = (PaddedWords::new(lanes.words), lanes.at);
    for row in out.as_chunks_mut::<MAX_LANES>().0 {
        let cell = weave(_mm512_srli_epi16::<4>(lows[0]), _mm512_slli_epi16::<4>(lows[1]));
        let offset = weave(lows[0], _mm512_slli_epi16::<8>(lows[1]));
        let passed = |starts: &Plane, mask| {
            let mask = _mm512_permutexvar_epi8(offset, mask);
            _mm512_popcnt_epi8(_mm512_and_si512(starts.get::<true>(cell), mask))
        };
        let rank =
            _mm512_add_epi8(first_ranks.get::<true>(cell), passed(&early_starts, early_mask));
        let rank = _mm512_add_epi8(rank, passed(&late_starts, late_mask));
        let middle = middle_fields.get::<WIDE>(rank);
        let frequencies = join(middle, high_fields.get::<WIDE>(rank));
        let starts = join(low_fields.get::<WIDE>(rank), middle);
        store(row, _mm512_permutexvar_epi8(lane_order, symbols.get::<WIDE>(rank)));

        let (row_words, mut taken) = (words.row(at), 0);
        for half in 0..2 {
            let (low, high) = (lows[half], highs[half]);
            // The new state is high * 16 f + (low >> 12) * f + offset, and the last two terms
            // together fit in 16 bits.
            let sixteen_f = _mm512_and_si512(frequencies[half], splat(0xfff0));
            let offset = _mm512_and_si512(_mm512_sub_epi16(low, starts[half]), splat(0x0fff));
            let small = _mm512_mulhi_epu16(_mm512_and_si512(low, splat(0xf000)), sixteen_f);
            let small = _mm512_add_epi16(small, offset);
            let product_low = _mm512_mullo_epi16(high, sixteen_f);
            let product_high = _mm512_mulhi_epu16(high, sixteen_f);
            let low = _mm512_add_epi16(product_low, small);
            let carries = _mm512_cmplt_epu16_mask(low, small);
            let high = _mm512_mask_add_epi16(product_high, carries, product_high, splat(1));

            // A carry needs a top bit in one of its terms, so this test need not wait for it.
            let tops = _mm512_ternarylogic_epi32::<0xfe>(product_low, small, low);
            let excess = _mm512_ternarylogic_epi32::<0xea>(tops, splat(0x8000), product_high);
            let is_low = _mm512_testn_epi16_mask(excess, excess);
            let next: &[u8; 64] = row_words[taken..].first_chunk().expect("half a row is left");
            taken += 2 * is_low.count_ones() as usize;
            highs[half] = _mm512_mask_blend_epi16(is_low, high, low);
            lows[half] = _mm512_mask_expand_epi16(low, is_low, load(next));
        }
        at += taken;
    }

    for (half, states) in lanes.states.chunks_exact_mut(32).enumerate() {
        let (mut low, mut high) = ([0u16; 32], [0u16; 32]);
        store(&mut low, lows[half]);
        store(&mut high, highs[half]);
        for (lane, state) in states.iter_mut().enumerate() {
            *state = u32::from(high[lane]) << 16 | u32::from(low[lane]);
        }
    }
    lanes.at = at;
}
