//! The symbols of a binned list, as one stream for each stretch that is worth a table of its own.
//!
//! The bins serve the whole list, but how often each is used may drift, as it does between the loud
//! and the quiet parts of a sound.

use super::wire::{MARGINS, Reader, SYMBOL_SLOT, Writer};
use crate::error::Damage;
use crate::partition::{Block, Counting, Partition, Partitioner};

/// When no more symbols than this are left, they are one stream, with no count before it.
const SHORT: usize = 8192;

/// The bytes that a cut must save: those of a table, and as many again for the time that it takes.
const CUT_COST: u32 = 160;

pub(super) fn write(symbols: &[u8], writer: &mut Writer<'_>) -> Option<()> {
    // The symbols of other bins say nothing about these.
    writer.streams.forget();
    writer.streams.set_margins(MARGINS);
    let (mut rest, mut written) = (symbols, Some(()));
    let partitioner =
        Partitioner::new(Partition::Entropy, symbols.len(), CUT_COST, Counting::Exact);
    partitioner.cut(writer.cpu, symbols, 0, &mut |stretch| {
        if written.is_some() && rest.len() > SHORT {
            rest = &rest[stretch.bytes.len()..];
            written =
                writer.varint(rest.len() as u64).and_then(|()| writer.stream(SYMBOL_SLOT, stretch));
        }
    });
    written?;
    writer.stream(SYMBOL_SLOT, Block::new(rest))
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
