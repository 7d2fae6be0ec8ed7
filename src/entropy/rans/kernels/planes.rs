//! Order-0 kernels for AVX-512 that keep their tables in registers.
//!
//! A table of 256 items is split into planes of one byte an item, and two byte permutes look a
//! plane up for all 64 lanes. The decoder holds each state as two 16-bit halves, so that 32 lanes
//! fit a vector and no byte has to cross it between a state and the planes.

use super::plain::LaneStates;
use super::shuffles::PaddedWords;
use crate::entropy::rans::MAX_LANES;
use crate::entropy::rans::weights::Span;
use bytemuck::must_cast;
use core::arch::x86_64::*;
use core::array::from_fn;
use fearless_simd::kernel;

/// A vector with the low byte of each place's value.
#[inline(always)]
fn bytes_from(value: impl Fn(usize) -> usize) -> __m512i {
    must_cast::<[u8; 64], _>(from_fn(|at| value(at) as u8))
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
        Self(bytes.map(must_cast))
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
    /// Fills `tile` with the spans of `bytes`. Returns how many it has done.
    pub(super) fn look_up(
        _token: Avx512,
        spans: &[Span; 256],
        bytes: &[u8],
        tile: &mut [Span],
    ) -> usize {
        let second = Plane::new(spans, |span| span.bits() >> 8);
        let third = Plane::new(spans, |span| span.bits() >> 16);
        let fourth = Plane::new(spans, |span| span.bits() >> 24);
        // Unpacking works within quarters of a vector. This order makes up for that.
        let order = must_cast::<[u32; 16], _>(from_fn(|at| (at % 4 * 4 + at / 4) as u32));
        let as_spans = |vector: __m512i| must_cast::<_, [u32; 16]>(vector).map(Span::from_bits);
        let (rows, _) = tile.as_chunks_mut::<16>().0.as_chunks_mut::<4>();
        for (row, bytes) in rows.iter_mut().zip(bytes.as_chunks::<64>().0) {
            let bytes = _mm512_permutexvar_epi32(order, must_cast(*bytes));
            let (b, c) = (second.get::<true>(bytes), third.get::<true>(bytes));
            let d = fourth.get::<true>(bytes);
            let (ab, cd) = (_mm512_unpacklo_epi8(bytes, b), _mm512_unpacklo_epi8(c, d));
            row[0] = as_spans(_mm512_unpacklo_epi16(ab, cd));
            row[1] = as_spans(_mm512_unpackhi_epi16(ab, cd));
            let (ab, cd) = (_mm512_unpackhi_epi8(bytes, b), _mm512_unpackhi_epi8(c, d));
            row[2] = as_spans(_mm512_unpacklo_epi16(ab, cd));
            row[3] = as_spans(_mm512_unpackhi_epi16(ab, cd));
        }
        64 * rows.len()
    }
}

kernel! {
    /// Decodes 64 lanes of order 0 with at least two symbols. Returns how much of `out` it filled.
    pub(super) fn pop_rows(
        _token: Avx512,
        cells: &[u32],
        spans: &[Span],
        lanes: &mut LaneStates<'_>,
        out: &mut [u8],
    ) -> usize {
        if spans.len() > 128 {
            pop_lanes::<true>(cells, spans, lanes, out);
        } else {
            pop_lanes::<false>(cells, spans, lanes, out);
        }
        out.len()
    }
}

/// In a vector of bytes, the even ones are lanes 0 to 31 and the odd ones lanes 32 to 63.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,popcnt")]
fn pop_lanes<const WIDE: bool>(
    cells: &[u32],
    spans: &[Span],
    lanes: &mut LaneStates<'_>,
    out: &mut [u8],
) {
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
    let early_mask = bytes_from(|at| (2 << (at % 16)) - 1);
    let late_mask = bytes_from(|at| ((2 << (at % 16)) - 1) >> 8);
    let lane_order = bytes_from(|lane| lane % 32 * 2 + lane / 32);

    let halves = |shift: u32| {
        [0, 32].map(|first| {
            must_cast::<[u16; 32], __m512i>(from_fn(|at| {
                (lanes.states[first + at] >> shift) as u16
            }))
        })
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
        *row = must_cast(_mm512_permutexvar_epi8(lane_order, symbols.get::<WIDE>(rank)));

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
            lows[half] = _mm512_mask_expand_epi16(low, is_low, must_cast(*next));
        }
        at += taken;
    }

    for (half, states) in lanes.states.chunks_exact_mut(32).enumerate() {
        let [low, high]: [[u16; 32]; 2] = [lows[half], highs[half]].map(must_cast);
        for (lane, state) in states.iter_mut().enumerate() {
            *state = u32::from(high[lane]) << 16 | u32::from(low[lane]);
        }
    }
    lanes.at = at;
}
