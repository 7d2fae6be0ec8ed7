//! The `rans` and `rans-o1` methods: the entropy coder, and nothing else.

use super::preset::{CodebookFormat, LEFT_OVER, Preset, sample_counts};
use super::{Dimensions, Method, Spec};
use crate::entropy::rans::{Decoder, Encoder, Model, Order};
use crate::partition::Partition;
use crate::select::Pricing;
use alloc::boxed::Box;

pub(super) const ORDER_0: Spec = Spec {
    method: Method::Rans,
    id: 2,
    name: "rans",
    // The 64 states then take about 0.1% of a block of text.
    dimensions: |_| Dimensions::fixed(256 << 10, 1 << 20),
    partition: Partition::Fixed,
    cut_cost: 256,
    pricing: Pricing::Entropy,
    // Starting threads and their buffers takes as long as coding many megabytes.
    threads_from: Some(16 << 20),
    decoder_memory: |parameter, _| (parameter == 0).then_some(32 << 10),
    encoder: |setup| Box::new(Encoder::new(setup.cpu, Order::Zero, setup.preset())),
    decoder: |setup| Box::new(Decoder::new(setup.cpu, Order::Zero, setup.preset())),
    codebook: Some(CODEBOOK),
};

pub(super) const ORDER_1: Spec = Spec {
    method: Method::RansO1,
    id: 3,
    name: "rans-o1",
    dimensions: |_| Dimensions::fixed(512 << 10, 1 << 20),
    partition: Partition::Fixed,
    cut_cost: 2048,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    // 1 MiB of slots, 256 KiB of cells, and 256 KiB of spans in a vector that doubles and moves.
    decoder_memory: |parameter, _| (parameter == 0).then_some(2304 << 10),
    encoder: |setup| Box::new(Encoder::new(setup.cpu, Order::One, setup.preset())),
    decoder: |setup| Box::new(Decoder::new(setup.cpu, Order::One, setup.preset())),
    codebook: Some(CODEBOOK),
};

/// A codebook holds an order-0 description, for either method: order 1 needs long blocks.
const CODEBOOK: CodebookFormat = CodebookFormat {
    train: |samples| Model::describe_order_0(&sample_counts(samples)),
    load: |body| {
        let mut model = Model::default();
        model.read(body, Order::Zero)?.is_empty().then(|| Preset::new(model)).ok_or(LEFT_OVER)
    },
};
