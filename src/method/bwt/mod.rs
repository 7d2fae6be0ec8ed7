//! Block sorting (Burrows and Wheeler), then ranks and run lengths into a range coder.

mod invert;
mod model;
mod runs;
mod sort;
#[cfg(test)]
mod tests;
mod vector_ops;

use super::{
    Block, BlockDecoder, BlockEncoder, Dimensions, Method, Outcome, Partition, Pricing, Setup,
    Spec, Start, arithmetic,
};
use crate::bits::{scratch, varint};
use crate::cpu::Cpu;
use crate::error::Damage;
use alloc::{boxed::Box, vec::Vec};
use invert::{LfMapping, MOST_WALKS, SLACK, stride_bits};
use vector_ops::with_vector_ops;

pub(super) const SPEC: Spec = Spec {
    method: Method::Bwt,
    id: 6,
    name: "bwt",
    dimensions: |_| Dimensions::fixed(16 << 20, 1),
    partition: Partition::Fixed,
    cut_cost: u32::MAX,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    decoder_memory: |parameter, block_len| {
        let fixed = size_of::<Decoder>() + model::Model::HEAP;
        (parameter == 0).then_some((size_of::<u32>() * (block_len + SLACK) + fixed) as u64)
    },
    encoder: |Setup { cpu, .. }| {
        Box::new(Encoder { cpu: *cpu, rows: Vec::new(), short: arithmetic::Encoder::new(*cpu) })
    },
    decoder: |Setup { cpu, .. }| {
        Box::new(Decoder { cpu: *cpu, links: Vec::new(), short: arithmetic::Decoder::new(*cpu) })
    },
    codebook: None,
};

/// Shorter blocks have too few repeats to pay for a new model, in bytes or in time. They go to the
/// `arithmetic` method, whose model lives across flushes.
const SORTED_FROM: usize = 512;

struct Encoder {
    cpu: Cpu,
    rows: Vec<u32>,
    short: arithmetic::Encoder,
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let text = block.bytes;
        if text.len() < SORTED_FROM {
            return self.short.encode(block, out);
        }
        let rows = scratch(&mut self.rows, text.len());
        let stride_bits = stride_bits(text.len());
        let anchors = &mut [0; MOST_WALKS][..text.len().div_ceil(1 << stride_bits)];
        sort::transform(self.cpu, text, rows, stride_bits, anchors);
        let (runs, queue) = self.cpu.vectorize(
            #[inline(always)]
            || runs::rank(rows),
        );

        let mut at = 0;
        for &anchor in &*anchors {
            at += varint::write(anchor.into(), &mut out[at..]);
        }
        out[at] = (queue.len() - 1) as u8;
        out[at + 1..][..queue.len()].copy_from_slice(&queue);
        at += 1 + queue.len();
        // The coder borrows the byte before its payload.
        let borrowed = out[at - 1];
        let buffer = &mut out[at - 1..];
        let coded =
            with_vector_ops!(self.cpu, ops => runs::encode(ops, runs, buffer).map(<[u8]>::len));
        out[at - 1] = borrowed;
        match coded {
            Some(len) if at + len < text.len() => {
                Outcome::Coded { start: Start::Fresh, len: at + len }
            }
            _ => Outcome::Declined,
        }
    }

    fn forget(&mut self) {
        self.short.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::take(&mut self.rows))
    }
}

struct Decoder {
    cpu: Cpu,
    links: Vec<u32>,
    short: arithmetic::Decoder,
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, mut payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        const CUT_SHORT: Damage = Damage("a sorted block ends inside its anchors or its queue");
        if out.len() < SORTED_FROM {
            return self.short.decode(payload, start, out);
        }
        if start == Start::Carried {
            return Err(Damage("a sorted block claims to carry a model over"));
        }
        let anchors = &mut [0; MOST_WALKS][..out.len().div_ceil(1 << stride_bits(out.len()))];
        for anchor in &mut *anchors {
            *anchor = match varint::read(&mut payload)?.ok_or(CUT_SHORT)? {
                row if row < out.len() as u64 => row as u32,
                _ => return Err(Damage("an anchor is past the end of its block")),
            };
        }
        let last_in_queue = usize::from(*payload.split_off_first().ok_or(CUT_SHORT)?);
        let queue = payload.split_off(..last_in_queue + 1).ok_or(CUT_SHORT)?;

        let mut mapping = LfMapping::new(scratch(&mut self.links, out.len() + SLACK));
        with_vector_ops!(self.cpu, ops => runs::decode(ops, queue, payload, &mut mapping))?;
        mapping.walk(anchors, out)
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        if content.len() >= SORTED_FROM {
            return Err(Damage("a sorted block is no shorter than its content"));
        }
        self.short.learn(content, start)
    }

    fn forget(&mut self) {
        self.short.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::take(&mut self.links))
    }
}
