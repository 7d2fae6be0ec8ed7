//! Cuts windows of content as a partition says.

use super::{Block, Counting, MAX_BLOCK, Partition, entropy, markov};
use crate::cpu::Cpu;

/// The shortest window. It keeps the framing of incompressible content under 0.05%.
const MIN_WINDOW: usize = 64 << 10;

/// A partition, fitted to a method.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Partitioner {
    Fixed { block_len: usize },
    Entropy { block_len: usize, cut_cost: u32, counting: Counting },
    Markov,
}

impl Partitioner {
    pub(crate) fn new(
        partition: Partition,
        block_len: usize,
        cut_cost: u32,
        counting: Counting,
    ) -> Self {
        match partition {
            Partition::Fixed => Self::Fixed { block_len },
            // The field can be changed after its check, through a mutable pattern.
            Partition::FixedLength { bytes } => {
                Self::Fixed { block_len: bytes.clamp(1, MAX_BLOCK) }
            }
            Partition::Entropy => Self::Entropy { block_len, cut_cost, counting },
            Partition::Markov => Self::Markov,
        }
    }

    /// The content that is cut at a time. Windows sit at multiples of this length.
    pub(crate) fn window_len(self) -> usize {
        match self {
            Self::Fixed { block_len } | Self::Entropy { block_len, .. } => {
                MIN_WINDOW.next_multiple_of(block_len)
            }
            Self::Markov => markov::WINDOW,
        }
    }

    /// The most blocks that `len` bytes of a window can become.
    pub(crate) fn most_blocks(self, len: usize) -> usize {
        match self {
            Self::Fixed { block_len } => len / block_len + 2,
            Self::Entropy { .. } => len / entropy::GRAIN + 1,
            Self::Markov => markov::STEPS,
        }
    }

    /// Hands each block of `content` to `code`. The content is not empty, lies within one
    /// window, and starts at `offset`, which only a flush puts inside a window.
    pub(crate) fn cut(
        self,
        cpu: Cpu,
        content: &[u8],
        offset: u64,
        code: &mut dyn FnMut(Block<'_>),
    ) {
        match self {
            Self::Fixed { block_len } => {
                let to_boundary = block_len - (offset % block_len as u64) as usize;
                let (first, rest) = content.split_at(to_boundary.min(content.len()));
                code(Block::new(first));
                rest.chunks(block_len).for_each(|bytes| code(Block::new(bytes)));
            }
            Self::Entropy { cut_cost, counting, .. } => {
                entropy::cut(cpu, content, cut_cost, counting, code)
            }
            Self::Markov => markov::cut(cpu, content, code),
        }
    }
}
