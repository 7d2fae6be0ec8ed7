//! Cheap guesses at the next nibble. They only steer a decoder's prefetching, and are no part of
//! the format.

use super::context::CONTEXTS;
use core::hint::select_unpredictable;

const BITS: u32 = 12;

/// The nibble that last came at each stage of each order-2 context.
pub(super) struct Guesses([u8; 1 << BITS]);

#[inline(always)]
fn entry(hashes: &[u64; CONTEXTS], stage: usize) -> usize {
    ((hashes[1] >> (64 - BITS)) as usize ^ stage) % (1 << BITS)
}

impl Guesses {
    pub(super) fn new() -> Self {
        Self([0; 1 << BITS])
    }

    #[inline(always)]
    pub(super) fn high_nibble(&self, hashes: &[u64; CONTEXTS]) -> usize {
        self.0[entry(hashes, 0)].into()
    }

    /// A byte that starts with `high`: the one that the match model `expected`, if it does.
    #[inline(always)]
    pub(super) fn byte(&self, hashes: &[u64; CONTEXTS], high: usize, expected: Option<u8>) -> u8 {
        let last = (high as u8) << 4 | self.0[entry(hashes, 1 + high)];
        let expected = expected.unwrap_or(last);
        select_unpredictable(usize::from(expected >> 4) == high, expected, last)
    }

    #[inline(always)]
    pub(super) fn record(&mut self, hashes: &[u64; CONTEXTS], byte: u8) {
        self.0[entry(hashes, 0)] = byte >> 4;
        self.0[entry(hashes, 1 + usize::from(byte >> 4))] = byte & 15;
    }
}
