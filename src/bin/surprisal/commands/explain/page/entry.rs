//! A row of a prefix code, which its map, its tree and its table share.

use surprisal::symbol::Codeword;

/// A byte that occurs, and what a code gives it.
pub struct Entry {
    pub byte: u8,
    pub count: u64,
    pub share: f64,
    pub codeword: Codeword,
}

impl Entry {
    pub fn ideal_bits(&self) -> f64 {
        self.share.recip().log2()
    }
}
