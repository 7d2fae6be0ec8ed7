//! Reads a payload back into its block.

use super::code::Code;
use super::current::Current;
use super::pivot::{self, Scratch};
use super::tree::Tree;
use super::{PIVOT_FROM, serial};
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, Start};
use crate::error::Damage;
use alloc::boxed::Box;
use alloc::sync::Arc;

/// What the blocks of one stream carry from each to the next.
pub(crate) struct TableDecoder {
    cpu: Cpu,
    preset: Option<Arc<Code>>,
    current: Option<Current<serial::Decoder>>,
}

impl TableDecoder {
    pub(crate) fn new(cpu: Cpu, preset: Option<Arc<Code>>) -> Self {
        Self { cpu, preset, current: None }
    }

    /// Fills all of `out` from all of `payload`. Several streams can share one `scratch`.
    pub(crate) fn decode(
        &mut self,
        mut payload: &[u8],
        start: Start,
        scratch: &mut Scratch,
        out: &mut [u8],
    ) -> Result<(), Damage> {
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
            pivot::decode(self.cpu, tree, payload, scratch, out)?
        };
        if !rest.is_empty() {
            return Err(Damage("a block has bytes left over"));
        }
        Ok(())
    }

    pub(crate) fn forget(&mut self) {
        self.current.take_if(|current| !current.is_preset);
    }
}

/// The decoder of a lone stream.
pub(crate) struct Decoder {
    table: TableDecoder,
    scratch: Scratch,
}

impl Decoder {
    pub(crate) fn new(cpu: Cpu, preset: Option<Arc<Code>>) -> Self {
        Self { table: TableDecoder::new(cpu, preset), scratch: Scratch::default() }
    }

    /// The most heap that it takes for blocks of up to `block_len` bytes.
    pub(crate) fn memory(block_len: usize) -> usize {
        size_of::<Self>() + pivot::decoder_memory(block_len)
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        self.table.decode(payload, start, &mut self.scratch, out)
    }

    fn forget(&mut self) {
        self.table.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::take(&mut self.scratch))
    }
}
