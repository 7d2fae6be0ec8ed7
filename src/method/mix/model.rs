//! The model: predicts a nibble, has it coded, and learns from it.

use super::context::{CONTEXTS, Context};
use super::guesses::Guesses;
use super::matcher::{History, Match};
use super::mixer::{Selector, Weights};
use super::nibble_coder::NibbleCoder;
use super::slots::{Key, Slots};
use super::vector::{I16x16, PATHS, Row};
use crate::cpu::Cpu;
use crate::entropy::range::{RangeDecoder, RangeEncoder};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

/// Errors up to this, in units of 2^-15, teach only the biases. That saves time and size alike.
const TRAIN_ABOVE: i16 = 250;

/// Errors up to this claim no slot for a new context.
const CLAIM_ABOVE: i16 = 1000;

const MIN_SLOTS: usize = 512;

/// How many bytes ahead an encoder fetches slots.
const AHEAD: usize = 4;

/// Slots up to this many bytes stay in the level-2 cache, where fetching on a guess gains nothing.
const CACHED: usize = 1 << 20;

/// All that a model has learned. Nothing is allocated before the first block.
#[derive(Default)]
pub(super) struct Tables {
    slots: Slots,
    history: History,
    /// One, or none before the first block.
    weights: Vec<Weights>,
    /// The bytes learned, for as long as that slows the learning.
    age: u32,
}

pub(super) struct Model {
    cpu: Cpu,
    memory: usize,
    own: Tables,
    /// Shared and never written: a slot that changes moves to `own`, which is searched first.
    preset: Option<Arc<Tables>>,
    context: Context,
    matched: Match,
    guesses: Guesses,
}

/// A nibble, and how it was predicted.
struct Coded<V> {
    stage: usize,
    selector: Selector<V>,
    /// Each node's chance of a 1, less a half.
    centred: V,
    nibble: usize,
}

/// The two directions, behind one dispatch.
enum Direction<'a, 'b> {
    Encode(&'a [u8], &'a mut RangeEncoder<'b>),
    Decode(&'a mut RangeDecoder<'b>, &'a mut [u8]),
}

// As an argument of its own, and not a closure's capture, the model is known not to overlap the
// tables, so its fields are not read again after each store.
#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    fn run_avx2(avx2: Avx2, model: &mut Model, direction: Direction<'_, '_>) {
        model.run_with::<super::vector::avx2::Vector>(avx2, direction);
    }
);

impl Model {
    /// `memory` is a power of two.
    pub(super) fn new(cpu: Cpu, memory: usize, preset: Option<Arc<Tables>>) -> Self {
        let (own, matched) = Default::default();
        Self { cpu, memory, own, preset, context: Context::START, matched, guesses: Guesses::new() }
    }

    pub(super) fn into_tables(self) -> Tables {
        self.own
    }

    /// Takes constant time: the tables are cleared as they grow again.
    pub(super) fn forget(&mut self) {
        self.own.slots.clear();
        self.own.history.clear();
        self.own.weights.clear();
        self.start_message();
    }

    /// Frees the room that the tables had before they last forgot. What they hold now has to stay.
    pub(super) fn shrink_to_fit(&mut self) {
        self.own.slots.shrink_to_fit();
        self.own.history.shrink_to_fit();
    }

    /// Keeps what was learned, but loses the thread of the last bytes.
    pub(super) fn start_message(&mut self) {
        (self.context, self.matched) = (Context::START, Match::default());
    }

    /// Sizes the tables for a block of `len` bytes. Every block starts with this.
    pub(super) fn reserve(&mut self, len: usize) {
        let (window, own) = (self.window(), &mut self.own);
        if own.weights.is_empty() {
            let preset = self.preset.as_deref();
            let start = preset.map_or(Weights::untrained(), |preset| &preset.weights[0]);
            own.weights.reserve_exact(1);
            own.weights.extend_from_slice(core::slice::from_ref(start));
            own.age = preset.map_or(0, |preset| preset.age);
        }
        let most = self.memory / 2 / Slots::BYTES_EACH;
        own.slots.claimed = own.slots.claimed.min(2 * most);
        // Most contexts never come again, so half of the claimed slots can be given up.
        let slots = (own.slots.claimed / 2 + 3 * len).clamp(MIN_SLOTS, most).next_power_of_two();
        own.slots.grow_to(slots);
        own.history.grow(len, window, slots);
    }

    fn window(&self) -> usize {
        self.memory / 8
    }

    pub(super) fn encode(&mut self, content: &[u8], encoder: &mut RangeEncoder<'_>) {
        self.run(Direction::Encode(content, encoder));
    }

    pub(super) fn decode(&mut self, decoder: &mut RangeDecoder<'_>, out: &mut [u8]) {
        self.run(Direction::Decode(decoder, out));
    }

    fn run(&mut self, direction: Direction<'_, '_>) {
        match self.cpu {
            #[cfg(target_arch = "x86_64")]
            Cpu::Plain => match super::vector::sse2::token() {
                Some(token) => self.run_with::<super::vector::sse2::Vector>(token, direction),
                None => self.run_with::<Row>((), direction),
            },
            #[cfg(not(target_arch = "x86_64"))]
            Cpu::Plain => self.run_with::<Row>((), direction),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) => run_avx2(token, self, direction),
            // Sixteen lanes fill an AVX2 register, so AVX-512 has no kernel of its own.
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => {
                let avx2 = fearless_simd::Simd::level(token).as_avx2();
                run_avx2(avx2.expect("AVX-512 includes AVX2"), self, direction);
            }
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Cpu::Neon(token) => self.run_with::<super::vector::neon::Vector>(token, direction),
        }
    }

    #[inline(always)]
    fn run_with<V: I16x16>(&mut self, token: V::Token, direction: Direction<'_, '_>) {
        match direction {
            Direction::Encode(content, encoder) => self.encode_with::<V>(token, content, encoder),
            Direction::Decode(decoder, out) => self.decode_with::<V>(token, decoder, out),
        }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn encode_with<V: I16x16>(
        &mut self,
        token: V::Token,
        content: &[u8],
        coder: &mut RangeEncoder<'_>,
    ) {
        let mut lookahead = self.context;
        let mut hashes = [[0; CONTEXTS]; 2 * AHEAD];
        for at in 0..content.len() + AHEAD {
            if let Some(&byte) = content.get(at) {
                let next = &mut hashes[at % (2 * AHEAD)];
                *next = lookahead.hashes();
                self.prefetch_slots(next, 0);
                self.prefetch_slots(next, 1 + usize::from(byte >> 4));
                lookahead.push(byte);
                self.prefetch_match(lookahead.match_hash());
            }
            if let Some(at) = at.checked_sub(AHEAD) {
                let (hashes, byte) = (&hashes[at % (2 * AHEAD)], content[at]);
                let rate = self.next_rate::<V>(token);
                let known = [usize::from(byte >> 4), usize::from(byte & 15)];
                let high = self.code_nibble::<V>(token, coder, hashes, 0, known[0]);
                self.learn(token, hashes, &high, rate);
                let low = self.code_nibble::<V>(token, coder, hashes, 1 + known[0], known[1]);
                self.learn(token, hashes, &low, rate);
                self.context.push(byte);
                self.push_to_match(byte);
                self.look_up_match();
            }
        }
    }

    /// A decoder learns which slots it needs only from the nibble before, so it waits for memory
    /// twice a byte. It asks for them on a guess, again once it knows, and learns in the meantime.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn decode_with<V: I16x16>(
        &mut self,
        token: V::Token,
        coder: &mut RangeDecoder<'_>,
        out: &mut [u8],
    ) {
        let mut hashes = self.context.hashes();
        let is_cached = self.own.slots.bytes() <= CACHED;
        for (at, byte) in out.iter_mut().enumerate() {
            let rate = self.next_rate::<V>(token);
            let high = self.code_nibble::<V>(token, coder, &hashes, 0, 0);
            self.prefetch_slots(&hashes, 1 + high.nibble);
            if !is_cached {
                let mut lookahead = self.context;
                lookahead.push(self.guesses.byte(&hashes, high.nibble, self.matched.expected));
                self.prefetch_slots(&lookahead.hashes(), 0);
            }
            self.learn(token, &hashes, &high, rate);
            // The last byte's look-up, whose cache line has now arrived.
            if at > 0 {
                self.look_up_match();
            }

            let low = self.code_nibble::<V>(token, coder, &hashes, 1 + high.nibble, 0);
            let decoded = (high.nibble << 4 | low.nibble) as u8;
            self.context.push(decoded);
            let next = self.context.hashes();
            self.prefetch_slots(&next, 0);
            self.prefetch_slots(&next, 1 + self.guesses.high_nibble(&next));
            self.prefetch_match(self.context.match_hash());
            self.learn(token, &hashes, &low, rate);
            self.guesses.record(&hashes, decoded);
            self.push_to_match(decoded);
            (*byte, hashes) = (decoded, next);
        }
        if !out.is_empty() {
            self.look_up_match();
        }
    }

    /// The learning rate for one more byte.
    #[inline(always)]
    fn next_rate<V: I16x16>(&mut self, token: V::Token) -> V {
        let rate = V::splat(token, (90 + (900 << 14) / ((1 << 14) + self.own.age)) as i16);
        self.own.age = (self.own.age + 1).min(1 << 24);
        rate
    }

    #[inline(always)]
    fn push_to_match(&mut self, byte: u8) {
        let (window, preset) = (self.window(), self.preset.as_ref().map(|preset| &preset.history));
        self.matched.push(byte, &mut self.own.history, window, preset);
    }

    #[inline(always)]
    fn look_up_match(&mut self) {
        let preset = self.preset.as_ref().map(|preset| &preset.history);
        self.matched.look_up(self.context.match_hash(), &mut self.own.history, preset);
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn prefetch_slots(&self, hashes: &[u64; CONTEXTS], stage: usize) {
        each_context!(|context| self.own.slots.prefetch(Key::new(hashes[context], stage)));
        if let Some(preset) = &self.preset {
            each_context!(|context| preset.slots.prefetch(Key::new(hashes[context], stage)));
        }
    }

    #[inline(always)]
    fn prefetch_match(&self, hash: usize) {
        self.own.history.prefetch(hash);
        if let Some(preset) = &self.preset {
            preset.history.prefetch(hash);
        }
    }

    /// `stage` is as in [`Key::new`]. A decoder ignores `known`.
    #[cfg_attr(not(unoptimized), inline(always))]
    fn code_nibble<V: I16x16>(
        &mut self,
        token: V::Token,
        coder: &mut impl NibbleCoder,
        hashes: &[u64; CONTEXTS],
        stage: usize,
        known: usize,
    ) -> Coded<V> {
        let key = |context: usize| Key::new(hashes[context], stage);
        let mut found = each_context!(|context| self.own.slots.find::<V>(token, key(context)));
        if let Some(preset) = &self.preset {
            each_context!(|context| if found[context].record == 0 {
                found[context] = preset.slots.find(token, key(context));
            });
        }
        let byte = self.matched.expected.map_or(1 << 8, usize::from);
        let expected = match stage {
            0 => byte >> 4,
            _ => select_unpredictable(1 + (byte >> 4) == stage, byte & 15, 16),
        };
        let expected = V::load(token, &PATHS[expected]);
        let selector = Selector::new(stage, &self.context, self.matched.trust(), expected, found);
        let centred = self.own.weights[0].pick(&selector).predict(token, &selector);
        let nibble = coder.code(&centred.add(V::splat(token, 1 << 14)).row(), known);
        Coded { stage, selector, centred, nibble }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn learn<V: I16x16>(
        &mut self,
        token: V::Token,
        hashes: &[u64; CONTEXTS],
        coded: &Coded<V>,
        rate: V,
    ) {
        let Coded { stage, ref selector, centred, nibble } = *coded;
        let path = V::load(token, &PATHS[nibble]);
        let error = V::splat(token, 1 << 14).sub(centred.signed(path)).signed(path);
        let mut weights = self.own.weights[0].pick(selector);
        weights.train_biases(token, selector, error);
        if !error.abs().above(V::splat(token, TRAIN_ABOVE)).any() {
            return;
        }
        weights.train_weights(token, selector, error.scale(rate));
        let claims = error.abs().above(V::splat(token, CLAIM_ABOVE)).any();
        // Contexts can share a bucket, so all the places are chosen before any is written.
        let places =
            each_context!(|context| self.own.slots.place(Key::new(hashes[context], stage)));
        each_context!(|context| if claims | (selector.found[context].record > 0) {
            self.own.slots.update(token, &selector.found[context], places[context], path);
        });
    }
}
