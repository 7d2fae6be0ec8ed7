//! How a sequence's lengths and offset become bytes of the streams.

/// The streams' slots in the entropy layer, in the order in which they are written.
pub(super) const LITERALS: usize = 0;
pub(super) const TOKENS: usize = 1;
pub(super) const LITERAL_EXTRAS: usize = 2;
pub(super) const MATCH_EXTRAS: usize = 3;
pub(super) const OFFSET_CODES: usize = 4;
pub(super) const STREAMS: usize = 5;

/// A token has the number of literals in its low bits, and the match's length above them.
pub(super) const LITERAL_BITS: u32 = 3;
pub(super) const SHORTEST_MATCH: usize = 2;

/// A token's highest value for each length. It says that an extra byte is to be added.
pub(super) const MANY_LITERALS: usize = (1 << LITERAL_BITS) - 1;
/// Any shorter match is one copy of 32 bytes.
pub(super) const LONG_MATCH: usize = SHORTEST_MATCH + (255 >> LITERAL_BITS);

/// A length that reaches this with its extra byte has the rest as a varint.
pub(super) const HUGE: usize = 255;

/// An offset's code holds its logarithm and this many more of its top bits.
pub(super) const MANTISSA_BITS: u32 = 3;

/// Added to an offset, so that the least one has a whole mantissa.
pub(super) const OFFSET_BIAS: u32 = (1 << MANTISSA_BITS) - 1;

/// This code repeats the last sequence's offset, the next one that of the sequence before, and so on.
pub(super) const FIRST_REPEAT: u8 = 192;
pub(super) const REPEATS: usize = 256 - FIRST_REPEAT as usize;

/// What the sequences before a piece's first are taken to have had.
pub(super) const FIRST_OFFSET: u32 = 1;

#[inline(always)]
pub(super) fn token(literal_len: usize, match_len: usize) -> u8 {
    let match_field = match_len.min(LONG_MATCH) - SHORTEST_MATCH;
    (literal_len.min(MANY_LITERALS) | match_field << LITERAL_BITS) as u8
}

#[inline(always)]
pub(super) fn literal_len(token: u8) -> usize {
    usize::from(token) & MANY_LITERALS
}

#[inline(always)]
pub(super) fn match_len(token: u8) -> usize {
    usize::from(token >> LITERAL_BITS) + SHORTEST_MATCH
}

/// How many low bits of the offset travel raw.
#[inline(always)]
pub(super) fn raw_bits(code: u8) -> u32 {
    if code < FIRST_REPEAT { u32::from(code) >> MANTISSA_BITS } else { 0 }
}

/// How many sequences back the offset is that a code from [`FIRST_REPEAT`] repeats.
#[inline(always)]
pub(super) fn repeat_distance(code: u8) -> usize {
    usize::from(code) % REPEATS + 1
}

/// The offset that a code under [`FIRST_REPEAT`] gives with its `raw` bits.
#[inline(always)]
pub(super) fn offset(code: u8, raw: u32) -> u32 {
    let mantissa = u32::from(code) & OFFSET_BIAS | 1 << MANTISSA_BITS;
    (mantissa << raw_bits(code) | raw) - OFFSET_BIAS
}

/// The code of a new offset, which is under 2^26.
#[inline(always)]
pub(super) fn offset_code(offset: u32) -> u32 {
    // A float is a logarithm and a mantissa already, and this form becomes vector code. The low
    // bits of a far offset are cleared, so that nothing is rounded.
    let biased = offset + OFFSET_BIAS;
    let exact = if biased >> 24 == 0 { biased } else { biased & !7 };
    ((exact as i32 as f32).to_bits() >> (23 - MANTISSA_BITS))
        - ((127 + MANTISSA_BITS) << MANTISSA_BITS)
}
