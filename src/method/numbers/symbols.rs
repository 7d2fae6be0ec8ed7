//! The symbols of a binned list, as one stream for each stretch that is worth a table of its own.
//!
//! The bins serve the whole list, but how often each is used may drift, as it does between the loud
//! and the quiet parts of a sound.

use super::wire::{MARGINS, Reader, SYMBOL_SLOT, Writer};
use crate::cpu::Cpu;
use crate::error::Damage;
use crate::partition::{Block, Counting, Partition, Partitioner};
use crate::stats::ByteCounts;
use alloc::vec::Vec;

/// When no more symbols than this are left, they are one stream, with no count before it.
const SHORT: usize = 8192;

/// The bytes that a cut must save: those of a table, and as many again for the time that it takes.
const CUT_COST: u32 = 160;

pub(super) fn write(symbols: &[u8], writer: &mut Writer<'_>) -> Option<()> {
    // The symbols of other bins say nothing about these.
    writer.streams.forget();
    writer.streams.set_margins(MARGINS);
    let mut rest = symbols;
    for (len, counts) in &stretches(writer.cpu, symbols) {
        if rest.len() <= SHORT {
            break;
        }
        let stretch;
        (stretch, rest) = rest.split_at(*len);
        writer.varint(rest.len() as u64)?;
        writer.stream(SYMBOL_SLOT, Block { known_counts: Some(counts), ..Block::new(stretch) })?;
    }
    writer.stream(SYMBOL_SLOT, Block::new(rest))
}

/// The length and the histogram of each stretch of a long list. Unoptimised, cutting and coding each
/// take much stack, so neither runs inside the other.
fn stretches(cpu: Cpu, symbols: &[u8]) -> Vec<(usize, ByteCounts)> {
    let mut stretches = Vec::new();
    if symbols.len() > SHORT {
        let cutter = Partitioner::new(Partition::Entropy, symbols.len(), CUT_COST, Counting::Exact);
        cutter.cut(cpu, symbols, 0, &mut |it| stretches.push((it.bytes.len(), *it.counts(cpu))));
    }
    stretches
}

pub(super) fn read(reader: &mut Reader<'_>, mut symbols: &mut [u8]) -> Result<(), Damage> {
    while !symbols.is_empty() {
        let left = if symbols.len() > SHORT { reader.varint()? } else { 0 };
        if left >= symbols.len() as u64 {
            return Err(Damage("a stream of bins has no symbols"));
        }
        let stretch;
        (stretch, symbols) = symbols.split_at_mut(symbols.len() - left as usize);
        reader.stream(SYMBOL_SLOT, stretch)?;
    }
    Ok(())
}
