//! A list of words as bins: a table of ranges, a symbol for each word's range, and raw bits for its
//! place in that range.

use super::bin_table::Bins;
use super::output::Output;
use super::wire::{Reader, Writer};
use super::word::Word;
use super::{raw_bits, symbols};
use crate::bits::scratch;
use crate::error::Damage;
use crate::stats::ByteCounts;
use alloc::vec::Vec;

/// Writes `words`, given the bin of each as `symbols`, and the histogram of those.
pub(super) fn write<W: Word>(
    bins: &Bins<W>,
    words: &[W],
    symbols: &[u8],
    counts: &ByteCounts,
    writer: &mut Writer<'_>,
) -> Option<()> {
    bins.write_table(writer)?;
    if bins.len() > 1 {
        symbols::write(symbols, writer)?;
    }
    let total: u32 = (0..=u8::MAX).zip(counts).map(|(bin, count)| count * bins.bits(bin)).sum();
    if total == 0 {
        return Some(());
    }
    let (cpu, room) = (writer.cpu, writer.room(total as usize / 8 + 8)?);
    writer.len += raw_bits::write(cpu, bins, symbols, words, room);
    Some(())
}

/// Reads a list as long as `words`, which is not empty. `symbols` is scratch room.
pub(super) fn read<W: Word, O: Output<W>>(
    reader: &mut Reader<'_>,
    symbols: &mut Vec<u8>,
    words: &mut [W],
) -> Result<(), Damage> {
    let mut bins = Bins::<W>::new();
    bins.read_table(reader)?;
    let symbols = scratch(symbols, words.len());
    match bins.len() {
        1 => symbols.fill(0),
        _ => symbols::read(reader, symbols)?,
    }
    let highest = reader.cpu.vectorize(
        #[inline(always)]
        || symbols.iter().fold(0, |highest, &symbol| highest.max(symbol)),
    );
    if usize::from(highest) >= bins.len() {
        return Err(Damage("a number is in a bin that its table lacks"));
    }
    reader.rest = raw_bits::read::<W, O>(reader.cpu, &bins, symbols, reader.rest, words)?;
    Ok(())
}
