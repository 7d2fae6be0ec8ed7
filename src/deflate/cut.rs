//! Where blocks end: wherever a new table would pay for itself.

use super::alphabet::Counts;
use crate::cpu::Cpu;
use crate::select::{distinct, prefix_code_bits};
use crate::stats::{ByteCounts, FRACTION_BITS, count_bytes, log2};

/// At most one block ends in each step of this many bytes.
pub(super) const STEP: usize = 8 << 10;

/// Cuts `window` into blocks of literals, and calls `emit` with each one, its counts and whether it is the
/// last. An empty window is one empty block.
pub(super) fn for_each_block(
    cpu: Cpu,
    window: &[u8],
    mut emit: impl FnMut(&[u8], &ByteCounts, bool),
) {
    let cost = |counts: &ByteCounts| {
        cpu.vectorize(
            #[inline(always)]
            || estimated_bits(counts),
        )
    };
    let (mut start, mut end) = (0, window.len().min(STEP));
    let mut counts = count_bytes(cpu, &window[..end]);
    let mut bits = if end < window.len() { cost(&counts) } else { 0 };
    for step in window[end..].chunks(STEP) {
        let step_counts = count_bytes(cpu, step);
        let joined = core::array::from_fn(|byte| counts[byte] + step_counts[byte]);
        let (step_bits, joined_bits) = (cost(&step_counts), cost(&joined));
        if joined_bits <= bits + step_bits {
            (counts, bits) = (joined, joined_bits);
        } else {
            emit(&window[start..end], &counts, false);
            (start, counts, bits) = (end, step_counts, step_bits);
        }
        end += step.len();
    }
    emit(&window[start..], &counts, true);
}

/// About the length of a dynamic block, its table included.
#[inline(always)]
fn estimated_bits(counts: &ByteCounts) -> u64 {
    150 + 3 * distinct(counts) + prefix_code_bits(counts)
}

/// The same for a block with matches, less the extra bits, which no cut changes.
#[inline(always)]
pub(super) fn estimated_bits_with_matches(counts: &Counts) -> u32 {
    150 + code_bits(&counts.literals_and_lengths) + code_bits(&counts.distances)
}

/// About the bits of one code's lengths and codewords. `counts` total at most 2^16.
#[inline(always)]
fn code_bits<const N: usize>(counts: &[u32; N]) -> u32 {
    const ONE_BIT: u32 = 1 << FRACTION_BITS;
    let log_total = log2(counts.iter().sum());
    let symbol_bits = |&count: &u32| {
        let codeword = log_total.wrapping_sub(log2(count)).max(ONE_BIT);
        count * codeword + u32::from(count > 0) * 3 * ONE_BIT
    };
    counts.iter().map(symbol_bits).sum::<u32>() >> FRACTION_BITS
}
