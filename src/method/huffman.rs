//! The `huffman` method: the entropy coder, and nothing else.

use super::preset::{CodebookFormat, LEFT_OVER, Preset, sample_counts};
use super::{Dimensions, Method, Spec};
use crate::entropy::huffman::{BLOCK_LEN, Code, Decoder, Encoder};
use crate::error::Damage;
use crate::partition::{Counting, Partition};
use crate::select::Pricing;
use alloc::{boxed::Box, vec::Vec};

pub(super) const SPEC: Spec = Spec {
    method: Method::Huffman,
    id: 1,
    name: "huffman",
    dimensions: |_| Dimensions {
        counting: Counting::Sampled,
        ..Dimensions::fixed(BLOCK_LEN, 1 << 20)
    },
    partition: Partition::Entropy,
    cut_cost: 320,
    pricing: Pricing::WholeBits,
    threads_from: None,
    decoder_memory: |parameter, block_len| {
        (parameter == 0).then_some(Decoder::memory(block_len) as u64)
    },
    encoder: |setup| Box::new(Encoder::new(setup.cpu, setup.preset())),
    decoder: |setup| Box::new(Decoder::new(setup.cpu, setup.preset())),
    codebook: Some(CodebookFormat { train, load }),
};

/// A codebook holds a table, as a fresh payload does.
fn train(samples: &[&[u8]]) -> Vec<u8> {
    Code::table_for(&sample_counts(samples))
}

fn load(mut body: &[u8]) -> Result<Preset, Damage> {
    let code = Code::read(&mut body)?;
    body.is_empty().then(|| Preset::new(code)).ok_or(LEFT_OVER)
}
