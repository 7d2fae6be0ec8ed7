//! Shannon's measures, and how a code compares with them.

use crate::error::Error;
use alloc::vec::Vec;

/// The entropy in bits a symbol: the least that a code for symbols on their own can average.
///
/// It is zero if nothing was counted.
#[must_use]
pub fn entropy(counts: &[u64]) -> f64 {
    Information::of(as_floats(counts)).per_symbol()
}

/// The entropy in bits of the second symbol of a pair once the first is known.
///
/// Each row holds the counts of the second symbols for one first symbol, as in a
/// [`pair_histogram`](super::pair_histogram). It is zero if nothing was counted.
pub fn conditional_entropy(rows: &[impl AsRef<[u64]>]) -> f64 {
    let mut all = Information { bits: 0.0, symbols: 0.0 };
    for row in rows.iter().map(|row| Information::of(as_floats(row.as_ref()))) {
        all.bits += row.bits;
        all.symbols += row.symbols;
    }
    all.per_symbol()
}

/// The bits that one symbol of a pair tells about the other, from rows as in
/// [`conditional_entropy`].
pub fn mutual_information(rows: &[impl AsRef<[u64]>]) -> f64 {
    let mut seconds = Vec::new();
    for row in rows.iter().map(AsRef::as_ref) {
        seconds.resize(seconds.len().max(row.len()), 0.0);
        seconds.iter_mut().zip(as_floats(row)).for_each(|(sum, count)| *sum += count);
    }
    // Rounding can leave independent symbols a hair under zero.
    (Information::of(seconds.iter().copied()).per_symbol() - conditional_entropy(rows)).max(0.0)
}

/// The share of the code space that codewords of these lengths in bits take. A prefix code needs
/// it to be at most 1. A length of zero stands for a symbol with no codeword.
pub fn kraft_sum(lengths: &[impl Copy + Into<f64>]) -> f64 {
    let used = lengths.iter().map(|&len| len.into()).filter(|&len| len != 0.0);
    used.fold(0.0, |sum, len| sum + libm::exp2(-len))
}

/// The bits a symbol that codewords of these lengths in bits take beyond the [`entropy`].
///
/// # Errors
///
/// [`Error::InvalidArgument`] if nothing was counted, or if a symbol occurs and its length is zero
/// or missing.
pub fn redundancy(counts: &[u64], lengths: &[impl Copy + Into<f64>]) -> Result<f64, Error> {
    let ideal = Information::of(as_floats(counts));
    if ideal.symbols == 0.0 {
        return Err(Error::invalid("nothing was counted: at least one symbol must occur"));
    }
    let mut bits = 0.0;
    for (symbol, count) in as_floats(counts).enumerate().filter(|&(_, count)| count > 0.0) {
        let len = lengths.get(symbol).map(|&len| len.into()).filter(|&len| len > 0.0);
        let missing = || Error::invalid(format_args!("symbol {symbol} occurs but has no length"));
        bits += count * len.ok_or_else(missing)?;
    }
    Ok((bits - ideal.bits) / ideal.symbols)
}

/// What an ideal coder takes for a message.
struct Information {
    bits: f64,
    symbols: f64,
}

impl Information {
    fn of(counts: impl Iterator<Item = f64> + Clone) -> Self {
        let symbols: f64 = counts.clone().sum();
        let present = counts.filter(|&count| count > 0.0);
        let bits = present.fold(0.0, |bits, count| bits + count * libm::log2(symbols / count));
        Self { bits, symbols }
    }

    fn per_symbol(&self) -> f64 {
        if self.symbols > 0.0 { self.bits / self.symbols } else { 0.0 }
    }
}

/// Sums of these cannot overflow.
fn as_floats(counts: &[u64]) -> impl Iterator<Item = f64> + Clone {
    counts.iter().map(|&count| count as f64)
}
