//! Cuts where two tables cost less than one.
//!
//! The coder needs a histogram anyway. Taking one for each grain and adding them up gives it that
//! for free, and shows where the statistics change. Neighbours are joined, the most alike first,
//! until joining would cost more than the table that it saves.

use super::Block;
use crate::cpu::Cpu;
use crate::stats::{ByteCounts, count_bytes, entropy_bits, estimate_counts};
use core::ops::Range;

/// Cuts fall on multiples of this.
pub(super) const GRAIN: usize = 8 << 10;

/// The stretches that are weighed together. The last one stays open for the next batch.
const BATCH: usize = 17;

/// The sample of a shorter grain says too little, and weighing it takes longer than counting it.
const SAMPLED_GRAIN: usize = 2 * GRAIN;

/// Shorter content is counted whole, since its blocks are too short to be coded from a sample.
const SAMPLED_FROM: usize = 64 << 10;

/// Two samples of the same source differ by chance, and joining them seems to lose about this many bits.
const SAMPLING_LOSS: u64 = 1200;

/// What a method needs to know of a block's histogram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    Exact,
    Sampled,
}

#[derive(Clone, Copy, Default)]
struct Stretch {
    /// Which of the histograms is its own.
    slot: usize,
    start: usize,
    end: usize,
    bits: u64,
    /// The bits of this stretch and the one before it under one table.
    joined_bits: u64,
}

pub(super) fn cut(
    cpu: Cpu,
    content: &[u8],
    cut_cost: u32,
    counting: Counting,
    code: &mut dyn FnMut(Block<'_>),
) {
    if content.len() <= GRAIN {
        return code(Block::new(content));
    }
    let is_sampled = counting == Counting::Sampled && content.len() >= SAMPLED_FROM;
    let count = if is_sampled { estimate_counts } else { count_bytes };
    let (grain, by_chance) = if is_sampled { (SAMPLED_GRAIN, SAMPLING_LOSS) } else { (GRAIN, 0) };
    let most_loss = 8 * u64::from(cut_cost);
    // Borrowed, since an unoptimised build would keep a second copy of them on the stack.
    let counts = &mut [[0; 256]; BATCH];
    let mut batch = Batch { cpu, counts, stretches: Default::default(), len: 0 };
    for start in (0..content.len()).step_by(grain) {
        let end = content.len().min(start + grain);
        batch.push(start..end, &count(cpu, &content[start..end]));
        // Joining what is plainly alike at once saves weighing it again.
        batch.join_within(most_loss / 4 + by_chance);
        if batch.free_slot() < BATCH && end < content.len() {
            continue;
        }
        batch.join_within(most_loss + by_chance);
        let settled = batch.len - usize::from(end < content.len());
        for stretch in &batch.stretches[..settled] {
            let (bytes, counts) =
                (&content[stretch.start..stretch.end], &batch.counts[stretch.slot]);
            let (known_counts, estimated_counts) =
                if is_sampled { (None, Some(counts)) } else { (Some(counts), None) };
            code(Block { bytes, known_counts, estimated_counts, after_cut: stretch.start > 0 });
        }
        batch.keep_last();
    }
}

struct Batch<'a> {
    cpu: Cpu,
    counts: &'a mut [ByteCounts; BATCH],
    stretches: [Stretch; BATCH],
    len: usize,
}

impl Batch<'_> {
    fn free_slot(&self) -> usize {
        self.stretches[..self.len].last().map_or(0, |last| last.slot + 1)
    }

    fn push(&mut self, Range { start, end }: Range<usize>, counts: &ByteCounts) {
        let slot = self.free_slot();
        self.counts[slot] = *counts;
        let bits = self.bits(&self.counts[slot], &[0; 256]);
        self.stretches[self.len] = Stretch { slot, start, end, bits, joined_bits: 0 };
        self.len += 1;
        self.weigh_joining(self.len - 1);
    }

    fn bits(&self, first: &ByteCounts, second: &ByteCounts) -> u64 {
        self.cpu.vectorize(
            #[inline(always)]
            || {
                let mut sum = [0; 256];
                for byte in 0..256 {
                    sum[byte] = first[byte] + second[byte];
                }
                entropy_bits(&sum)
            },
        )
    }

    fn weigh_joining(&mut self, index: usize) {
        if (1..self.len).contains(&index) {
            let counts = |index: usize| &self.counts[self.stretches[index].slot];
            self.stretches[index].joined_bits = self.bits(counts(index - 1), counts(index));
        }
    }

    /// Joins neighbours for as long as some pair loses at most `most_loss` bits by it.
    fn join_within(&mut self, most_loss: u64) {
        loop {
            let losses = self.stretches[..self.len]
                .windows(2)
                .map(|pair| pair[1].joined_bits.saturating_sub(pair[0].bits + pair[1].bits));
            let Some((_, second)) = losses.zip(1..).min().filter(|&(loss, _)| loss <= most_loss)
            else {
                return;
            };
            let (gone, kept) = (self.stretches[second], &mut self.stretches[second - 1]);
            (kept.end, kept.bits) = (gone.end, gone.joined_bits);
            let (before, from_gone) = self.counts.split_at_mut(gone.slot);
            before[kept.slot].iter_mut().zip(&from_gone[0]).for_each(|(sum, count)| *sum += count);
            self.stretches.copy_within(second + 1..self.len, second);
            self.len -= 1;
            self.weigh_joining(second - 1);
            self.weigh_joining(second);
        }
    }

    fn keep_last(&mut self) {
        let last = self.stretches[self.len - 1];
        self.counts[0] = self.counts[last.slot];
        (self.stretches[0], self.len) = (Stretch { slot: 0, ..last }, 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_data::{skewed, text};
    use alloc::vec::Vec;

    fn block_lengths(cpu: Cpu, content: &[u8], counting: Counting) -> Vec<usize> {
        let mut lengths = Vec::new();
        cut(cpu, content, 256, counting, &mut |block| {
            assert_eq!(*block.counts(cpu), count_bytes(Cpu::Plain, block.bytes));
            assert_eq!(block.after_cut, !lengths.is_empty());
            lengths.push(block.bytes.len());
        });
        lengths
    }

    #[test]
    fn cuts_fall_where_the_content_changes_and_nowhere_else() {
        for (counting, grain) in [(Counting::Exact, GRAIN), (Counting::Sampled, SAMPLED_GRAIN)] {
            // More changes than a batch holds, and a stretch longer than one.
            let mut lengths = [grain; 2 * BATCH].to_vec();
            lengths.extend([40 * grain, 3 * grain, grain + 77]);
            let kinds = [text, skewed].into_iter().cycle();
            let content: Vec<u8> =
                lengths.iter().zip(kinds).flat_map(|(&len, make)| make(len, 7)).collect();
            for cpu in Cpu::all() {
                assert_eq!(block_lengths(cpu, &content, counting), lengths);
            }
        }
    }
}
