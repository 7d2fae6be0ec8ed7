//! Cuts where two tables cost less than one.
//!
//! The coder needs a histogram anyway. Taking one for each grain and adding them up gives it that
//! for free, and shows where the statistics change.

use super::Block;
use crate::cpu::Cpu;
use crate::stats::{ByteCounts, count_bytes, entropy_bits};

/// Cuts fall on multiples of this.
pub(super) const GRAIN: usize = 8 << 10;

pub(super) fn cut(cpu: Cpu, content: &[u8], cut_cost: u32, code: &mut dyn FnMut(Block<'_>)) {
    if content.len() <= GRAIN {
        return code(Block::new(content));
    }
    let mut emit = |start: usize, end: usize, counts: &ByteCounts| {
        code(Block {
            bytes: &content[start..end],
            known_counts: Some(counts),
            after_cut: start > 0,
        });
    };
    let cost = |counts: &ByteCounts| {
        cpu.vectorize(
            #[inline(always)]
            || entropy_bits(counts),
        )
    };

    let mut open_start = 0;
    let mut open = count_bytes(cpu, &content[..GRAIN]);
    let mut open_bits = cost(&open);
    for (index, bytes) in content.chunks(GRAIN).enumerate().skip(1) {
        let grain = count_bytes(cpu, bytes);
        let joined = core::array::from_fn(|byte| open[byte] + grain[byte]);
        let (grain_bits, joined_bits) = (cost(&grain), cost(&joined));
        if open_bits + grain_bits + 8 * u64::from(cut_cost) < joined_bits {
            emit(open_start, index * GRAIN, &open);
            (open_start, open, open_bits) = (index * GRAIN, grain, grain_bits);
        } else {
            (open, open_bits) = (joined, joined_bits);
        }
    }
    emit(open_start, content.len(), &open);
}
