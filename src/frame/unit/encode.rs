//! Turns the content of one restart unit into checked blocks.

use super::geometry::{Geometry, Span};
use super::part;
use super::transformed::Transformer;
use crate::cpu::Cpu;
use crate::frame::format::block_head::Marker;
use crate::frame::format::checksum::{CHECKSUM_LEN, Digest, UnitChecksum};
use crate::method::{Block, BlockEncoder};
use crate::options::{Checksum, Options};
use crate::partition::Partitioner;
use crate::transform::Plan;
use alloc::boxed::Box;

pub(crate) struct UnitEncoder {
    cpu: Cpu,
    coder: Box<dyn BlockEncoder>,
    geometry: Geometry,
    transformer: Transformer,
    checks_blocks: bool,
    checksum: UnitChecksum,
}

/// The blocks of a window so far.
#[derive(Default)]
struct Written {
    len: usize,
    blocks: usize,
    /// A transform did not pay, so the method has had to forget.
    has_forgotten: bool,
}

impl UnitEncoder {
    /// An encoder at the start of a frame.
    pub(crate) fn new(options: &Options, cpu: Cpu) -> Self {
        Self {
            cpu,
            coder: (options.method.spec().encoder)(&options.setup(cpu)),
            geometry: Geometry::new(options),
            transformer: Transformer::new(options, cpu),
            checks_blocks: options.checksum == Checksum::Block,
            checksum: UnitChecksum::new(0),
        }
    }

    /// Begins the unit that starts at `offset` of the frame's content.
    pub(crate) fn begin(&mut self, offset: u64) {
        self.coder.forget();
        self.checksum = UnitChecksum::new(offset);
    }

    /// The unit's content so far.
    pub(crate) fn digest(&self) -> Digest {
        self.checksum.digest()
    }

    /// Gives up the working memory that long blocks have left, for the caller to drop.
    pub(crate) fn release_buffers(&mut self) -> impl Send + use<> {
        (self.coder.release_buffers(), self.transformer.release_buffers())
    }

    /// Writes `content`, which is that of `span`, as blocks, and returns the bytes taken. The span
    /// opens a unit or follows the last one given, and `out` has [`Geometry::room_for`] it.
    pub(crate) fn encode(&mut self, span: Span, mut content: &[u8], out: &mut [u8]) -> usize {
        if span.opens_unit {
            self.begin(span.offset);
        }
        let mut written = 0;
        for len in self.geometry.windows(span) {
            let window;
            (window, content) = content.split_at(len);
            let ends_message = span.ends_message && content.is_empty();
            written += self.write_window(window, ends_message, &mut out[written..]);
        }
        written
    }

    /// Writes `content`, which lies within one window, as coded blocks or else as a stored one.
    fn write_window(&mut self, content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
        if content.is_empty() {
            return self.write_stored(content, ends_message, out);
        }
        if self.geometry.shortest_cut.is_some() {
            return self.write_as_the_method_cuts(content, ends_message, out);
        }
        let checksum_before = self.checksum.clone();
        let written = self.write_blocks(content, ends_message, out);

        // A lone block may grow a little to keep the model, but the heads of many blocks can
        // outweigh all that they save.
        let keeps_model = written.blocks == 1 && !written.has_forgotten;
        if keeps_model || written.len <= 1 + part::stored_len(content.len()) + CHECKSUM_LEN {
            return written.len;
        }
        self.checksum = checksum_before;
        let marker_len = self.write_forget(out);
        marker_len + self.write_stored(content, ends_message, &mut out[marker_len..])
    }

    /// The method's blocks are long enough that their heads never outweigh the bound on growth.
    fn write_as_the_method_cuts(
        &mut self,
        mut rest: &[u8],
        ends_message: bool,
        out: &mut [u8],
    ) -> usize {
        let mut written = Written::default();
        while !rest.is_empty() {
            let bytes;
            (bytes, rest) = rest.split_at(self.coder.next_block_len(rest));
            let ends_message = ends_message && rest.is_empty();
            self.write_block(Block::new(bytes), None, ends_message, out, &mut written);
        }
        written.len
    }

    /// Cuts a window into blocks, and writes each.
    fn write_blocks(&mut self, content: &[u8], ends_message: bool, out: &mut [u8]) -> Written {
        let mut written = Written::default();
        let partitioner = self.geometry.partitioner;
        let is_fixed = matches!(partitioner, Partitioner::Fixed { .. });

        // A partition that follows the statistics does better on the planes than on the content,
        // so the whole window is transformed first.
        if !is_fixed && let Some(plan) = self.transformer.plan(content) {
            self.write_block(Block::new(content), Some(plan), ends_message, out, &mut written);
            return written;
        }
        let mut left = content.len();
        partitioner.cut(self.cpu, content, self.digest().len, &mut |block| {
            left -= block.bytes.len();
            let plan = if is_fixed { self.transformer.plan(block.bytes) } else { None };
            self.write_block(block, plan, ends_message && left == 0, out, &mut written);
        });
        written
    }

    /// Adds `block` to what is `written` in `out`, transformed if there is a `plan` and it pays.
    fn write_block(
        &mut self,
        block: Block<'_>,
        plan: Option<Plan>,
        ends_message: bool,
        out: &mut [u8],
        written: &mut Written,
    ) {
        let out = &mut out[written.len..];
        let transformed = plan.and_then(|plan| {
            let (coder, partitioner) = (&mut *self.coder, self.geometry.partitioner);
            self.transformer.write(plan, coder, partitioner, block.bytes, ends_message, out)
        });
        let len = match transformed {
            Some(len) => len,
            None if plan.is_none() => part::write(&mut *self.coder, block, ends_message, out),
            None => {
                written.has_forgotten = true;
                let at = self.write_forget(out);
                at + part::write(&mut *self.coder, block, ends_message, &mut out[at..])
            }
        };
        written.len += len + self.write_checksum(block.bytes, ends_message, &mut out[len..]);
        written.blocks += 1;
    }

    fn write_stored(&mut self, content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
        let len = part::write_stored(content, ends_message, out);
        len + self.write_checksum(content, ends_message, &mut out[len..])
    }

    /// Makes both sides forget, because the method has seen blocks that no decoder will.
    fn write_forget(&mut self, out: &mut [u8]) -> usize {
        self.coder.forget();
        out[0] = Marker::Forget.tag();
        1
    }

    /// Hashes a block's content, and writes its checksum if blocks have one.
    fn write_checksum(&mut self, content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
        let checksum = self.checksum.add(content, ends_message);
        if !self.checks_blocks {
            return 0;
        }
        out[..CHECKSUM_LEN].copy_from_slice(&checksum.to_le_bytes());
        CHECKSUM_LEN
    }
}
