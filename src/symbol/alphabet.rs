//! The checks that every coder makes on its alphabet.

use crate::error::Error;

/// The most symbols in an alphabet. With this many, an arithmetic model still has room to adapt.
const MAX_ALPHABET: usize = 1 << 28;

pub(super) fn check_len(len: usize) -> Result<(), Error> {
    match len {
        0 => Err(Error::invalid("the alphabet is empty: it needs at least one symbol")),
        1..=MAX_ALPHABET => Ok(()),
        _ => Err(Error::invalid(format_args!(
            "an alphabet of {len} symbols is over the limit of {MAX_ALPHABET}"
        ))),
    }
}

/// The sum of `weights`, if they describe a source.
pub(super) fn total_weight(weights: &[u64]) -> Result<u64, Error> {
    check_len(weights.len())?;
    match weights.iter().try_fold(0u64, |total, &weight| total.checked_add(weight)) {
        None => Err(Error::invalid("the weights add up to 2^64 or more: scale them down")),
        Some(0) => Err(Error::invalid("every weight is zero: at least one symbol must occur")),
        Some(total) => Ok(total),
    }
}

#[cold]
pub(super) fn uncodable(symbol: usize) -> Error {
    Error::invalid(format_args!(
        "symbol {symbol} cannot be coded: it is outside the alphabet or its weight is zero"
    ))
}
