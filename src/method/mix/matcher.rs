//! The match model: find where the last few bytes came before, and expect what followed them.
//!
//! A place from the index is weighed one byte later, by when its cache line has arrived.

use super::context::MATCH_ORDER;
use crate::cpu::prefetch;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

/// The number of values of [`Match::trust`].
pub(super) const TRUSTS: usize = 7 * 5;

/// Lengths are counted this far.
const MAX_LEN: usize = 32;

/// A match of this length is not given up for another.
const GOOD_LEN: usize = 16;

/// The content so far, and where each hash of its last bytes was seen most recently.
#[derive(Default)]
pub(super) struct History {
    bytes: Vec<u8>,
    index: Vec<u32>,
}

impl History {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.index.clear();
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.bytes.shrink_to_fit();
        self.index.shrink_to_fit();
    }

    /// Makes room for `more` bytes, and for `entries` in the index.
    pub(super) fn grow(&mut self, more: usize, window: usize, entries: usize) {
        let room = (self.bytes.len() + more).next_power_of_two().min(window);
        self.bytes.reserve_exact(room - self.bytes.len());
        super::repeat_to(&mut self.index, entries);
    }

    #[inline(always)]
    fn entry(&self, hash: usize) -> usize {
        hash & (self.index.len() - 1)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, hash: usize) {
        prefetch(&self.index, self.entry(hash));
    }

    /// Forgets the older half, and returns how many bytes that was.
    #[cold]
    fn slide(&mut self) -> usize {
        let half = self.bytes.len() / 2;
        self.bytes.drain(..half);
        self.index.iter_mut().for_each(|at| *at = at.saturating_sub(half as u32));
        half
    }
}

/// How many bytes at the ends of the two agree, up to [`MAX_LEN`].
#[inline(always)]
fn common_end(a: &[u8], b: &[u8]) -> usize {
    if let (Some(a), Some(b)) = (a.last_chunk::<MAX_LEN>(), b.last_chunk::<MAX_LEN>()) {
        let words = a.as_chunks().0.iter().zip(b.as_chunks().0);
        let unequal = words.map(|(&a, &b)| u64::from_le_bytes(a) ^ u64::from_le_bytes(b));
        return unequal
            .fold(0, |len, bits| if bits == 0 { len + 8 } else { bits.leading_zeros() / 8 })
            as usize;
    }
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

/// The match that is being followed. It outlives a wrong byte, as a record outlives a changed field.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    /// Where the expected byte is, or 0 for nowhere.
    at: usize,
    in_preset: bool,
    len: usize,
    /// A bit for each of the last bytes, set if it was not the expected one.
    misses: u16,
    pub(super) expected: Option<u8>,
    /// What the model's own index and the preset's gave for the last byte, or 0.
    candidates: [usize; 2],
}

impl Match {
    /// The length and the misses, each by its number of binary digits.
    #[inline(always)]
    pub(super) fn trust(&self) -> usize {
        let digits = |value: u32| (u32::BITS - value.leading_zeros()) as usize;
        5 * digits(self.len as u32) + digits(self.misses.count_ones().min(15))
    }

    /// Adds `byte` to a history of at most `window` bytes. [`Self::look_up`] is due before the next.
    #[inline(always)]
    pub(super) fn push(
        &mut self,
        byte: u8,
        own: &mut History,
        window: usize,
        preset: Option<&History>,
    ) {
        if let Some(expected) = self.expected {
            self.len = select_unpredictable(byte == expected, (self.len + 1).min(MAX_LEN), 0);
            self.misses = self.misses << 1 | u16::from(byte != expected);
            self.at += 1;
        }
        if own.bytes.len() == window {
            let dropped = own.slide();
            self.candidates[0] = self.candidates[0].saturating_sub(dropped);
            if !self.in_preset {
                self.at = self.at.saturating_sub(dropped);
            }
        }
        own.bytes.push(byte);

        self.weigh_candidate(&own.bytes, &own.bytes, false);
        let mut source = &own.bytes;
        if let Some(preset) = preset {
            self.weigh_candidate(&own.bytes, &preset.bytes, true);
            if self.in_preset {
                source = &preset.bytes;
            }
        }
        self.expected = source.get(self.at).copied().filter(|_| self.at > 0);
        if self.expected.is_none() {
            *self = Self { candidates: self.candidates, ..Self::default() };
        }
    }

    /// Takes the candidates for `hash`, which includes the last byte, and enters that byte's place.
    #[inline(always)]
    pub(super) fn look_up(&mut self, hash: usize, own: &mut History, preset: Option<&History>) {
        let entry = own.entry(hash);
        let last_seen = core::mem::replace(&mut own.index[entry], own.bytes.len() as u32);
        self.await_candidate(&own.bytes, false, last_seen);
        if let Some(preset) = preset {
            self.await_candidate(&preset.bytes, true, preset.index[preset.entry(hash)]);
        }
    }

    #[inline(always)]
    fn await_candidate(&mut self, source: &[u8], in_preset: bool, at: u32) {
        let at = at as usize;
        self.candidates[usize::from(in_preset)] = at;
        if self.len < GOOD_LEN {
            prefetch(source, at + 1);
            prefetch(source, at.wrapping_sub(MAX_LEN - 1));
        }
    }

    /// Moves to the waiting candidate in `source` if it is better.
    #[inline(always)]
    fn weigh_candidate(&mut self, content: &[u8], source: &[u8], in_preset: bool) {
        if self.len >= GOOD_LEN {
            return;
        }
        let at = 1 + self.candidates[usize::from(in_preset)];
        let len = source.get(..at).map_or(0, |before| common_end(content, before));
        if len > self.len.max(MATCH_ORDER) {
            (self.at, self.in_preset, self.len, self.misses) = (at, in_preset, len, 0);
        }
    }
}
