//! Static Huffman coding: a code for each block, in one of two layouts.

mod code;
#[allow(unsafe_code, reason = "vectors go to and from places that depend on the data")]
mod kernels;
mod pivot;
mod serial;
mod shape;
mod tree;

use super::primer::{LEFT_OVER, sample_counts};
use super::{
    Block, BlockDecoder, BlockEncoder, Method, Outcome, PAYLOAD_SLACK, Partition, Pricing, Primer,
    Priming, Spec, Start,
};
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::stats::ByteCounts;
use crate::symbol::prefix::lengths::LengthBuilder;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use code::Code;
use tree::Tree;

pub(super) const SPEC: Spec = Spec {
    method: Method::Huffman,
    id: 1,
    name: "huffman",
    block_len: 128 << 10,
    unit_len: 1 << 20,
    partition: Partition::Entropy,
    cut_cost: 320,
    pricing: Pricing::WholeBits,
    threads_from: None,
    has_model_memory: false,
    decoder_memory: |parameter, block_len| {
        (parameter == 0).then_some((size_of::<Decoder>() + pivot::decoder_memory(block_len)) as u64)
    },
    encoder: |setup| Box::new(Encoder { preset: setup.primed(), ..Encoder::new(setup.cpu) }),
    decoder: |setup| Box::new(Decoder { preset: setup.primed(), ..Decoder::new(setup.cpu) }),
    priming: Some(Priming { train, load }),
};

/// The longest codeword. Depth costs the pivot layout nothing but a few tiny nodes, and at this
/// one a default block seldom needs the slower, length-limiting construction.
const MAX_LEN: usize = 20;

/// Shorter blocks are one bit stream: the padding of each node's bitmap would cost them too much.
const PIVOT_FROM: usize = 2048;

/// Shaping a code takes a few microseconds, which only a block this long repays.
const SHAPE_FROM: usize = 48 << 10;

/// Below this, no new table can beat one that already has every symbol and saves something.
const KEEP_TABLE_BELOW: usize = 256;

/// The history of short blocks is halved at this total, so that it follows the content.
const HISTORY_LEN: u32 = 1 << 16;

/// A codebook holds a table, as a fresh payload does.
fn train(samples: &[&[u8]]) -> Vec<u8> {
    let mut table = [0; PAYLOAD_SLACK];
    let len =
        Code::optimal(&sample_counts(samples), &mut LengthBuilder::default()).write(&mut table);
    table[..len].to_vec()
}

fn load(mut body: &[u8]) -> Result<Primer, Damage> {
    let code = Code::read(&mut body)?;
    body.is_empty().then(|| Primer::new(code)).ok_or(LEFT_OVER)
}

/// A code, and whichever forms of it the blocks have needed so far.
struct Current<Serial> {
    code: Code,
    tree: Option<Tree>,
    serial: Option<Serial>,
    /// A codebook's code outlives a restart, so that each packet need not build its forms.
    is_preset: bool,
}

impl<Serial> Current<Serial> {
    fn new(code: Code) -> Self {
        Self { code, tree: None, serial: None, is_preset: false }
    }

    /// Falls back on the codebook's code if there is no other.
    fn or_preset(current: &mut Option<Self>, preset: Option<&Code>) {
        if let (None, Some(code)) = (&current, preset) {
            *current = Some(Self { is_preset: true, ..Self::new(code.clone()) });
        }
    }
}

struct Encoder {
    cpu: Cpu,
    builder: LengthBuilder,
    preset: Option<Arc<Code>>,
    current: Option<Current<serial::Encoder>>,
    /// The counts of the latest run of short blocks. A code built from them serves the next ones
    /// too, where a short block's own code would lack symbols.
    history: Option<ByteCounts>,
    scratch: pivot::Scratch,
}

impl Encoder {
    fn new(cpu: Cpu) -> Self {
        let (builder, scratch) = Default::default();
        Self { cpu, builder, preset: None, current: None, history: None, scratch }
    }

    fn remember(&mut self, counts: &ByteCounts) {
        let history = self.history.get_or_insert([0; 256]);
        let halve = u32::from(history.iter().sum::<u32>() >= HISTORY_LEN);
        for (seen, count) in history.iter_mut().zip(counts) {
            *seen = ((*seen + halve) >> halve) + count;
        }
    }

    /// Picks the cheaper code that takes at most `budget` bytes. If that is a new one, it becomes
    /// current, and its table is written to `out`. Returns the table's length too.
    fn choose(
        &mut self,
        counts: &ByteCounts,
        len: usize,
        budget: usize,
        out: &mut [u8],
    ) -> Option<(Start, usize)> {
        let cost = |code: &Code| {
            self.cpu.vectorize(
                #[inline(always)]
                || code.cost(counts),
            )
        };
        let carried = self.current.as_ref().and_then(|current| cost(&current.code));
        let carried = carried.filter(|&bytes| bytes <= budget);
        if carried.is_some() && len < KEEP_TABLE_BELOW {
            return Some((Start::Carried, 0));
        }
        let code = match &self.history {
            Some(history) => Code::optimal(history, &mut self.builder),
            None if len < SHAPE_FROM => Code::optimal(counts, &mut self.builder),
            None => self.cpu.vectorize(
                #[inline(always)]
                || Code::shaped(counts, &mut self.builder, pivot::pieces(len)),
            ),
        };
        let table_len = self.cpu.vectorize(
            #[inline(always)]
            || code.write(out),
        );
        if table_len + cost(&code)? < carried.unwrap_or(budget + 1) {
            self.current = Some(Current::new(code));
            return Some((Start::Fresh, table_len));
        }
        carried.map(|_| (Start::Carried, 0))
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let (content, counts) = (block.bytes, block.counts(self.cpu));
        Current::or_preset(&mut self.current, self.preset.as_deref());
        let mut budget = content.len() - 1;
        if content.len() < PIVOT_FROM {
            self.remember(&counts);
        } else {
            self.history = None;
            budget -= pivot::most_padding(content.len());
        }
        let Some((start, table_len)) = self.choose(&counts, content.len(), budget, out) else {
            return Outcome::Declined;
        };
        let Current { code, tree, serial, .. } = self.current.as_mut().expect("a code was chosen");
        let out = &mut out[table_len..];
        let len = if content.len() < PIVOT_FROM {
            serial
                .get_or_insert_with(|| serial::Encoder::new(&code.sorted(self.cpu)))
                .encode(content, out)
        } else {
            let tree = tree.get_or_insert_with(|| Tree::new(&code.sorted(self.cpu)));
            pivot::encode(self.cpu, tree, content, &mut self.scratch, out)
        };
        Outcome::Coded { start, len: table_len + len }
    }

    fn restart(&mut self) {
        self.current.take_if(|current| !current.is_preset);
        self.history = None;
    }
}

struct Decoder {
    cpu: Cpu,
    preset: Option<Arc<Code>>,
    current: Option<Current<serial::Decoder>>,
    scratch: pivot::Scratch,
}

impl Decoder {
    fn new(cpu: Cpu) -> Self {
        Self { cpu, preset: None, current: None, scratch: pivot::Scratch::default() }
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, mut payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        if start == Start::Fresh {
            self.current = Some(Current::new(self.cpu.vectorize(
                #[inline(always)]
                || Code::read(&mut payload),
            )?));
        }
        Current::or_preset(&mut self.current, self.preset.as_deref());
        let Current { code, tree, serial, .. } =
            self.current.as_mut().ok_or(Damage("a block reuses a table, and there is none"))?;
        let rest = if out.len() < PIVOT_FROM {
            serial
                .get_or_insert_with(|| serial::Decoder::new(code.sorted(self.cpu)))
                .decode(payload, out)?
        } else {
            let tree = tree.get_or_insert_with(|| Tree::new(&code.sorted(self.cpu)));
            pivot::decode(self.cpu, tree, payload, &mut self.scratch, out)?
        };
        if !rest.is_empty() {
            return Err(Damage("a block has bytes left over"));
        }
        Ok(())
    }

    fn restart(&mut self) {
        self.current.take_if(|current| !current.is_preset);
    }
}

#[cfg(test)]
mod tests;
