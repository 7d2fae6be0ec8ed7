//! Kernels for NEON, four lanes a vector. NEON has no gather, so plain loads fetch the spans.

use super::plain::{Full, LaneStates, ROW_BYTES, WordWriter};
use super::shuffles::{COLLECT_WORDS, JUST_UNDER_ONE, PaddedWords, deal_words};
use crate::entropy::rans::lookup::Lookup;
use crate::entropy::rans::weights::Span;
use crate::entropy::rans::{MAX_LANES, STATE_LOWER_BOUND};
use bytemuck::must_cast;
use core::arch::aarch64::*;
use core::array::from_fn;
use fearless_simd::kernel;

static DEAL_WORDS: [[u8; 16]; 16] = deal_words();

#[inline(always)]
fn load(items: [u32; 4]) -> uint32x4_t {
    must_cast(items)
}

/// One bit for each lane of a comparison's result.
#[inline]
#[target_feature(enable = "neon")]
fn lane_mask(lanes: uint32x4_t) -> usize {
    vaddvq_u32(vandq_u32(lanes, load([1, 2, 4, 8]))) as usize % 16
}

/// The start and the frequency of each span.
#[inline]
#[target_feature(enable = "neon")]
fn fields(spans: uint32x4_t) -> (uint32x4_t, uint32x4_t) {
    let start = vandq_u32(vshrq_n_u32::<{ Span::START_SHIFT as i32 }>(spans), vdupq_n_u32(0xfff));
    (start, vsraq_n_u32::<{ Span::FREQUENCY_SHIFT as i32 }>(vdupq_n_u32(1), spans))
}

kernel! {
    pub(super) fn push_rows(
        _token: Neon,
        spans: &[Span],
        precision: u32,
        states: &mut [u32],
        words: &mut WordWriter<'_>,
    ) -> Result<(), Full> {
        let (buffer, mut at) = (&mut *words.buffer, words.at);
        for row in spans.rchunks_exact(states.len()) {
            if at < ROW_BYTES {
                return Err(Full);
            }
            let pairs = states.as_chunks_mut::<4>().0.as_chunks_mut::<2>().0.iter_mut();
            for (states, spans) in pairs.zip(row.as_chunks::<4>().0.as_chunks::<2>().0).rev() {
                let [low, high] = states.map(|four| vreinterpretq_u16_u32(load(four)));
                let mask = push(&mut states[0], spans[0], precision)
                    | push(&mut states[1], spans[1], precision) << 4;
                let all = vreinterpretq_u8_u16(vuzp1q_u16(low, high));
                let due = vqtbl1q_u8(all, must_cast(COLLECT_WORDS[mask]));
                buffer[at - 16..at].copy_from_slice(&must_cast::<_, [u8; 16]>(due));
                at -= 2 * mask.count_ones() as usize;
            }
        }
        words.at = at;
        Ok(())
    }
}

/// Adds a symbol to each state, and returns the mask of those that first gave up a word.
#[inline]
#[target_feature(enable = "neon")]
fn push(states: &mut [u32; 4], spans: [Span; 4], precision: u32) -> usize {
    let (state, (start, frequency)) = (load(*states), fields(load(spans.map(Span::bits))));
    let spills = vcgeq_u32(vshlq_u32(state, vdupq_n_s32(precision as i32 - 31)), frequency);
    let kept = vbslq_u32(spills, vshrq_n_u32::<16>(state), state);
    let inverse = vdivq_f32(vdupq_n_f32(JUST_UNDER_ONE), vcvtq_f32_u32(frequency));
    let estimate = vcvtq_u32_f32(vmulq_f32(vcvtq_f32_u32(kept), inverse));
    // A true comparison is minus one.
    let quotient = vsubq_u32(estimate, vcgeq_u32(vmlsq_u32(kept, estimate, frequency), frequency));
    let gap = vsubq_u32(vdupq_n_u32(1 << precision), frequency);
    *states = must_cast(vmlaq_u32(vaddq_u32(kept, start), quotient, gap));
    lane_mask(spills)
}

kernel! {
    /// Returns how much of `out` it has filled.
    pub(super) fn pop_rows(
        _token: Neon,
        lookup: Lookup<'_>,
        lanes: &mut LaneStates<'_>,
        out: &mut [u8],
    ) -> usize {
        match lookup {
            Lookup::Direct(slots) => pop_lanes(|key| slots[key as usize], lanes, out),
            _ => pop_lanes(|key| lookup.find(key), lanes, out),
        }
        out.len()
    }
}

#[target_feature(enable = "neon")]
fn pop_lanes(find: impl Fn(u32) -> Span, lanes: &mut LaneStates<'_>, out: &mut [u8]) {
    let (count, precision) = (lanes.count(), lanes.model.precision());
    let (slot_mask, context_mask) = ((1 << precision) - 1, vdupq_n_u32(lanes.context_mask()));
    let mut keys: [u32; MAX_LANES] =
        from_fn(|lane| lanes.contexts[lane] | lanes.states[lane] & slot_mask);
    let slot_mask = vdupq_n_u32(slot_mask);
    let (up, down) = (vdupq_n_s32(precision as i32), vdupq_n_s32(-(precision as i32)));
    let (mut words, mut at) = (PaddedWords::new(lanes.words), lanes.at);
    for row in out.chunks_exact_mut(count) {
        let (row_words, mut taken) = (words.row(at), 0);
        let vectors = lanes.states.as_chunks_mut().0.iter_mut().zip(keys.as_chunks_mut::<4>().0);
        for (symbols, (states, keys)) in row.as_chunks_mut().0.iter_mut().zip(vectors) {
            let spans = load(keys.map(|key| find(key).bits()));
            let (state, (start, frequency)) = (load(*states), fields(spans));
            let offset = vsubq_u32(vandq_u32(state, slot_mask), start);
            let rest = vmlaq_u32(offset, vshlq_u32(state, down), frequency);

            let is_low = vcltq_u32(rest, vdupq_n_u32(STATE_LOWER_BOUND));
            let mask = lane_mask(is_low);
            let next = *row_words[taken..].first_chunk().expect("a vector's words are left");
            taken += 2 * mask.count_ones() as usize;
            let next = vreinterpretq_u8_u64(vdupq_n_u64(u64::from_le_bytes(next)));
            let dealt = vreinterpretq_u32_u8(vqtbl1q_u8(next, must_cast(DEAL_WORDS[mask])));
            let state = vbslq_u32(is_low, vsliq_n_u32::<16>(dealt, rest), rest);
            *states = must_cast(state);

            let context = vshlq_u32(vandq_u32(spans, context_mask), up);
            *keys = must_cast(vorrq_u32(context, vandq_u32(state, slot_mask)));
            let halves = vmovn_u32(spans);
            let bytes = vreinterpret_u32_u8(vmovn_u16(vcombine_u16(halves, halves)));
            *symbols = vget_lane_u32::<0>(bytes).to_le_bytes();
        }
        at += taken;
    }
    lanes.end_rows(out, at);
}
