//! The codes that came before Huffman's, and Jacobs' way to build one of them.

use super::{PrefixCode, by_falling_weight};
use crate::error::Error;
use crate::symbol::{alphabet, codeword::check_base};

impl PrefixCode {
    /// The Shannon-Fano code: sorts by falling weight, and splits as evenly as possible again and
    /// again. Of two equally even splits it takes the earlier.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman).
    pub fn shannon_fano(weights: &[u64]) -> Result<Self, Error> {
        alphabet::total_weight(weights)?;
        let mut code = Self::blank(weights.len(), 2);
        code.split(weights, &by_falling_weight(weights), 0, 0);
        Ok(code)
    }

    /// Each side of a split is a lone symbol or has at most two thirds of the weight, so the
    /// recursion and the codewords are at most 110 deep.
    fn split(&mut self, weights: &[u64], symbols: &[usize], prefix: u128, len: u32) {
        if let [symbol] = *symbols {
            return self.assign(symbol, prefix, len.max(1));
        }
        let mut left = 0;
        let mut right: u64 = symbols.iter().map(|&symbol| weights[symbol]).sum();
        let evens_out = |&&symbol: &&usize| {
            right -= weights[symbol];
            let closer = left < right;
            left += weights[symbol];
            closer
        };
        let (zeros, ones) = symbols.split_at(symbols.iter().take_while(evens_out).count());
        self.split(weights, zeros, prefix << 1, len + 1);
        self.split(weights, ones, prefix << 1 | 1, len + 1);
    }

    /// The Shannon-Fano-Elias code: with the symbols side by side in their own order, a codeword
    /// is the first ceil(-log2 p) + 1 bits of its symbol's midpoint.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman).
    pub fn shannon_fano_elias(weights: &[u64]) -> Result<Self, Error> {
        Self::of_midpoints(weights, |weight, total| {
            u64::BITS - (total.div_ceil(weight) - 1).leading_zeros()
        })
    }

    /// The same code as [`shannon_fano_elias`](Self::shannon_fano_elias), by Jacobs' Select Level
    /// Method. It needs no logarithm: it compares its way up or down from the level at which all
    /// the symbols would fit side by side.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman).
    pub fn slm(weights: &[u64]) -> Result<Self, Error> {
        let present = weights.iter().filter(|&&weight| weight > 0).count();
        let equilibrium = present.next_power_of_two().trailing_zeros();
        Self::of_midpoints(weights, |weight, total| {
            let covers_a_cell = |level: u32| u128::from(weight) << level >= total.into();
            let mut level = equilibrium;
            while !covers_a_cell(level) {
                level += 1;
            }
            while level > 0 && covers_a_cell(level - 1) {
                level -= 1;
            }
            level
        })
    }

    /// The [SLM](Self::slm) code in a given base, from 2 to 16: a codeword is the first
    /// ceil(-log p) + 1 digits of its symbol's midpoint, with the logarithm in that base.
    ///
    /// ```
    /// use surprisal::symbol::PrefixCode;
    ///
    /// let code = PrefixCode::slm_in_base(&[34, 11, 11, 11, 11, 11, 11], 3)?;
    /// assert_eq!(code.codeword(0).unwrap().to_string(), "01");
    /// assert_eq!(code.codeword(6).unwrap().to_string(), "2211");
    /// # Ok::<(), surprisal::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman), or the base is out of range.
    pub fn slm_in_base(weights: &[u64], base: u8) -> Result<Self, Error> {
        check_base(base)?;
        let total = u128::from(alphabet::total_weight(weights)?);
        let mut code = Self::blank(weights.len(), base);
        let (base, mut before) = (u128::from(base), 0);
        for (symbol, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight > 0) {
            let weight = u128::from(weight);
            let mut level = 0;
            while weight * base.pow(level) < total {
                level += 1;
            }
            // Long division, since the midpoint times the cells of its level can pass 128 bits.
            let (mut digits, mut remainder) = (0, 2 * before + weight);
            for _ in 0..=level {
                digits = digits * base + remainder * base / (2 * total);
                remainder = remainder * base % (2 * total);
            }
            code.assign(symbol, digits, level + 1);
            before += weight;
        }
        Ok(code)
    }

    /// `level` gives ceil(-log2 p) from a weight and the total.
    fn of_midpoints(weights: &[u64], level: impl Fn(u64, u64) -> u32) -> Result<Self, Error> {
        let total = alphabet::total_weight(weights)?;
        let mut code = Self::blank(weights.len(), 2);
        let mut before = 0;
        for (symbol, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight > 0) {
            let level = level(weight, total);
            // The first bit is split off so that the rest of the division fits 128 bits.
            let twice_midpoint = 2 * u128::from(before) + u128::from(weight);
            let first = u128::from(twice_midpoint >= total.into());
            let rest = ((twice_midpoint - first * u128::from(total)) << level) / u128::from(total);
            code.assign(symbol, first << level | rest, level + 1);
            before += weight;
        }
        Ok(code)
    }
}
