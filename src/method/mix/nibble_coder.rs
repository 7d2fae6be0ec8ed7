//! A nibble as four decisions of the range coder, the highest bit first.

use super::vector::Row;
use crate::entropy::range::{RangeDecoder, RangeEncoder};
use core::hint::select_unpredictable;

/// The chance of a 1 is given in units of 2^-15. A 1 has the first slots.
const CHANCE_BITS: u32 = 15;

/// The end of the channel that a model talks to.
pub(super) trait NibbleCoder {
    /// Codes a nibble by the `chances` of its tree. A decoder ignores `known`.
    fn code(&mut self, chances: &Row, known: usize) -> usize;
}

#[inline(always)]
fn chance(chances: &Row, node: usize) -> u32 {
    u32::from(chances.0[node % 16] as u16)
}

impl NibbleCoder for RangeEncoder<'_> {
    #[inline(always)]
    fn code(&mut self, chances: &Row, known: usize) -> usize {
        for shift in (0..4).rev() {
            let ones = chance(chances, (16 + known) >> (shift + 1));
            let is_one = known >> shift & 1 == 1;
            let size = select_unpredictable(is_one, ones, (1 << CHANCE_BITS) - ones);
            self.narrow(select_unpredictable(is_one, 0, ones), size, CHANCE_BITS);
            if shift % 2 == 0 {
                self.shift();
            }
        }
        known
    }
}

impl NibbleCoder for RangeDecoder<'_> {
    #[inline(always)]
    fn code(&mut self, chances: &Row, _: usize) -> usize {
        let mut node = 1;
        for shift in (0..4).rev() {
            node = 2 * node + usize::from(self.is_in_first(chance(chances, node), CHANCE_BITS));
            if shift % 2 == 0 {
                self.shift();
            }
        }
        node % 16
    }
}
