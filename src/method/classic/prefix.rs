//! The methods that give each block a prefix code, or reuse the last one.

use super::table::{ByteCode, Recipe};
use super::{read_payload, write_payload};
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::method::{Block, BlockDecoder, BlockEncoder, Outcome, Start};
use crate::symbol::{BitWriter, PrefixDecoder};
use alloc::vec::Vec;

pub(super) struct Encoder {
    cpu: Cpu,
    recipe: Recipe,
    current: Option<ByteCode>,
    bits: BitWriter,
}

impl Encoder {
    pub(super) fn new(recipe: Recipe, cpu: Cpu) -> Self {
        Self { cpu, recipe, current: None, bits: BitWriter::new() }
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let (counts, block_len) = (block.counts(self.cpu), block.bytes.len());
        let bits_with = |code: &ByteCode| code.bits_for(&counts, block_len).unwrap_or(u64::MAX);
        self.bits.clear();
        let fresh = self.recipe.write(&counts, &mut self.bits);
        let fresh_bits = self.bits.position() + bits_with(&fresh);
        let carried_bits = self.current.as_ref().map_or(u64::MAX, bits_with);
        if fresh_bits.min(carried_bits).div_ceil(8) >= block_len as u64 {
            return Outcome::Declined;
        }
        let (start, ByteCode { bytes, code }) = match &mut self.current {
            Some(carried) if carried_bits <= fresh_bits => {
                self.bits.clear();
                (Start::Carried, carried)
            }
            current => (Start::Fresh, current.insert(fresh)),
        };
        code.encode_bytes(bytes, block.bytes, &mut self.bits);
        let len = write_payload(&mut self.bits, block_len, out).expect("the size was worked out");
        Outcome::Coded { start, len }
    }

    fn restart(&mut self) {
        self.current = None;
    }
}

pub(super) struct Decoder {
    recipe: Recipe,
    /// The byte that each symbol stands for, and the tables.
    current: Option<(Vec<u8>, PrefixDecoder)>,
}

impl Decoder {
    pub(super) fn new(recipe: Recipe) -> Self {
        Self { recipe, current: None }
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
            let Some((bytes, tables)) = &self.current else {
                return Err(input.damage("a block reuses a table, and there is none"));
            };
            tables.decode_bytes(bytes, out, input)
        })
    }

    fn restart(&mut self) {
        self.current = None;
    }
}
