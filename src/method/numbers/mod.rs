//! The `numbers` method, for arrays, samples and weights. `docs/format/numbers.md` has the layout.
//!
//! A block is a list of segments, each with numbers of one type. Most take this path:
//!
//! ```text
//! numbers → `mapping` or `dictionary` → small integers → `differences` → `bins` → symbols and raw bits
//! ```
//!
//! Only the one-byte symbols are entropy-coded, so the vector coders do the slow part. Numbers that
//! are mostly noise, as weights are, take the shorter path of `planes`. `survey` makes the choices.

mod bin_table;
mod binning;
mod bins;
mod cells;
mod decoder;
mod dictionary;
mod differences;
mod encoder;
mod file_header;
mod holes;
mod mapping;
mod output;
mod planes;
mod raw_bits;
mod segment;
mod sequence;
mod survey;
mod symbols;
#[cfg(test)]
mod tests;
mod weights;
mod wire;
mod word;

pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub(crate) use survey::{Finding, survey};

use super::{Dimensions, Method, Spec};
use crate::partition::Partition;
use crate::select::Pricing;
use alloc::boxed::Box;

pub(super) const SPEC: Spec = Spec {
    method: Method::Numbers,
    id: 8,
    name: "numbers",
    dimensions: |_| Dimensions::fixed(encoder::PIECE_LEN, 1 << 20),
    partition: Partition::Fixed,
    cut_cost: 2048,
    pricing: Pricing::Contexts,
    threads_from: Some(4 << 20),
    decoder_memory: |parameter, block_len| {
        (parameter == 0).then_some(Decoder::memory(block_len) as u64)
    },
    encoder: |setup| Box::new(Encoder::new(setup.cpu, setup.tuning.number_type)),
    decoder: |setup| Box::new(Decoder::new(setup.cpu)),
    codebook: None,
};
