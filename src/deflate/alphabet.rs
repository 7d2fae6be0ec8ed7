//! The symbols of section 3.2.5 of RFC 1951, and their counts in a block.

use crate::stats::ByteCounts;

pub(super) const END_OF_BLOCK: usize = 256;
const FIRST_LENGTH: usize = END_OF_BLOCK + 1;

/// Literals, the end of a block and lengths share one code. The last two are never sent.
pub(super) const LITERALS_AND_LENGTHS: usize = 288;
/// The last two are never sent.
pub(super) const DISTANCES: usize = 32;

pub(super) const MIN_MATCH: usize = 3;
pub(super) const MAX_MATCH: usize = 258;
pub(super) const MAX_DISTANCE: usize = 32 << 10;

/// A length's symbol, and the value of its extra bits.
pub(super) const fn split_length(len: usize) -> (u32, u32) {
    if len == MAX_MATCH {
        return (285, 0);
    }
    let (symbol, extra) = split::<2>((len - MIN_MATCH) as u32);
    (FIRST_LENGTH as u32 + symbol, extra)
}

/// A distance's symbol, and the value of its extra bits.
#[inline(always)]
pub(super) const fn split_distance(distance: u32) -> (u32, u32) {
    split::<1>(distance - 1)
}

/// A symbol stands for the place of a value's top bit, and for the `KEPT` bits after it.
#[inline(always)]
const fn split<const KEPT: u32>(value: u32) -> (u32, u32) {
    let extra_bits = (value | 1 << KEPT).ilog2() - KEPT;
    ((extra_bits << KEPT) + (value >> extra_bits), value & ((1 << extra_bits) - 1))
}

/// How many extra bits follow each literal or length.
pub(super) static LENGTH_EXTRA_BITS: [u8; LITERALS_AND_LENGTHS] = {
    let mut bits = [0; LITERALS_AND_LENGTHS];
    let mut symbol = 265;
    while symbol < 285 {
        bits[symbol] = ((symbol - 261) / 4) as u8;
        symbol += 1;
    }
    bits
};

/// How many extra bits follow each distance.
pub(super) static DISTANCE_EXTRA_BITS: [u8; DISTANCES] = {
    let mut bits = [0; DISTANCES];
    let mut symbol = 4;
    while symbol < 30 {
        bits[symbol] = (symbol / 2 - 1) as u8;
        symbol += 1;
    }
    bits
};

/// How often each symbol is sent.
#[derive(Clone)]
pub(super) struct Counts {
    pub(super) literals_and_lengths: [u32; LITERALS_AND_LENGTHS],
    pub(super) distances: [u32; DISTANCES],
}

impl Counts {
    /// Those of a block that has only its end.
    pub(super) const EMPTY: Self = {
        let mut literals_and_lengths = [0; LITERALS_AND_LENGTHS];
        literals_and_lengths[END_OF_BLOCK] = 1;
        Self { literals_and_lengths, distances: [0; DISTANCES] }
    };

    pub(super) fn of_literals(bytes: &ByteCounts) -> Self {
        let mut counts = Self::EMPTY;
        counts.literals_and_lengths[..END_OF_BLOCK].copy_from_slice(bytes);
        counts
    }

    /// Those of one block that holds both.
    #[inline(always)]
    pub(super) fn joined(&self, other: &Self) -> Self {
        let mut literals_and_lengths: [u32; LITERALS_AND_LENGTHS] = core::array::from_fn(|at| {
            self.literals_and_lengths[at] + other.literals_and_lengths[at]
        });
        literals_and_lengths[END_OF_BLOCK] = 1;
        let distances = core::array::from_fn(|at| self.distances[at] + other.distances[at]);
        Self { literals_and_lengths, distances }
    }

    /// The extra bits of the lengths and distances, which are the same under any code.
    pub(super) fn extra_bits(&self) -> usize {
        coded_bits(&self.literals_and_lengths[FIRST_LENGTH..], &LENGTH_EXTRA_BITS[FIRST_LENGTH..])
            + coded_bits(&self.distances, &DISTANCE_EXTRA_BITS)
    }

    /// The bits of the codewords, given their lengths.
    pub(super) fn coded_bits(&self, literals_and_lengths: &[u8], distances: &[u8]) -> usize {
        coded_bits(&self.literals_and_lengths, literals_and_lengths)
            + coded_bits(&self.distances, distances)
    }
}

pub(super) fn coded_bits(counts: &[u32], lengths: &[u8]) -> usize {
    counts.iter().zip(lengths).map(|(&count, &length)| count * u32::from(length)).sum::<u32>()
        as usize
}
