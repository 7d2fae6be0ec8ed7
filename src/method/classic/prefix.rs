//! The methods that give each block a prefix code, or reuse the last one.

use super::table::{ByteCode, Recipe};
use super::{read_payload, write_payload};
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::method::preset::{SAMPLE_TOTAL, sample_counts};
use crate::method::{Block, BlockDecoder, BlockEncoder, Outcome, Preset, Setup, Start};
use crate::symbol::{BitWriter, PrefixDecoder};
use alloc::boxed::Box;
use alloc::{sync::Arc, vec::Vec};

/// A codebook's code, which is carried while no block has brought another.
struct PresetCode {
    code: ByteCode,
    tables: PrefixDecoder,
}

/// A codebook holds the table of a block with the samples' counts.
pub(super) fn train(recipe: Recipe, samples: &[&[u8]]) -> Vec<u8> {
    let mut bits = BitWriter::new();
    recipe.write(&sample_counts(samples), &mut bits);
    bits.padded().to_vec()
}

pub(super) fn load(recipe: Recipe, body: &[u8]) -> Result<Preset, Damage> {
    let mut code = None;
    read_payload(body, |input| {
        recipe.read(SAMPLE_TOTAL as usize, input).map(|read| code = Some(read))
    })?;
    let code = code.expect("a table was read");
    Ok(Preset::new(PresetCode { tables: PrefixDecoder::new(&code.code), code }))
}

pub(super) struct Encoder {
    cpu: Cpu,
    recipe: Recipe,
    preset: Option<Arc<PresetCode>>,
    current: Option<ByteCode>,
    bits: BitWriter,
}

impl Encoder {
    pub(super) fn new(recipe: Recipe, setup: &Setup) -> Self {
        Self {
            cpu: setup.cpu,
            recipe,
            preset: setup.preset(),
            current: None,
            bits: BitWriter::new(),
        }
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let (counts, block_len) = (block.counts(self.cpu), block.bytes.len());
        let bits_with = |code: &ByteCode| code.bits_for(&counts, block_len).unwrap_or(u64::MAX);
        self.bits.clear();
        let fresh = self.recipe.write(&counts, &mut self.bits);
        let fresh_bits = self.bits.position() + bits_with(&fresh);
        let carried = self.current.as_ref().or(self.preset.as_ref().map(|preset| &preset.code));
        let carried_bits = carried.map_or(u64::MAX, bits_with);
        if fresh_bits.min(carried_bits).div_ceil(8) >= block_len as u64 {
            return Outcome::Declined;
        }
        let (start, ByteCode { bytes, code }) = match carried {
            Some(carried) if carried_bits <= fresh_bits => {
                self.bits.clear();
                (Start::Carried, carried)
            }
            _ => (Start::Fresh, &*self.current.insert(fresh)),
        };
        code.encode_bytes(bytes, block.bytes, &mut self.bits);
        let len = write_payload(&mut self.bits, block_len, out).expect("the size was worked out");
        Outcome::Coded { start, len }
    }

    fn forget(&mut self) {
        self.current = None;
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::replace(&mut self.bits, BitWriter::new()))
    }
}

pub(super) struct Decoder {
    recipe: Recipe,
    preset: Option<Arc<PresetCode>>,
    /// The byte that each symbol stands for, and the tables.
    current: Option<(Vec<u8>, PrefixDecoder)>,
}

impl Decoder {
    pub(super) fn new(recipe: Recipe, setup: &Setup) -> Self {
        Self { recipe, preset: setup.preset(), current: None }
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        read_payload(payload, |input| {
            if start == Start::Fresh {
                self.current = None;
                let ByteCode { bytes, code } = self.recipe.read(out.len(), input)?;
                self.current = Some((bytes, PrefixDecoder::new(&code)));
            }
            let current = self.current.as_ref().map(|(bytes, tables)| (bytes, tables));
            let preset = self.preset.as_ref().map(|preset| (&preset.code.bytes, &preset.tables));
            let Some((bytes, tables)) = current.or(preset) else {
                return Err(input.damage("a block reuses a table, and there is none"));
            };
            tables.decode_bytes(bytes, out, input)
        })
    }

    fn forget(&mut self) {
        self.current = None;
    }
}
