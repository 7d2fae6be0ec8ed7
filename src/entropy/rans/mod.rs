//! Static rANS of order 0 and order 1. `docs/format/rans.md` and `rans-o1.md` have the layout.
//!
//! One rANS state is a chain of dependent steps, so a long block runs 64 of them side by side
//! over one stream of 16-bit words. A short block has fewer, since each costs about three bytes.
//! Order 1 is the same coder with a table for each preceding byte.

mod contexts;
mod decoder;
mod encoder;
mod kernels;
mod lookup;
mod model;
mod pairs;
#[cfg(test)]
mod tests;
mod tiles;
mod weights;

pub(crate) use decoder::Decoder;
pub(crate) use encoder::{Encoder, Prepared};
pub(crate) use model::Model;

/// The highest order that a method's blocks may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Zero,
    One,
}

/// A table has `1 << precision` slots. Order 0 always has the most.
const MIN_PRECISION: u32 = 10;
const MAX_PRECISION: u32 = 12;

/// A state is at least this and under 2^31, so signed vector instructions can handle it.
const STATE_LOWER_BOUND: u32 = 1 << 15;

const MAX_LANES: usize = 64;

/// The number of states in a block of `len` bytes.
pub(super) const fn lane_count(len: usize) -> usize {
    match len {
        ..1024 => 1,
        1024..4096 => 4,
        4096..32_768 => 16,
        _ => MAX_LANES,
    }
}

/// Where the encoder starts each state and the decoder must end it.
///
/// A lone state can start from nothing, because the end of the words tells the decoder when to
/// stop refilling it. That saves a short message a byte.
const fn rest_state(lanes: usize) -> u32 {
    if lanes == 1 { 0 } else { STATE_LOWER_BOUND }
}
