//! A table of codewords, whichever builder made it.

use super::packing;
use crate::error::Error;
use crate::symbol::{BitWriter, Codeword, alphabet};
use alloc::vec::Vec;

/// A fixed code in which no codeword starts another.
///
/// Every builder takes one weight a symbol, such as a [histogram](crate::stats::histogram). A
/// symbol of weight zero gets no codeword, and a lone symbol gets one digit.
///
/// ```
/// use surprisal::symbol::{BitReader, BitWriter, PrefixCode, PrefixDecoder};
///
/// let code = PrefixCode::huffman(&[35, 17, 17, 16, 15])?;
/// assert_eq!(code.lengths(), [1, 3, 3, 3, 3]);
///
/// let mut out = BitWriter::new();
/// code.encode_all([0, 4, 1], &mut out)?;
/// assert_eq!(out.to_string(), "0111100");
///
/// let bytes = out.finish();
/// let symbols = PrefixDecoder::new(&code).decode_all(3, &mut BitReader::new(&bytes))?;
/// assert_eq!(symbols, [0, 4, 1]);
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PrefixCode {
    /// Empty for a symbol that has none.
    codewords: Vec<Codeword>,
    base: u8,
}

impl PrefixCode {
    /// A code with no codewords yet.
    pub(super) fn blank(alphabet_len: usize, base: u8) -> Self {
        Self { codewords: alloc::vec![Codeword { value: 0, len: 0, base }; alphabet_len], base }
    }

    pub(super) fn assign(&mut self, symbol: usize, value: u128, len: u32) {
        self.codewords[symbol] = Codeword { value, len: len as u8, base: self.base };
    }

    /// The base of the digits: 2, except in a JAKE code or one from
    /// [`slm_in_base`](Self::slm_in_base).
    #[must_use]
    pub fn base(&self) -> u8 {
        self.base
    }

    /// The codeword of `symbol`, if it has one.
    #[inline]
    #[must_use]
    pub fn codeword(&self, symbol: usize) -> Option<Codeword> {
        self.codewords.get(symbol).copied().filter(|codeword| codeword.len > 0)
    }

    /// Each symbol that has a codeword, in order, with that codeword.
    pub fn codewords(&self) -> impl Iterator<Item = (usize, Codeword)> {
        self.codewords.iter().copied().enumerate().filter(|(_, codeword)| codeword.len > 0)
    }

    /// The number of digits in each symbol's codeword, or zero if it has none.
    #[must_use]
    pub fn lengths(&self) -> Vec<u8> {
        self.codewords.iter().map(|codeword| codeword.len).collect()
    }

    /// The bits that a message takes in which each symbol occurs as often as `counts` says.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if a symbol occurs and has no codeword.
    pub fn cost(&self, counts: &[u64]) -> Result<f64, Error> {
        Ok(self.digits_for(counts)? as f64 * libm::log2(self.base.into()))
    }

    pub(super) fn digits_for(&self, counts: &[u64]) -> Result<u128, Error> {
        let present = counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        present
            .map(|(symbol, &count)| Ok(u128::from(count) * u128::from(self.require(symbol)?.len)))
            .sum()
    }

    /// Writes the codeword of `symbol`, for [`PrefixDecoder::decode`](super::PrefixDecoder::decode).
    ///
    /// Each digit takes a whole number of bits, which is wasteful unless the base is a power of
    /// two: [`encode_all`](Self::encode_all) packs them.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the symbol has no codeword.
    #[inline]
    pub fn encode(&self, symbol: usize, out: &mut BitWriter) -> Result<(), Error> {
        self.require(symbol)?.write(out);
        Ok(())
    }

    /// Writes a message, for [`PrefixDecoder::decode_all`](super::PrefixDecoder::decode_all).
    ///
    /// If the base is a power of two, this is [`encode`](Self::encode) for each symbol. Otherwise
    /// the digits are counted and packed, to within 0.1% of their [`cost`](Self::cost).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if a symbol has no codeword. A part of the message may have been
    /// written.
    pub fn encode_all(
        &self,
        symbols: impl IntoIterator<Item = usize>,
        out: &mut BitWriter,
    ) -> Result<(), Error> {
        packing::write(self.base, out, |digits| {
            symbols.into_iter().try_for_each(|symbol| self.encode(symbol, digits))
        })
    }

    /// [`encode_all`](Self::encode_all) where symbol `n` stands for `alphabet[n]`. Each of
    /// `bytes` must have a codeword, of up to 64 bits.
    pub(crate) fn encode_bytes(&self, alphabet: &[u8], bytes: &[u8], out: &mut BitWriter) {
        let mut table = [(0, 0); 256];
        for (symbol, codeword) in self.codewords() {
            let (value, bits) = codeword.spelled();
            table[usize::from(alphabet[symbol])] = (value as u64, bits);
        }
        packing::write(self.base, out, |digits| {
            let (quads, rest) = bytes.as_chunks::<4>();
            for quad in quads {
                let codewords = quad.map(|byte| table[usize::from(byte)]);
                let (joined, joined_bits) =
                    codewords.iter().fold((0u64, 0), |(joined, joined_bits), &(value, bits)| {
                        (joined.wrapping_shl(bits) | value, joined_bits + bits)
                    });
                if joined_bits <= 64 {
                    digits.write(joined, joined_bits);
                } else {
                    codewords.iter().for_each(|&(value, bits)| digits.write(value, bits));
                }
            }
            for &byte in rest {
                let (value, bits) = table[usize::from(byte)];
                digits.write(value, bits);
            }
        });
    }

    /// The bits that [`encode_all`](Self::encode_all) writes for a message with these counts.
    pub(crate) fn encoded_bits(&self, counts: &[u64]) -> Option<u64> {
        let digits = self.digits_for(counts).ok()?;
        Some(packing::packed_bits(self.base, digits.try_into().ok()?))
    }

    #[inline]
    fn require(&self, symbol: usize) -> Result<Codeword, Error> {
        self.codeword(symbol).ok_or_else(|| alphabet::uncodable(symbol))
    }
}

/// The symbols that occur, by falling weight and then in order.
pub(crate) fn by_falling_weight(weights: &[u64]) -> Vec<usize> {
    let mut symbols: Vec<usize> = (0..weights.len()).filter(|&at| weights[at] > 0).collect();
    symbols.sort_by_key(|&symbol| core::cmp::Reverse(weights[symbol]));
    symbols
}
