//! Blocks, one after another, as bytes or as a number of bytes.

use alloc::vec::Vec;

use super::alphabet::Counts;
use super::block::{Block, Body, Partial};
use crate::cpu::Cpu;
use crate::symbol::prefix::lengths::LengthBuilder;

/// Where coded bytes go.
pub(crate) enum Output<'a> {
    Bytes(&'a mut Vec<u8>),
    /// Only their number is wanted, which saves writing them.
    Count(&'a mut u64),
}

pub(super) struct BlockWriter {
    pub(super) cpu: Cpu,
    builder: LengthBuilder,
    partial: Partial,
}

impl BlockWriter {
    pub(super) fn new(cpu: Cpu) -> Self {
        Self { cpu, builder: LengthBuilder::default(), partial: Partial::default() }
    }

    /// Writes `body` as the kind of block that is shortest.
    pub(super) fn write(
        &mut self,
        body: Body<'_>,
        counts: &Counts,
        last: bool,
        output: &mut Output<'_>,
    ) {
        let block = Block::shortest(body, counts, self.partial.bits, &mut self.builder);
        self.put(&block, last, output);
    }

    /// The bits of the shortest block for `content`, if it were sent as symbols with these counts.
    pub(super) fn block_bits(&mut self, content: &[u8], counts: &Counts) -> usize {
        Block::shortest(Body::Literals(content), counts, 0, &mut self.builder).end_bit
    }

    /// Writes an empty stored block, which ends on a whole byte.
    pub(super) fn sync(&mut self, output: &mut Output<'_>) {
        self.put(&Block::stored(&[], self.partial.bits), false, output);
    }

    /// Writes the last byte, if a part of it is in use.
    pub(super) fn finish(&mut self, output: &mut Output<'_>) {
        let Partial { byte, bits } = self.partial;
        match output {
            Output::Bytes(bytes) => bytes.extend((bits > 0).then_some(byte)),
            Output::Count(count) => **count += u64::from(bits > 0),
        }
    }

    pub(super) fn reset(&mut self) {
        self.partial = Partial::default();
    }

    fn put(&mut self, block: &Block<'_>, last: bool, output: &mut Output<'_>) {
        let (whole_bytes, bits) = (block.end_bit / 8, block.end_bit % 8);
        match output {
            Output::Count(count) => **count += whole_bytes as u64,
            Output::Bytes(bytes) => {
                let start = bytes.len();
                bytes.resize(start + whole_bytes + 9, 0);
                block.write(self.cpu, last, self.partial, &mut bytes[start..]);
                self.partial.byte = bytes[start + whole_bytes];
                bytes.truncate(start + whole_bytes);
            }
        }
        self.partial.bits = bits;
    }
}
