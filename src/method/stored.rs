//! The method that codes nothing.

use super::{
    Block, BlockDecoder, BlockEncoder, Dimensions, Method, Outcome, Partition, Pricing, Spec, Start,
};
use crate::error::Damage;
use alloc::boxed::Box;

pub(super) const SPEC: Spec = Spec {
    method: Method::Stored,
    id: 0,
    name: "stored",
    dimensions: |_| Dimensions::fixed(128 << 10, 1 << 20),
    partition: Partition::Fixed,
    cut_cost: u32::MAX,
    pricing: Pricing::WholeBits,
    threads_from: None,
    decoder_memory: |parameter, _| (parameter == 0).then_some(0),
    encoder: |_| Box::new(Stored),
    decoder: |_| Box::new(Stored),
    codebook: None,
};

struct Stored;

impl BlockEncoder for Stored {
    fn encode(&mut self, _: Block<'_>, _: &mut [u8]) -> Outcome {
        Outcome::Declined
    }

    fn forget(&mut self) {}
}

impl BlockDecoder for Stored {
    fn decode(&mut self, _: &[u8], _: Start, _: &mut [u8]) -> Result<(), Damage> {
        Err(Damage("a frame of the stored method has a coded block"))
    }

    fn forget(&mut self) {}
}
