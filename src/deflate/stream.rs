//! A DEFLATE stream, a window at a time, for the machines and for ZIP entries.

use alloc::vec::Vec;

use super::block::{Block, Partial};
use super::cut::{STEP, for_each_block};
use crate::cpu::Cpu;
use crate::symbol::prefix::lengths::LengthBuilder;

/// Content is cut into blocks within windows at fixed offsets, so the output does not depend on
/// how the content arrives.
pub(crate) const WINDOW: usize = 64 << 10;

/// The most bytes that `len` bytes of content take, without flushes.
pub(crate) fn bound(len: u64) -> u64 {
    // No block is longer than it would be stored: five bytes more, and one that the last began.
    len.saturating_add(6 * (len / STEP as u64 + 1))
}

/// Where coded bytes go.
pub(crate) enum Output<'a> {
    Bytes(&'a mut Vec<u8>),
    /// Only their number is wanted, which takes half the time.
    Count(&'a mut u64),
}

#[derive(Default)]
pub(crate) struct Deflater {
    /// The start of a window.
    staged: Vec<u8>,
    blocks: BlockWriter,
    /// Whether content has come since the last flush.
    unflushed: bool,
}

impl Deflater {
    /// Takes `input` up to the end of a window, and returns how much that was.
    pub(crate) fn write(&mut self, input: &[u8], output: &mut Output<'_>) -> usize {
        let input = &input[..input.len().min(WINDOW - self.staged.len())];
        self.unflushed |= !input.is_empty();
        if input.len() == WINDOW {
            self.blocks.window(input, false, output);
        } else {
            self.staged.extend_from_slice(input);
            if self.staged.len() == WINDOW {
                self.code_staged(false, output);
            }
        }
        input.len()
    }

    /// How many more bytes [`write`](Self::write) takes before it gives any output.
    pub(crate) fn input_before_output(&self) -> usize {
        WINDOW - self.staged.len() - 1
    }

    /// Makes all the content decodable, as zlib's `Z_SYNC_FLUSH` does.
    pub(crate) fn flush(&mut self, output: &mut Output<'_>) {
        if core::mem::take(&mut self.unflushed) {
            if !self.staged.is_empty() {
                self.code_staged(false, output);
            }
            self.blocks.put(&Block::stored(&[], self.blocks.partial.bits), false, output);
        }
    }

    /// Ends the stream, and is then ready for another.
    pub(crate) fn finish(&mut self, output: &mut Output<'_>) {
        self.code_staged(true, output);
        let Partial { byte, bits } = self.blocks.partial;
        match output {
            Output::Bytes(bytes) => bytes.extend((bits > 0).then_some(byte)),
            Output::Count(count) => **count += u64::from(bits > 0),
        }
        self.reset();
    }

    /// Starts over, and gives the length of `content` as a whole stream.
    pub(crate) fn measure(&mut self, content: &[u8]) -> u64 {
        let mut len = 0;
        self.reset();
        for window in content.chunks(WINDOW) {
            self.write(window, &mut Output::Count(&mut len));
        }
        self.finish(&mut Output::Count(&mut len));
        len
    }

    pub(crate) fn reset(&mut self) {
        self.staged.clear();
        (self.blocks.partial, self.unflushed) = (Partial::default(), false);
    }

    fn code_staged(&mut self, last: bool, output: &mut Output<'_>) {
        self.blocks.window(&self.staged, last, output);
        self.staged.clear();
    }

    #[cfg(test)]
    pub(super) fn on(cpu: Cpu) -> Self {
        Self { blocks: BlockWriter { cpu, ..BlockWriter::default() }, ..Self::default() }
    }
}

struct BlockWriter {
    cpu: Cpu,
    builder: LengthBuilder,
    partial: Partial,
}

impl Default for BlockWriter {
    fn default() -> Self {
        Self { cpu: Cpu::best(), builder: LengthBuilder::default(), partial: Partial::default() }
    }
}

impl BlockWriter {
    fn window(&mut self, window: &[u8], last: bool, output: &mut Output<'_>) {
        for_each_block(self.cpu, window, |content, counts, ends_window| {
            let block = Block::shortest(content, counts, self.partial.bits, &mut self.builder);
            self.put(&block, last && ends_window, output);
        });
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
