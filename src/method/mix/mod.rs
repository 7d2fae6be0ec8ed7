//! Context mixing: six hashed contexts and a match model predict each bit.
//!
//! It is fast for its kind because it works a nibble at a time. The fifteen decisions of a
//! nibble's tree lie side by side in one vector, so a context costs one cache line, and all
//! fifteen are mixed and trained at once with no sum across lanes. The range coder then walks
//! down four of them.

/// Gives the array of `$body` for each context. Unlike a loop or a closure it is always unrolled
/// and inlined, which keeps the contexts in registers.
macro_rules! each_context {
    (|$context:ident| $body:expr) => {
        each_context!($context, $body, 0 1 2 3 4 5)
    };
    ($context:ident, $body:expr, $($number:literal)*) => {{
        let all: [_; CONTEXTS] = [$({
            let $context: usize = $number;
            $body
        }),*];
        all
    }};
}

mod context;
mod guesses;
mod matcher;
mod mixer;
mod model;
mod nibble_coder;
mod preset;
mod slots;
mod vector;

use super::{
    Block, BlockDecoder, BlockEncoder, Dimensions, Method, Outcome, Partition, Pricing, Setup,
    Spec, Start, Tuning,
};
use crate::entropy::range::{RangeDecoder, RangeEncoder};
use crate::error::Damage;
use alloc::boxed::Box;
use alloc::vec::Vec;
use model::Model;

const BLOCK_LEN: usize = 128 << 10;

pub(super) const SPEC: Spec = Spec {
    method: Method::Mix,
    id: 5,
    name: "mix",
    // The header's parameter is the base-2 logarithm of the model's memory.
    dimensions: |tuning| Dimensions {
        parameter: tuning.memory_log,
        ..Dimensions::fixed(BLOCK_LEN, 8 << 20)
    },
    partition: Partition::Fixed,
    // The model follows the content by itself, and gains nothing from a cut.
    cut_cost: u32::MAX,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    // The tables take 11/16, and 15/16 at the moment that the largest doubles.
    decoder_memory: |parameter, _| {
        let weights = size_of::<mixer::Weights>() as u64;
        Tuning::MEMORY_LOGS.contains(&parameter).then(|| (1 << parameter) + weights)
    },
    encoder: |setup| Box::new(Mix::new(setup)),
    decoder: |setup| Box::new(Mix::new(setup)),
    codebook: Some(preset::CODEBOOK),
};

struct Mix(Model);

impl Mix {
    fn new(setup: &Setup) -> Self {
        Self(Model::new(setup.cpu, 1 << setup.parameter, setup.preset()))
    }

    /// Learns `content`, and gives the length of its payload if that fits in `out`.
    fn code(&mut self, content: &[u8], out: &mut [u8]) -> Option<usize> {
        let mut encoder = RangeEncoder::new(out);
        self.0.reserve(content.len());
        self.0.encode(content, &mut encoder);
        let len = encoder.finish()?.len();
        out.copy_within(1..=len, 0);
        Some(len)
    }

    fn begin(&mut self, start: Start) {
        if start == Start::Fresh {
            self.0.forget();
        }
    }
}

impl BlockEncoder for Mix {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let start = Start::Carried;
        match self.code(block.bytes, out) {
            Some(len) if len < block.bytes.len() => Outcome::Coded { start, len },
            _ => Outcome::Learned { start },
        }
    }

    fn forget(&mut self) {
        self.0.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        self.0.shrink_to_fit();
        Box::new(())
    }
}

impl BlockDecoder for Mix {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        self.begin(start);
        let mut decoder = RangeDecoder::new(payload);
        self.0.reserve(out.len());
        self.0.decode(&mut decoder, out);
        decoder.finish()
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        self.begin(start);
        self.code(content, &mut []);
        Ok(())
    }

    fn forget(&mut self) {
        self.0.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        self.0.shrink_to_fit();
        Box::new(())
    }
}

/// The bits that each byte of `content` costs under [`Method::Mix`] with default options.
///
/// Their sum is the size of the coded blocks without their framing. The model is never restarted,
/// as it would be in a stream after 8 MiB.
///
/// ```
/// let bits = surprisal::surprisals(b"to be or not to be, to be or not to be");
/// assert!(bits[0] > 7.9 && bits[37] < 1.0);
/// ```
#[must_use]
pub fn surprisals(content: &[u8]) -> Vec<f32> {
    let mut model = Model::new(crate::cpu::Cpu::best(), 1 << Tuning::DEFAULT.memory_log, None);
    let mut costs = Vec::with_capacity(content.len());
    for block in content.chunks(BLOCK_LEN) {
        let mut encoder = RangeEncoder::new(&mut []);
        model.reserve(block.len());
        costs.extend(block.chunks(1).map(|byte| {
            let before = encoder.bits();
            model.encode(byte, &mut encoder);
            (encoder.bits() - before) as f32
        }));
    }
    costs
}

/// Grows a table that is indexed by the low bits of a hash, so that every entry is still found.
/// An empty one is filled with defaults. The lengths are powers of two.
fn repeat_to<T: Copy + Default>(table: &mut Vec<T>, len: usize) {
    table.reserve_exact(len.saturating_sub(table.len()));
    if table.is_empty() {
        table.resize(len, T::default());
    }
    while table.len() < len {
        table.extend_from_within(..);
    }
}

#[cfg(test)]
mod tests;
