//! `auto`: gives each block to the method that suits it. `docs/format/auto.md` has the layout.
//!
//! `lz` is the default, and its blocks are exactly as in a frame of its own. The other candidates'
//! open with a tag. `cuts` ends a block where the content changes, `sorting` joins what `bwt`
//! should see together, and `encoder` decides who gets each block.

mod backoff;
mod cuts;
mod decoder;
mod encoder;
mod parameter;
mod rivals;
mod sorting;
mod tag;
#[cfg(test)]
mod tests;

use super::{Dimensions, Method, Spec, Start, Tuning, lz};
use crate::error::Damage;
use crate::partition::Partition;
use crate::select::Pricing;
use alloc::boxed::Box;
use decoder::Decoder;
use encoder::Encoder;
use parameter::Parameter;
use tag::Tag;

pub(super) const SPEC: Spec = Spec {
    method: Method::Auto,
    id: 9,
    name: "auto",
    dimensions,
    partition: Partition::Fixed,
    cut_cost: 2048,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    decoder_memory: |parameter, block_len| Decoder::memory(Parameter::read(parameter), block_len),
    encoder: |setup| Box::new(Encoder::new(setup)),
    decoder: |setup| Box::new(Decoder::new(setup)),
    codebook: lz::SPEC.codebook,
};

/// A window is one block of `bwt` at the levels that have it. At the others it is two blocks of
/// `lz`, which by default make one of `numbers`.
fn dimensions(tuning: Tuning) -> Dimensions {
    let (of_lz, parameter) = ((lz::SPEC.dimensions)(tuning), Parameter::new(tuning));
    let block_len = parameter.longest_sorted.max(2 * of_lz.block_len);
    Dimensions {
        parameter: parameter.byte(),
        block_len,
        shortest_cut: Some(cuts::SHORTEST_CUT),
        ..of_lz
    }
}

/// Whether frames with this `parameter` may have blocks of `bwt`.
pub(crate) fn may_sort(parameter: u8) -> bool {
    Parameter::read(parameter).longest_sorted > 0
}

/// The method that coded a block's `payload`.
pub(crate) fn choice(start: Start, payload: &[u8]) -> Result<Method, Damage> {
    match start {
        Start::Carried => Ok(Method::Lz),
        Start::Fresh => Tag::read(payload).map(|tag| tag.rival.method()),
    }
}
