//! Turns the windows of one restart unit into checked blocks.

use super::part;
use super::transformed::Transformer;
use crate::cpu::Cpu;
use crate::frame::format::block_head::{BlockHead, Marker};
use crate::frame::format::checksum::{Tally, UnitCheck};
use crate::method::{Block, BlockEncoder};
use crate::options::{Checksum, Options};
use crate::partition::Partitioner;
use crate::transform::Plan;
use alloc::boxed::Box;

const CHECKSUM_LEN: usize = 4;

pub(crate) struct UnitEncoder {
    cpu: Cpu,
    coder: Box<dyn BlockEncoder>,
    pub(crate) partitioner: Partitioner,
    transformer: Transformer,
    checksum: Checksum,
    check: UnitCheck,
}

impl UnitEncoder {
    pub(crate) fn new(options: &Options, cpu: Cpu) -> Self {
        let spec = options.method.spec();
        Self {
            cpu,
            coder: (spec.encoder)(&options.setup(cpu)),
            partitioner: Partitioner::new(
                options.partition,
                options.dimensions().block_len,
                spec.cut_cost,
            ),
            transformer: Transformer::new(options, cpu),
            checksum: options.checksum,
            check: UnitCheck::new(0),
        }
    }

    /// Begins the unit that starts at `offset` of the frame's content.
    pub(crate) fn restart(&mut self, offset: u64) {
        self.coder.forget();
        self.check = UnitCheck::new(offset);
    }

    /// The unit's content so far.
    pub(crate) fn tally(&self) -> Tally {
        self.check.tally()
    }

    /// The room that [`write_window`](Self::write_window) needs for `len` bytes.
    pub(crate) fn room_for(&self, len: usize) -> usize {
        len + self.partitioner.most_blocks(len) * (BlockHead::MAX_LEN + CHECKSUM_LEN) + part::SLACK
    }

    /// Codes `content`, which lies within one window and is empty only to end a message.
    pub(crate) fn write_window(
        &mut self,
        content: &[u8],
        ends_message: bool,
        out: &mut [u8],
    ) -> usize {
        if content.is_empty() {
            return self.write_stored(content, ends_message, out);
        }
        let before = self.check.clone();
        let (mut written, mut left, mut blocks) = (0, content.len(), 0);
        // A partition that follows the statistics does better on the planes than on the content.
        let is_fixed = matches!(self.partitioner, Partitioner::Fixed { .. });
        let window_plan = if is_fixed { None } else { self.transformer.plan(content) };
        let (cpu, partitioner) = (self.cpu, self.partitioner);
        let mut has_forgotten = false;
        let mut write_block = |block: Block<'_>| {
            left -= block.bytes.len();
            let ends_message = ends_message && left == 0;
            let plan = if is_fixed { self.transformer.plan(block.bytes) } else { window_plan };
            let (len, forgot) = self.write_unsealed(block, plan, ends_message, &mut out[written..]);
            written += len;
            has_forgotten |= forgot;
            written += self.seal(block.bytes, ends_message, &mut out[written..]);
            blocks += 1;
        };
        match window_plan {
            Some(_) => write_block(Block::new(content)),
            None => partitioner.cut(cpu, content, before.tally().len, &mut write_block),
        }

        // The heads of many blocks can outweigh what they save. The method has then seen blocks
        // that the decoder never will, so both sides forget. A lone block may grow a little to keep
        // the model, unless a failed transform has cost that already.
        let as_stored = 1 + part::stored_head(content.len(), false).len() + content.len();
        if (blocks > 1 || has_forgotten) && written > as_stored + CHECKSUM_LEN {
            self.check = before;
            self.coder.forget();
            out[0] = Marker::Forget.tag();
            written = 1 + self.write_stored(content, ends_message, &mut out[1..]);
        }
        written
    }

    /// Gives the length written, and whether a failed transform has made the method forget.
    fn write_unsealed(
        &mut self,
        block: Block<'_>,
        plan: Option<Plan>,
        ends_message: bool,
        out: &mut [u8],
    ) -> (usize, bool) {
        let coder = &mut *self.coder;
        let Some(plan) = plan else { return (part::write(coder, block, ends_message, out), false) };
        let transformed =
            self.transformer.write(plan, coder, self.partitioner, block.bytes, ends_message, out);
        if let Some(len) = transformed {
            return (len, false);
        }
        coder.forget();
        out[0] = Marker::Forget.tag();
        (1 + part::write(coder, block, ends_message, &mut out[1..]), true)
    }

    fn write_stored(&mut self, content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
        let len = part::write_stored(content, ends_message, out);
        len + self.seal(content, ends_message, &mut out[len..])
    }

    /// Hashes a block's content, and writes its checksum if blocks have one.
    fn seal(&mut self, content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
        let checksum = self.check.add(content, ends_message);
        if self.checksum == Checksum::End {
            return 0;
        }
        out[..CHECKSUM_LEN].copy_from_slice(&checksum.to_le_bytes());
        CHECKSUM_LEN
    }
}
