//! The one cost model: about how many bits an order-0 coder takes for a histogram.

use super::{rate::Rate, sample::sample};
use crate::cpu::Cpu;
use crate::stats::{ByteCounts, count_bytes, entropy_bits};

/// How a method turns probabilities into bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pricing {
    /// A prefix code spends at least one bit on a byte.
    WholeBits,
    Entropy,
    /// It finds runs and repeats itself, so only a large gain is worth rearranging them for.
    Contexts,
}

/// The bits that bytes with these counts take, without a table. If the commonest byte has no more
/// than `strays` others beside it, the bytes are taken for a run, which needs no prefix code.
#[inline(always)]
pub(crate) fn coded_bits(counts: &ByteCounts, pricing: Pricing, strays: u32) -> u64 {
    let (total, most) = total_and_most(counts);
    if pricing == Pricing::WholeBits && total - most > strays {
        prefix_code_bits(counts)
    } else {
        entropy_bits(counts)
    }
}

/// The bits that a prefix code takes, which spends at least one on every byte.
#[inline(always)]
pub(crate) fn prefix_code_bits(counts: &ByteCounts) -> u64 {
    let (total, most) = total_and_most(counts);
    if most <= total / 2 {
        return entropy_bits(counts);
    }
    // A byte with a majority costs a whole bit, far over its entropy. The others pay that bit too,
    // and then share a code among themselves.
    let mut others = *counts;
    others.iter_mut().for_each(|count| *count = if *count == most { 0 } else { *count });
    u64::from(total) + entropy_bits(&others)
}

/// The bytes that an ideal order-0 coder takes, without a table.
pub(crate) fn order_0_len(cpu: Cpu, counts: &ByteCounts) -> usize {
    let bits = cpu.vectorize(
        #[inline(always)]
        || entropy_bits(counts),
    );
    (bits / 8) as usize
}

/// About the [`order_0_len`] of `block`, from 4 KiB of it.
pub(crate) fn sampled_order_0_len(cpu: Cpu, block: &[u8]) -> usize {
    let sample = sample(block, 1, 128, 32);
    Rate::new(order_0_len(cpu, &count_bytes(cpu, &sample)), sample.len()).of(block.len())
}

/// How many different bytes were counted. A table's size follows from that.
#[inline(always)]
pub(crate) fn distinct(counts: &ByteCounts) -> u64 {
    counts.iter().map(|&count| u32::from(count > 0)).sum::<u32>().into()
}

#[inline(always)]
fn total_and_most(counts: &ByteCounts) -> (u32, u32) {
    counts.iter().fold((0, 0), |(total, most), &count| (total + count, most.max(count)))
}
