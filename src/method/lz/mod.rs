//! LZ77 whose literals, tokens, lengths and offsets are separate streams.
//!
//! A usual LZ77 decoder reads several interleaved codes inside its copy loop. Here the vector
//! coders decode each stream whole, and the copy loop has little left to do.
//! Blocks too short to pay for those streams have a layout of their own, in `short`.
//! `docs/format/lz.md` has the history and the long layout.

mod codebook;
mod decoder;
mod encoder;
mod history;
mod layout;
mod long;
mod short;
#[cfg(test)]
mod tests;

use super::{CodebookFormat, Dimensions, Method, Preset, Spec, Tuning};
use crate::partition::Partition;
use crate::select::Pricing;
use alloc::boxed::Box;
use codebook::Book;
use core::ops::RangeInclusive;
use decoder::Decoder;
use history::History;

pub(crate) use encoder::Encoder;

/// The header's parameter is the base-2 logarithm of the history's capacity.
const HISTORY_LOGS: RangeInclusive<u8> = 16..=26;

pub(super) const SPEC: Spec = Spec {
    method: Method::Lz,
    id: 7,
    name: "lz",
    dimensions,
    partition: Partition::Fixed,
    // Each piece has tables of its own already.
    cut_cost: u32::MAX,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    decoder_memory: |parameter, block_len| {
        HISTORY_LOGS.contains(&parameter).then(|| Decoder::memory(parameter, block_len) as u64)
    },
    encoder: |setup| Box::new(Encoder::new(setup)),
    decoder: |setup| Box::new(Decoder::new(setup)),
    codebook: Some(CodebookFormat {
        train: codebook::train,
        load: |body| Book::load(body).map(Preset::new),
    }),
};

/// The history gets a quarter of the model's memory, and the match finder's table up to half.
/// A unit fills the history, so that by default it never has to slide.
fn dimensions(tuning: Tuning) -> Dimensions {
    let parameter = tuning.memory_log - 2;
    let unit_len = (1 << parameter).max(1 << 20);
    Dimensions { parameter, ..Dimensions::fixed(History::piece_len(parameter), unit_len) }
}
