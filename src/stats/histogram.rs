//! Counts of symbols and of pairs.

use super::count_bytes;
use crate::cpu::Cpu;
use crate::error::Error;
use alloc::vec::Vec;

/// How often each byte occurs.
#[must_use]
pub fn histogram(bytes: &[u8]) -> [u64; 256] {
    let mut totals = [0; 256];
    for piece in bytes.chunks(1 << 30) {
        for (total, count) in totals.iter_mut().zip(count_bytes(Cpu::best(), piece)) {
            *total += u64::from(count);
        }
    }
    totals
}

/// How often each symbol under `alphabet_len` occurs.
///
/// # Errors
///
/// [`Error::InvalidArgument`] if a symbol is outside the alphabet, or the counts do not fit in
/// memory.
pub fn symbol_histogram(
    symbols: impl IntoIterator<Item = usize>,
    alphabet_len: usize,
) -> Result<Vec<u64>, Error> {
    let mut counts = Vec::new();
    counts.try_reserve_exact(alphabet_len).map_err(|_| {
        Error::invalid(format_args!("the counts of {alphabet_len} symbols do not fit in memory"))
    })?;
    counts.resize(alphabet_len, 0);
    for symbol in symbols {
        *counts.get_mut(symbol).ok_or_else(|| {
            Error::invalid(format_args!("symbol {symbol} is outside an alphabet of {alphabet_len}"))
        })? += 1;
    }
    Ok(counts)
}

/// How often each byte follows each other: 256 rows, indexed as `[first][second]`.
#[must_use]
pub fn pair_histogram(bytes: &[u8]) -> Vec<[u64; 256]> {
    let mut rows = alloc::vec![[0; 256]; 256];
    for pair in bytes.windows(2) {
        rows[usize::from(pair[0])][usize::from(pair[1])] += 1;
    }
    rows
}
