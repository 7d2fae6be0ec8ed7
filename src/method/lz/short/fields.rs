//! How a sequence becomes symbols, and which code each of them goes through.

/// A block is coded in pieces of this length, and the codes can change between them.
pub(in crate::method::lz) const PIECE_LEN: usize = 4 << 10;

/// Every byte belongs to one class, which picks the code of the literal after it.
pub(in crate::method::lz) const CLASSES: usize = 16;
pub(in crate::method::lz) type Classes = [u8; 256];

/// The class that picks the code of a piece's first literal.
pub(super) const FIRST_CLASS: usize = CLASSES - 1;

// The codes by number. Those of the literals come first, one for each class.
pub(super) const LITERAL_COUNT: usize = CLASSES;
pub(super) const MORE_LITERALS: usize = LITERAL_COUNT + 1;
pub(super) const TOKENS: usize = MORE_LITERALS + 1;
pub(super) const OFFSETS: usize = TOKENS + 3;
pub(super) const LENGTHS: usize = OFFSETS + 4;
pub(in crate::method::lz) const CODES: usize = LENGTHS + 3;

/// How a sequence gives its offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The four recent offsets, which need no symbol.
    Latest,
    Second,
    Third,
    Fourth,
    /// A step from the latest offset, as after a field whose length has changed.
    Step,
    /// The same place in one of the blocks before.
    Aligned,
    /// A distance back from here.
    Distance,
    /// A distance back from the dictionary's end.
    Dictionary,
}

impl Kind {
    #[inline(always)]
    pub(super) const fn of_token(token: u8) -> Self {
        use Kind::*;
        match token >> 5 {
            0 => Latest,
            1 => Second,
            2 => Third,
            3 => Fourth,
            4 => Step,
            5 => Aligned,
            6 => Distance,
            _ => Dictionary,
        }
    }

    #[inline(always)]
    pub(super) fn token(self, literal_len: usize) -> u8 {
        (self as u8) << 5 | literal_len.min(MANY_LITERALS) as u8
    }

    /// Whether its offset owes nothing to the recent ones.
    #[inline(always)]
    pub(super) fn is_new(self) -> bool {
        self as u8 > Self::Step as u8
    }

    /// The code of its offset's symbol, if it has one.
    #[inline(always)]
    pub(super) fn offset_code(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Step as usize).map(|number| OFFSETS + number)
    }

    #[inline(always)]
    pub(super) fn length_code(self) -> usize {
        LENGTHS + usize::from(self != Self::Latest) + usize::from(self.is_new())
    }

    /// The code of the token after a sequence of this kind. A piece's first has [`TOKENS`].
    #[inline(always)]
    pub(super) fn next_token_code(self) -> usize {
        TOKENS + 1 + usize::from(self.is_new())
    }
}

/// A token's highest number of literals. It says that a count is to be added.
pub(super) const MANY_LITERALS: usize = 31;

/// The count that stands for the length of a piece's last match, which the decoder can work out.
/// Any other is the length less one.
pub(super) const LAST_MATCH: usize = 0;

/// A symbol, and the raw bits after it.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub(super) symbol: u8,
    pub(super) raw: u32,
    pub(super) raw_bits: u32,
}

/// Smaller counts are symbols of their own, since the same lengths recur in messages of one form.
pub(super) const DIRECT_COUNTS: usize = 224;
pub(super) const COUNT_RAW_BITS: u32 = 7;
const _: () = assert!(PIECE_LEN < DIRECT_COUNTS + ((256 - DIRECT_COUNTS) << COUNT_RAW_BITS));

/// A distance's symbol holds its logarithm and this many more of its top bits.
const MANTISSA_BITS: u32 = 3;

/// Added to a distance, so that the least one has a whole mantissa.
const DISTANCE_BIAS: u32 = (1 << MANTISSA_BITS) - 1;

impl Field {
    #[inline(always)]
    pub(super) fn plain(symbol: u8) -> Self {
        Self { symbol, raw: 0, raw_bits: 0 }
    }

    #[inline(always)]
    pub(super) fn count(count: usize) -> Self {
        match count.checked_sub(DIRECT_COUNTS) {
            None => Self::plain(count as u8),
            Some(over) => Self {
                symbol: (DIRECT_COUNTS + (over >> COUNT_RAW_BITS)) as u8,
                raw: over as u32 % (1 << COUNT_RAW_BITS),
                raw_bits: COUNT_RAW_BITS,
            },
        }
    }

    #[inline(always)]
    pub(super) fn distance(distance: u32) -> Self {
        let biased = distance + DISTANCE_BIAS;
        let raw_bits = biased.ilog2() - MANTISSA_BITS;
        let symbol = (raw_bits << MANTISSA_BITS | (biased >> raw_bits) & DISTANCE_BIAS) as u8;
        Self { symbol, raw: biased & ((1 << raw_bits) - 1), raw_bits }
    }
}

#[inline(always)]
pub(super) fn distance_raw_bits(symbol: u8) -> u32 {
    u32::from(symbol) >> MANTISSA_BITS
}

#[inline(always)]
pub(super) fn distance(symbol: u8, raw: u64) -> u64 {
    let mantissa = u32::from(symbol) & DISTANCE_BIAS | 1 << MANTISSA_BITS;
    (u64::from(mantissa) << distance_raw_bits(symbol) | raw) - u64::from(DISTANCE_BIAS)
}
