//! Huffman's optimal codes, in canonical form.

use super::lengths::LengthBuilder;
use super::{PrefixCode, by_falling_weight};
use crate::error::Error;
use crate::symbol::alphabet;
use alloc::{vec, vec::Vec};

/// No Huffman code for 64-bit weights comes near this.
const MAX_LEN: u8 = 127;

impl PrefixCode {
    /// An optimal code, in [canonical](Self::from_lengths) form.
    ///
    /// Ties go by Schwartz's bottom merging, which gives the shortest longest codeword.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if there are no weights, if all are zero, or if their sum does
    /// not fit a `u64`.
    pub fn huffman(weights: &[u64]) -> Result<Self, Error> {
        Self::huffman_limited(weights, MAX_LEN)
    }

    /// The best code that has no codeword over `max_len` bits, in [canonical](Self::from_lengths)
    /// form.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman), or `max_len` is too few bits for the symbols that occur.
    pub fn huffman_limited(weights: &[u64], max_len: u8) -> Result<Self, Error> {
        alphabet::total_weight(weights)?;
        let mut symbols = by_falling_weight(weights);
        symbols.reverse();
        let needed = symbols.len().next_power_of_two().ilog2().max(1);
        if u32::from(max_len) < needed {
            return Err(Error::invalid(format_args!(
                "a limit of {max_len} bits is too low: these symbols need at least {needed}"
            )));
        }
        let rising: Vec<u64> = symbols.iter().map(|&symbol| weights[symbol]).collect();
        let mut by_rank = vec![0; rising.len()];
        LengthBuilder::default().for_sorted(&rising, max_len, &mut by_rank);
        let mut lengths = vec![0; weights.len()];
        symbols.into_iter().zip(by_rank).for_each(|(symbol, len)| lengths[symbol] = len);
        Self::from_lengths(&lengths)
    }

    /// The canonical binary code with these lengths: codewords count up from all zeros, by length
    /// and then by symbol. A length of zero gives a symbol no codeword.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if no symbol has a length, if one is over 127, or if they break
    /// Kraft's inequality.
    pub fn from_lengths(lengths: &[u8]) -> Result<Self, Error> {
        alphabet::check_len(lengths.len())?;
        let mut symbols: Vec<usize> =
            (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
        if symbols.is_empty() {
            return Err(Error::invalid(
                "every length is zero: at least one symbol needs a codeword",
            ));
        }
        symbols.sort_by_key(|&symbol| lengths[symbol]);
        let mut code = Self::blank(lengths.len(), 2);
        let mut used = 0u128;
        for symbol in symbols {
            let len = lengths[symbol];
            let Some(shift) = MAX_LEN.checked_sub(len) else {
                return Err(Error::invalid(format_args!(
                    "symbol {symbol} has a length of {len}, over the limit of {MAX_LEN}"
                )));
            };
            if used == 1 << MAX_LEN {
                return Err(Error::invalid(format_args!(
                    "the lengths break Kraft's inequality: no codeword is left for symbol {symbol}"
                )));
            }
            code.assign(symbol, used >> shift, len.into());
            used += 1 << shift;
        }
        Ok(code)
    }
}
