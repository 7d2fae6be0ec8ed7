//! A sequence of words: their differences, either all in bins or as one common value and a list of
//! exceptions.

use super::binning::Binner;
use super::bins;
use super::differences::Lags;
use super::output::{Add, Output, Store, Sum};
use super::segment::MAX_COUNT;
use super::wire::{Reader, Writer};
use super::word::{Buffer, Word, combine, count_where, typical};
use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::error::Damage;
use alloc::vec::Vec;

/// Above the number of lags, in a sequence's first byte.
const SPARSE: u8 = 1 << 4;

/// The first fields of a sequence.
struct Head {
    lags: Lags,
    is_sparse: bool,
}

impl Head {
    fn write(&self, writer: &mut Writer<'_>) -> Option<()> {
        let flag = if self.is_sparse { SPARSE } else { 0 };
        writer.bytes(&[self.lags.as_slice().len() as u8 | flag])?;
        self.lags.write(writer)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Damage> {
        let [mode] = reader.bytes()?;
        if mode >= 2 * SPARSE {
            return Err(Damage("a sequence of numbers has an unknown mode"));
        }
        let lags = Lags::read(reader, usize::from(mode % SPARSE), MAX_COUNT)?;
        Ok(Self { lags, is_sparse: mode & SPARSE != 0 })
    }
}

/// Some words of a longer list, and where they are.
#[derive(Default)]
pub(super) struct Exceptions {
    /// How many other words come between each and the one before.
    gaps: Vec<u32>,
    words: Buffer,
}

impl Exceptions {
    /// Takes the `count` of `words` that pass `test`.
    #[inline(always)]
    pub(super) fn gather<W: Word>(
        &mut self,
        cpu: Cpu,
        words: &[W],
        count: usize,
        test: impl Fn(W) -> bool,
    ) {
        let (gaps, found) = (scratch(&mut self.gaps, count), self.words.words::<W>(count));
        let (mut taken, mut next) = (0, 0);
        cpu.vectorize(
            #[inline(always)]
            || {
                for (group, words) in words.chunks(32).enumerate() {
                    let flags = words.iter().enumerate().map(|(at, &it)| u32::from(test(it)) << at);
                    let mut passed = flags.fold(0, |passed, flag| passed | flag);
                    while passed != 0 {
                        let at = passed.trailing_zeros() as usize;
                        let place = (32 * group + at) as u32;
                        (gaps[taken], found[taken]) = (place - next, words[at]);
                        (taken, next, passed) = (taken + 1, place + 1, passed & (passed - 1));
                    }
                }
            },
        );
    }

    pub(super) fn gaps(&self, count: usize) -> &[u32] {
        &self.gaps[..count]
    }

    /// Writes the `count` that were gathered.
    pub(super) fn write<W: Word>(
        &mut self,
        count: usize,
        binner: &mut Binner,
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        binner.write(&self.gaps[..count], writer)?;
        binner.write(self.words.words::<W>(count), writer)
    }

    /// Reads `count` exceptions among `total` words, and gives their gaps and their words.
    fn read<W: Word>(
        &mut self,
        reader: &mut Reader<'_>,
        symbols: &mut Vec<u8>,
        count: usize,
        total: usize,
    ) -> Result<(&[u32], &[W]), Damage> {
        let (gaps, words) = (scratch(&mut self.gaps, count), self.words.words(count));
        bins::read::<u32, Store>(reader, symbols, gaps)?;
        if gaps.iter().map(|&gap| u64::from(gap)).sum::<u64>() > (total - count) as u64 {
            return Err(Damage("a list of exceptions runs past its segment"));
        }
        bins::read::<W, Store>(reader, symbols, words)?;
        Ok((gaps, words))
    }
}

#[derive(Default)]
pub(super) struct SequenceEncoder {
    pub(super) binner: Binner,
    spare: Buffer,
    exceptions: Exceptions,
}

impl SequenceEncoder {
    /// Writes `words`, which is not empty, and leaves them in no useful state.
    pub(super) fn write<W: Word>(
        &mut self,
        words: &mut [W],
        lags: &Lags,
        writer: &mut Writer<'_>,
    ) -> Option<()> {
        let (cpu, len, steps) = (writer.cpu, words.len(), lags.as_slice().len());
        let words = lags.subtract(cpu, words, self.spare.words(if steps > 0 { len } else { 0 }));
        let common = typical(words);
        let others = count_where(cpu, words, |word| word != common);
        let is_sparse = others <= len / 5;
        Head { lags: *lags, is_sparse }.write(writer)?;
        if !is_sparse {
            return self.binner.write(words, writer);
        }
        writer.word(common)?;
        writer.varint(others as u64)?;
        if others > 0 {
            self.exceptions.gather(cpu, words, others, |word| word != common);
            self.exceptions.write::<W>(others, &mut self.binner, writer)?;
        }
        Some(())
    }
}

#[derive(Default)]
pub(super) struct SequenceDecoder {
    symbols: Vec<u8>,
    exceptions: Exceptions,
}

impl SequenceDecoder {
    /// Fills `words`, which is not empty.
    pub(super) fn read<W: Word>(
        &mut self,
        reader: &mut Reader<'_>,
        words: &mut [W],
    ) -> Result<(), Damage> {
        let head = Head::read(reader)?;
        self.read_body(head, reader, words)
    }

    /// Adds a sequence to `words`, which is not empty. `spare` is scratch room.
    pub(super) fn add_to<W: Word>(
        &mut self,
        reader: &mut Reader<'_>,
        words: &mut [W],
        spare: &mut Buffer,
    ) -> Result<(), Damage> {
        let head = Head::read(reader)?;
        if head.lags.as_slice().is_empty() {
            return self.read_residuals::<W, Add>(head.is_sparse, reader, words);
        }
        let addends = spare.words(words.len());
        self.read_body(head, reader, addends)?;
        combine(reader.cpu, words, addends, W::plus);
        Ok(())
    }

    fn read_body<W: Word>(
        &mut self,
        Head { mut lags, is_sparse }: Head,
        reader: &mut Reader<'_>,
        words: &mut [W],
    ) -> Result<(), Damage> {
        match lags.remove(1) {
            true => self.read_residuals::<W, Sum<W>>(is_sparse, reader, words)?,
            false => self.read_residuals::<W, Store>(is_sparse, reader, words)?,
        }
        lags.accumulate(reader.cpu, words);
        Ok(())
    }

    fn read_residuals<W: Word, O: Output<W>>(
        &mut self,
        is_sparse: bool,
        reader: &mut Reader<'_>,
        words: &mut [W],
    ) -> Result<(), Damage> {
        if !is_sparse {
            return bins::read::<W, O>(reader, &mut self.symbols, words);
        }
        let (cpu, common, count) = (reader.cpu, reader.word()?, reader.varint()?);
        if count > words.len() as u64 {
            return Err(Damage("a sequence has more exceptions than numbers"));
        }
        let (gaps, others) = match count {
            0 => Default::default(),
            _ => self.read_exceptions(reader, count as usize, words.len())?,
        };
        O::put_sparse(cpu, common, gaps, others, words);
        Ok(())
    }

    /// Gives the gaps and the words of `count` exceptions, which all lie within `total` words.
    pub(super) fn read_exceptions<W: Word>(
        &mut self,
        reader: &mut Reader<'_>,
        count: usize,
        total: usize,
    ) -> Result<(&[u32], &[W]), Damage> {
        self.exceptions.read(reader, &mut self.symbols, count, total)
    }
}
