//! Whether a window's matches are worth sending.
//!
//! Content such as floating-point numbers has short matches by chance, and they cost more
//! bits than the literals that they replace.

use super::alphabet::{Counts, MAX_MATCH, split_distance, split_length};
use super::cut::STEP;
use super::output::BlockWriter;
use crate::cpu::Cpu;
use crate::matching::Sequence;
use crate::select::prefix_code_bits;
use crate::stats::count_bytes;

const SAMPLE: usize = 2 << 10;

/// More than the average match costs, in nearly any content.
const DEAR_MATCH_BITS: u64 = 22;

/// Literals alone are quicker to write and to read, so matches must save this part of the bits.
const LEAST_SAVING: usize = 512;

/// Whether `content` is shorter as `sequences` than as literals. Short content is not judged.
pub(super) fn matches_pay(
    blocks: &mut BlockWriter,
    content: &[u8],
    sequences: &[Sequence],
) -> bool {
    content.len() < STEP
        || pay_clearly(blocks.cpu, content, sequences)
        || pay_when_counted(blocks, content, sequences)
}

/// Settles most windows from the literals' price in a sample.
fn pay_clearly(cpu: Cpu, content: &[u8], sequences: &[Sequence]) -> bool {
    let sample_bits = prefix_code_bits(&count_bytes(cpu, &content[content.len() / 2..][..SAMPLE]));
    let matched: u32 = sequences.iter().map(|sequence| sequence.match_len).sum();
    let replaced_bits = u64::from(matched) * sample_bits / SAMPLE as u64;
    replaced_bits > DEAR_MATCH_BITS * sequences.len() as u64 + content.len() as u64 / 8
}

/// Builds both codes. Entropy would misjudge a few symbols, whose codewords are whole bits.
fn pay_when_counted(blocks: &mut BlockWriter, content: &[u8], sequences: &[Sequence]) -> bool {
    let without = Counts::of_literals(&count_bytes(blocks.cpu, content));
    let (mut with, mut at) = (without.clone(), 0);
    for sequence in sequences {
        let len = sequence.match_len as usize;
        at += sequence.literal_len as usize;
        for &byte in &content[at..at + len] {
            with.literals_and_lengths[usize::from(byte)] -= 1;
        }
        at += len;
        let pieces = len.div_ceil(MAX_MATCH) as u32;
        with.literals_and_lengths[split_length(len.min(MAX_MATCH)).0 as usize] += pieces;
        with.distances[split_distance(sequence.offset).0 as usize] += pieces;
    }
    let [with, without] = [with, without].map(|counts| blocks.block_bits(content, &counts));
    with + without / LEAST_SAVING < without
}
