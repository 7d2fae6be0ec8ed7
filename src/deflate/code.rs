//! Canonical codes, and the loop in which level 0 spends nearly all its time.

use crate::bits::lsb::{BitWriter, MAX_BITS};

/// One under the format's limit, so that four codewords fit one write. A block is too short for
/// the last bit to matter.
pub(super) const MAX_LENGTH: u8 = 14;
const _: () = assert!(4 * MAX_LENGTH as u32 <= MAX_BITS);

/// Codewords for `N` symbols, reversed, since DEFLATE sends a codeword's top bit first.
pub(super) struct Code<const N: usize> {
    pub(super) words: [u16; N],
    pub(super) lengths: [u8; N],
}

impl<const N: usize> Code<N> {
    /// Assigns codewords as in section 3.2.2 of RFC 1951.
    pub(super) const fn new(lengths: [u8; N]) -> Self {
        // Each length's next codeword, aligned to the top of 16 bits.
        let mut next = [0u32; 17];
        let mut symbol = 0;
        while symbol < N {
            if lengths[symbol] > 0 {
                next[lengths[symbol] as usize + 1] += 0x1_0000 >> lengths[symbol];
            }
            symbol += 1;
        }
        let mut length = 1;
        while length < next.len() {
            next[length] += next[length - 1];
            length += 1;
        }
        let mut words = [0; N];
        symbol = 0;
        while symbol < N {
            if lengths[symbol] > 0 {
                let word = &mut next[lengths[symbol] as usize];
                words[symbol] = (*word as u16).reverse_bits();
                *word += 0x1_0000 >> lengths[symbol];
            }
            symbol += 1;
        }
        Self { words, lengths }
    }

    #[inline(always)]
    fn get(&self, symbol: usize) -> (u64, u32) {
        (self.words[symbol].into(), self.lengths[symbol].into())
    }

    #[inline(always)]
    pub(super) fn put(&self, symbol: usize, writer: &mut BitWriter<'_>) {
        let (word, length) = self.get(symbol);
        writer.put(word, length);
    }

    /// Joins four codewords first. That work does not depend on the writer's position, so the
    /// processor overlaps it with the writes before.
    #[inline(always)]
    pub(super) fn put_bytes(&self, bytes: &[u8], writer: &mut BitWriter<'_>) {
        let join = |low: (u64, u32), high: (u64, u32)| (low.0 | high.0 << low.1, low.1 + high.1);
        let (quads, rest) = bytes.as_chunks::<4>();
        for quad in quads {
            let get = |at: usize| self.get(quad[at].into());
            let (words, length) = join(join(get(0), get(1)), join(get(2), get(3)));
            writer.put(words, length);
        }
        for &byte in rest {
            self.put(byte.into(), writer);
        }
    }
}
