//! The model: predicts a nibble, has it coded, and learns from it.

use super::context::{CONTEXTS, Context};
use super::lanes::{Lanes, Row};
use super::matcher::{History, Match};
use super::mixer::{Choice, Weights};
use super::side::Side;
use super::slots::{Key, Slots};
use crate::cpu::Cpu;
use crate::method::range::{RangeDecoder, RangeEncoder};
use alloc::sync::Arc;
use alloc::vec::Vec;

/// Errors up to this, in units of 2^-15, teach only the biases. That saves time and size alike.
const TRAIN_ABOVE: i16 = 250;

/// Errors up to this claim no slot for a new context.
const CLAIM_ABOVE: i16 = 1000;

const MIN_SLOTS: usize = 512;

/// How many bytes ahead an encoder fetches slots.
const AHEAD: usize = 4;

/// For each nibble, 1 or -1 at the four nodes on its path, by the bit taken there. The last row
/// is no path at all.
static PATHS: [Row; 17] = {
    let mut paths = [Row([0; 16]); 17];
    let mut nibble = 0;
    while nibble < 16 {
        let mut node = 16 + nibble;
        while node > 1 {
            paths[nibble].0[node / 2] = 2 * (node as i16 % 2) - 1;
            node /= 2;
        }
        nibble += 1;
    }
    paths
};

/// All that a model has learned. Nothing is allocated before the first block.
#[derive(Default)]
pub(super) struct Knowledge {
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
    own: Knowledge,
    /// Shared and never written: a slot that changes moves to `own`, which is searched first.
    primer: Option<Arc<Knowledge>>,
    context: Context,
    matched: Match,
    /// What last followed each byte. It only steers a decoder's prefetching.
    guesses: [u8; 256],
}

/// The two directions, behind one dispatch.
enum Job<'a, 'b> {
    Encode(&'a [u8], &'a mut RangeEncoder<'b>),
    Decode(&'a mut RangeDecoder<'b>, &'a mut [u8]),
}

// As an argument of its own, and not a closure's capture, the model is known not to overlap the
// tables, so its fields are not read again after each store.
#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    fn run_avx2(avx2: Avx2, model: &mut Model, job: Job<'_, '_>) {
        model.run_with::<super::lanes::avx2::Vector>(avx2, job);
    }
);

impl Model {
    /// `memory` is a power of two.
    pub(super) fn new(cpu: Cpu, memory: usize, primer: Option<Arc<Knowledge>>) -> Self {
        let (own, matched) = Default::default();
        Self { cpu, memory, own, primer, context: Context::START, matched, guesses: [0; 256] }
    }

    pub(super) fn into_knowledge(self) -> Knowledge {
        self.own
    }

    /// Takes constant time: the tables are cleared as they grow again.
    pub(super) fn restart(&mut self) {
        self.own.slots.clear();
        self.own.history.clear();
        self.own.weights.clear();
        self.start_message();
    }

    /// Keeps what was learned, but loses the thread of the last bytes.
    pub(super) fn start_message(&mut self) {
        (self.context, self.matched) = (Context::START, Match::default());
    }

    /// Sizes the tables for a block of `len` bytes. Every block starts with this.
    pub(super) fn reserve(&mut self, len: usize) {
        let (window, own) = (self.window(), &mut self.own);
        if own.weights.is_empty() {
            let primer = self.primer.as_deref();
            let start = primer.map_or(Weights::untrained(), |primer| &primer.weights[0]);
            own.weights.reserve_exact(1);
            own.weights.extend_from_slice(core::slice::from_ref(start));
            own.age = primer.map_or(0, |primer| primer.age);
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
        self.run(Job::Encode(content, encoder));
    }

    pub(super) fn decode(&mut self, decoder: &mut RangeDecoder<'_>, out: &mut [u8]) {
        self.run(Job::Decode(decoder, out));
    }

    fn run(&mut self, job: Job<'_, '_>) {
        match self.cpu {
            #[cfg(target_arch = "x86_64")]
            Cpu::Plain => match super::lanes::sse2::token() {
                Some(token) => self.run_with::<super::lanes::sse2::Vector>(token, job),
                None => self.run_with::<Row>((), job),
            },
            #[cfg(not(target_arch = "x86_64"))]
            Cpu::Plain => self.run_with::<Row>((), job),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(token) => run_avx2(token, self, job),
            // Sixteen lanes fill an AVX2 register, so AVX-512 has no kernel of its own.
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(token) => {
                let avx2 = fearless_simd::Simd::level(token).as_avx2();
                run_avx2(avx2.expect("AVX-512 includes AVX2"), self, job);
            }
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Cpu::Neon(token) => self.run_with::<super::lanes::neon::Vector>(token, job),
        }
    }

    #[inline(always)]
    fn run_with<L: Lanes>(&mut self, token: L::Token, job: Job<'_, '_>) {
        match job {
            Job::Encode(content, encoder) => self.encode_with::<L>(token, content, encoder),
            Job::Decode(decoder, out) => self.decode_with::<L>(token, decoder, out),
        }
    }

    #[inline(always)]
    fn encode_with<L: Lanes>(
        &mut self,
        token: L::Token,
        content: &[u8],
        side: &mut RangeEncoder<'_>,
    ) {
        let mut scout = self.context;
        let mut hashes = [[0; CONTEXTS]; 2 * AHEAD];
        for at in 0..content.len() + AHEAD {
            if let Some(&byte) = content.get(at) {
                let next = &mut hashes[at % (2 * AHEAD)];
                *next = scout.hashes();
                self.prefetch_slots(next, 0);
                self.prefetch_slots(next, 1 + usize::from(byte >> 4));
                scout.push(byte);
                self.prefetch_match(scout.match_hash());
            }
            if let Some(at) = at.checked_sub(AHEAD) {
                let hashes = &mut hashes[at % (2 * AHEAD)];
                self.code_byte::<L, true>(token, side, hashes, content[at]);
            }
        }
    }

    #[inline(always)]
    fn decode_with<L: Lanes>(
        &mut self,
        token: L::Token,
        side: &mut RangeDecoder<'_>,
        out: &mut [u8],
    ) {
        let mut hashes = self.context.hashes();
        for byte in out {
            *byte = self.code_byte::<L, false>(token, side, &mut hashes, 0);
        }
    }

    /// Unless the bytes are `KNOWN` ahead, the next slots are asked for the moment that a nibble
    /// names them, so that learning fills the wait; `hashes` then moves on to the next byte.
    #[inline(always)]
    fn code_byte<L: Lanes, const KNOWN: bool>(
        &mut self,
        token: L::Token,
        side: &mut impl Side,
        hashes: &mut [u64; CONTEXTS],
        known: u8,
    ) -> u8 {
        let rate = L::splat(token, (90 + (900 << 14) / ((1 << 14) + self.own.age)) as i16);
        self.own.age = (self.own.age + 1).min(1 << 24);
        let expected = self.matched.expected.map_or(1 << 8, usize::from);

        let choice = self.choose::<L>(token, hashes, 0, expected >> 4);
        let (high, lean) = self.code_nibble(token, side, &choice, usize::from(known >> 4));
        if !KNOWN {
            self.prefetch_slots(hashes, 1 + high);
        }
        self.learn(token, &choice, high, lean, rate);

        let expected = if expected >> 4 == high { expected & 15 } else { 16 };
        let choice = self.choose::<L>(token, hashes, 1 + high, expected);
        let (low, lean) = self.code_nibble(token, side, &choice, usize::from(known & 15));
        let byte = (high << 4 | low) as u8;
        self.guesses[self.context.last_byte()] = byte;
        self.context.push(byte);
        let match_hash = self.context.match_hash();
        if !KNOWN {
            *hashes = self.context.hashes();
            self.prefetch_match(match_hash);
            self.prefetch_slots(hashes, 0);
            self.prefetch_slots(hashes, 1 + usize::from(self.guesses[usize::from(byte)] >> 4));
        }
        self.learn(token, &choice, low, lean, rate);

        let (window, primer) = (self.window(), self.primer.as_ref().map(|primer| &primer.history));
        self.matched.push(byte, match_hash, &mut self.own.history, window, primer);
        byte
    }

    #[inline(always)]
    fn prefetch_slots(&self, hashes: &[u64; CONTEXTS], stage: usize) {
        each_context!(|context| self.own.slots.prefetch(Key::new(hashes[context], stage)));
        if let Some(primer) = &self.primer {
            each_context!(|context| primer.slots.prefetch(Key::new(hashes[context], stage)));
        }
    }

    #[inline(always)]
    fn prefetch_match(&self, hash: usize) {
        self.own.history.prefetch(hash);
        if let Some(primer) = &self.primer {
            primer.history.prefetch(hash);
        }
    }

    #[inline(always)]
    fn choose<L: Lanes>(
        &self,
        token: L::Token,
        hashes: &[u64; CONTEXTS],
        stage: usize,
        expected: usize,
    ) -> Choice<L> {
        let key = |context: usize| Key::new(hashes[context], stage);
        let mut found = each_context!(|context| self.own.slots.find::<L>(token, key(context)));
        if let Some(primer) = &self.primer {
            each_context!(|context| if found[context].record == 0 {
                let shared = primer.slots.find::<L>(token, key(context));
                (found[context].nodes, found[context].record) = (shared.nodes, shared.record);
            });
        }
        let expected = L::load(token, &PATHS[expected]);
        Choice::new(stage, &self.context, self.matched.trust(), expected, found)
    }

    #[inline(always)]
    fn code_nibble<L: Lanes>(
        &mut self,
        token: L::Token,
        side: &mut impl Side,
        choice: &Choice<L>,
        known: usize,
    ) -> (usize, L) {
        let lean = self.own.weights[0].pick(choice).predict(token, choice);
        (side.code(&lean.add(L::splat(token, 1 << 14)).row(), known), lean)
    }

    #[inline(always)]
    fn learn<L: Lanes>(
        &mut self,
        token: L::Token,
        choice: &Choice<L>,
        nibble: usize,
        lean: L,
        rate: L,
    ) {
        let path = L::load(token, &PATHS[nibble]);
        let error = L::splat(token, 1 << 14).sub(lean.signed(path)).signed(path);
        let mut weights = self.own.weights[0].pick(choice);
        weights.train_biases(token, choice, error);
        if !error.abs().above(L::splat(token, TRAIN_ABOVE)).any() {
            return;
        }
        weights.train_weights(token, choice, error.scale(rate));
        let claims = error.abs().above(L::splat(token, CLAIM_ABOVE)).any();
        each_context!(|context| if claims | (choice.found[context].record > 0) {
            self.own.slots.update(token, &choice.found[context], path);
        });
    }
}
