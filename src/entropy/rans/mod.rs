//! Static rANS of order 0 and order 1. `docs/format/rans.md` and `rans-o1.md` have the layout.
//!
//! One rANS state is a chain of dependent steps, so a long block runs 64 of them side by side
//! over one stream of 16-bit words. A short block has fewer, since each costs about three bytes.
//! Order 1 is the same coder with a table for each preceding byte.

mod contexts;
mod decoder;
mod encoder;
mod kernel;
mod lookup;
mod model;
mod pairs;
#[cfg(test)]
mod tests;
mod tiles;
mod weights;

use super::{Method, Partition, Pricing, Spec};
use alloc::boxed::Box;
use decoder::Decoder;
use encoder::Encoder;

pub(super) const ORDER_0: Spec = Spec {
    method: Method::Rans,
    id: 2,
    name: "rans",
    // The 64 states then take about 0.1% of a block of text.
    block_len: 256 << 10,
    unit_len: 1 << 20,
    partition: Partition::Fixed,
    cut_cost: 256,
    pricing: Pricing::Entropy,
    // Starting threads and their buffers takes as long as coding many megabytes.
    threads_from: Some(16 << 20),
    has_model_memory: false,
    decoder_memory: |parameter, _| (parameter == 0).then_some(32 << 10),
    encoder: |setup| Box::new(Encoder::new(setup, Order::Zero)),
    decoder: |setup| Box::new(Decoder::new(setup, Order::Zero)),
    priming: Some(model::PRIMING),
};

pub(super) const ORDER_1: Spec = Spec {
    method: Method::RansO1,
    id: 3,
    name: "rans-o1",
    block_len: 512 << 10,
    unit_len: 1 << 20,
    partition: Partition::Fixed,
    cut_cost: 2048,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    has_model_memory: false,
    // 1 MiB of slots, 256 KiB of cells, and 256 KiB of spans in a vector that doubles and moves.
    decoder_memory: |parameter, _| (parameter == 0).then_some(2304 << 10),
    encoder: |setup| Box::new(Encoder::new(setup, Order::One)),
    decoder: |setup| Box::new(Decoder::new(setup, Order::One)),
    priming: Some(model::PRIMING),
};

/// The highest order that a method's blocks may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Order {
    Zero,
    One,
}

/// A table has `1 << precision` slots. Order 0 always has the most.
const MIN_PRECISION: u32 = 10;
const MAX_PRECISION: u32 = 12;

/// A state is at least this and under 2^31, so signed vector instructions can handle it.
const STATE_FLOOR: u32 = 1 << 15;

const MAX_LANES: usize = 64;

/// The number of states in a block of `len` bytes.
const fn lane_count(len: usize) -> usize {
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
    if lanes == 1 { 0 } else { STATE_FLOOR }
}
