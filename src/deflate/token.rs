//! Literals and matches as one list of words.
//!
//! A literal is a match whose other fields are empty. So the loops that count and write tokens
//! have no branch on their kind, which the processor could not predict.

use super::alphabet::{
    Counts, DISTANCE_EXTRA_BITS, DISTANCES, LENGTH_EXTRA_BITS, LITERALS_AND_LENGTHS, MAX_MATCH,
    MIN_MATCH, split_distance, split_length,
};
use super::code::{Code, MAX_LENGTH};
use crate::bits::lsb::{BitWriter, MAX_BITS};

/// From the lowest bit: the literal or length symbol, the length's extra bits, the distance
/// symbol plus one, and the distance's extra bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Token(u32);

const LENGTH_EXTRA_AT: u32 = 9;
const DISTANCE_AT: u32 = 14;
const DISTANCE_EXTRA_AT: u32 = 19;
const _: () = assert!(2 * MAX_LENGTH as u32 + 5 + 13 <= MAX_BITS, "a token takes one write");

/// The first two fields, for each length.
static LENGTH_FIELDS: [u16; MAX_MATCH + 1] = {
    let mut fields = [0; MAX_MATCH + 1];
    let mut len = MIN_MATCH;
    while len <= MAX_MATCH {
        let (symbol, extra) = split_length(len);
        fields[len] = (symbol | extra << LENGTH_EXTRA_AT) as u16;
        len += 1;
    }
    fields
};

impl Token {
    #[inline(always)]
    pub(super) fn literal(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    pub(super) fn matched(len: usize, distance: u32) -> Self {
        let (symbol, extra) = split_distance(distance);
        Self(
            u32::from(LENGTH_FIELDS[len])
                | (symbol + 1) << DISTANCE_AT
                | extra << DISTANCE_EXTRA_AT,
        )
    }

    #[inline(always)]
    fn symbol(self) -> usize {
        (self.0 % (1 << LENGTH_EXTRA_AT)) as usize
    }

    /// The distance symbol plus one, or 0 for a literal.
    #[inline(always)]
    fn distance_slot(self) -> usize {
        (self.0 >> DISTANCE_AT) as usize % DISTANCES
    }
}

/// The counts of a block of `tokens`.
#[inline(always)]
pub(super) fn count(tokens: &[Token]) -> Counts {
    let mut counts = Counts::EMPTY;
    // Tokens take turns, so that a literal does not wait for the increment of the one before.
    let mut slots = [[0_u32; DISTANCES]; 4];
    let mut count_group = |group: &[Token]| {
        for (token, slots) in group.iter().zip(&mut slots) {
            counts.literals_and_lengths[token.symbol()] += 1;
            slots[token.distance_slot()] += 1;
        }
    };
    let (groups, rest) = tokens.as_chunks::<4>();
    groups.iter().for_each(|group| count_group(group));
    count_group(rest);
    for slots in slots {
        counts.distances.iter_mut().zip(&slots[1..]).for_each(|(count, more)| *count += more);
    }
    counts
}

/// A symbol's codeword, and its length without and with the extra bits.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Codeword {
    word: u16,
    length: u8,
    with_extra: u8,
}

impl Codeword {
    #[inline(always)]
    fn of<const N: usize>(code: &Code<N>, extra_bits: &[u8; N], symbol: usize) -> Self {
        let length = code.lengths[symbol];
        Self { word: code.words[symbol], length, with_extra: length + extra_bits[symbol] }
    }

    #[inline(always)]
    fn followed_by(self, extra: u32) -> (u64, u32) {
        (u64::from(self.word) | u64::from(extra) << self.length, self.with_extra.into())
    }
}

#[inline(always)]
pub(super) fn write(
    tokens: &[Token],
    literals_and_lengths: &Code<LITERALS_AND_LENGTHS>,
    distances: &Code<DISTANCES>,
    writer: &mut BitWriter<'_>,
) {
    let firsts: [Codeword; LITERALS_AND_LENGTHS] =
        core::array::from_fn(|at| Codeword::of(literals_and_lengths, &LENGTH_EXTRA_BITS, at));
    let seconds: [Codeword; DISTANCES] = core::array::from_fn(|slot| match slot {
        0 => Codeword::default(),
        _ => Codeword::of(distances, &DISTANCE_EXTRA_BITS, slot - 1),
    });
    for token in tokens {
        let first = firsts[token.symbol()].followed_by(token.0 >> LENGTH_EXTRA_AT & 31);
        let second = seconds[token.distance_slot()].followed_by(token.0 >> DISTANCE_EXTRA_AT);
        writer.put(first.0 | second.0 << first.1, first.1 + second.1);
    }
}
