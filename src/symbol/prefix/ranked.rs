//! Universal codes as prefix codes for an alphabet.

use super::{PrefixCode, by_falling_weight};
use crate::error::Error;
use crate::symbol::{UniversalCode, alphabet};

impl PrefixCode {
    /// Gives the heaviest symbol the codeword of 1 in `code`, the next that of 2, and so on.
    /// Equal weights go in the symbols' order.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman).
    pub fn ranked(weights: &[u64], code: UniversalCode) -> Result<Self, Error> {
        alphabet::total_weight(weights)?;
        let mut ranked = Self::blank(weights.len(), 2);
        for (rank, symbol) in (1..).zip(by_falling_weight(weights)) {
            let codeword = code.codeword(rank);
            ranked.assign(symbol, codeword.value, codeword.len.into());
        }
        Ok(ranked)
    }
}
