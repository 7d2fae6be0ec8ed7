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

/// An offset's code holds its logarithm and this many more of its bits.
pub(super) const MANTISSA_BITS: u32 = 3;

/// Added to an offset, so that the least one has a whole mantissa.
pub(super) const OFFSET_BIAS: u32 = (1 << MANTISSA_BITS) - 1;

/// This code repeats the last sequence's offset, the next one that of the sequence before, and so on.
pub(super) const FIRST_REPEAT: u8 = 192;
pub(super) const REPEATS: usize = 256 - FIRST_REPEAT as usize;

/// What the sequences before a piece's first are taken to have had.
pub(super) const FIRST_OFFSET: u32 = 1;

/// The choices that a piece makes, for content made of records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Modes {
    /// An offset's code holds its lowest bits, where it otherwise holds its highest.
    pub(super) aligned_offsets: bool,
    /// A literal is its difference from the byte that the last offset points to.
    pub(super) delta_literals: bool,
}

impl Modes {
    /// They take the low bits of the piece's first number.
    pub(super) const BITS: u32 = 2;

    pub(super) fn to_bits(self) -> u64 {
        u64::from(self.aligned_offsets) | u64::from(self.delta_literals) << 1
    }

    pub(super) fn from_bits(bits: u64) -> Self {
        Self { aligned_offsets: bits & 1 != 0, delta_literals: bits & 2 != 0 }
    }
}

/// The byte that a delta literal at `at` is added to. Before the history it is 0.
#[inline(always)]
pub(super) fn predicted(window: &[u8], at: usize, last_offset: usize) -> u8 {
    at.checked_sub(last_offset).map_or(0, |earlier| window[earlier])
}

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
pub(super) fn offset(code: u8, raw: u32, aligned: bool) -> u32 {
    let (top, mantissa) = (1 << MANTISSA_BITS << raw_bits(code), u32::from(code) & OFFSET_BIAS);
    let rest =
        if aligned { raw << MANTISSA_BITS | mantissa } else { mantissa << raw_bits(code) | raw };
    (top | rest) - OFFSET_BIAS
}

/// The bits of `offset` that travel raw beside its `code`.
#[inline(always)]
pub(super) fn raw_field(offset: u32, code: u8, aligned: bool) -> u32 {
    (offset + OFFSET_BIAS) >> (MANTISSA_BITS * u32::from(aligned)) & ((1 << raw_bits(code)) - 1)
}

/// The code of a new offset, which is under 2^26.
#[inline(always)]
pub(super) fn offset_code(offset: u32, aligned: bool) -> u32 {
    // A float is a logarithm and a mantissa already, and this form becomes vector code. The low
    // bits of a far offset are cleared, so that nothing is rounded.
    let biased = offset + OFFSET_BIAS;
    let exact = if biased >> 24 == 0 { biased } else { biased & !7 };
    let top_bits = (exact as i32 as f32).to_bits() >> (23 - MANTISSA_BITS);
    let code = top_bits - ((127 + MANTISSA_BITS) << MANTISSA_BITS);
    if aligned { code & !OFFSET_BIAS | biased & OFFSET_BIAS } else { code }
}
