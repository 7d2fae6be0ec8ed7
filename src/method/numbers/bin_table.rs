//! The table of a binned list: the range of words that each bin has.

use super::wire::{Reader, Writer};
use super::word::{Word, bit_len, unzigzag, zigzag};
use crate::bits::lsb::{BitReader, BitWriter};
use crate::error::Damage;

pub(super) const MAX_BINS: usize = 256;

/// The most that one bin takes in the table.
const MOST_BYTES_A_BIN: usize = 14;

/// Bin `i` has the `1 << bits[i]` words from `lowest[i]` on.
pub(super) struct Bins<W> {
    len: usize,
    lowest: [W; MAX_BINS],
    bits: [u8; MAX_BINS],
}

impl<W: Word> Bins<W> {
    pub(super) fn new() -> Self {
        Self { len: 0, lowest: [W::ZERO; MAX_BINS], bits: [0; MAX_BINS] }
    }

    pub(super) fn push(&mut self, lowest: W, bits: u32) {
        (self.lowest[self.len], self.bits[self.len]) = (lowest, bits as u8);
        self.len += 1;
    }

    /// The first word after bin `index`.
    fn end(&self, index: usize) -> W {
        self.lowest[index].plus(W::wrap(1_u64.unbounded_shl(self.bits[index].into())))
    }

    #[inline(always)]
    pub(super) fn lowest(&self, symbol: u8) -> W {
        self.lowest[usize::from(symbol)]
    }

    #[inline(always)]
    pub(super) fn bits(&self, symbol: u8) -> u32 {
        self.bits[usize::from(symbol)].into()
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn has_raw_bits(&self) -> bool {
        self.bits[..self.len].iter().any(|&bits| bits > 0)
    }

    pub(super) fn write_table(&self, writer: &mut Writer<'_>) -> Option<()> {
        writer.bytes(&[(self.len - 1) as u8])?;
        writer.word(self.lowest[0])?;
        let mut bytes = [0; MAX_BINS * MOST_BYTES_A_BIN + 8];
        let mut table = BitWriter::new(&mut bytes);
        let mut previous = 0;
        for (index, &bits) in self.bits[..self.len].iter().enumerate() {
            if index > 0 {
                put_gap(&mut table, self.lowest[index].minus(self.end(index - 1)).signed());
            }
            table.put_gamma(zigzag(i64::from(bits) - previous) as u32 + 1);
            previous = bits.into();
        }
        let len = table.finish();
        writer.bytes(&bytes[..len])
    }

    pub(super) fn read_table(&mut self, reader: &mut Reader<'_>) -> Result<(), Damage> {
        let [last] = reader.bytes()?;
        let mut lowest: W = reader.word()?;
        let mut table = BitReader::new(reader.rest);
        let mut bits = 0;
        for index in 0..=usize::from(last) {
            if index > 0 {
                lowest = self.end(index - 1).plus(W::wrap(take_gap(&mut table)?));
            }
            bits += unzigzag(u64::from(table.take_gamma()? - 1));
            if !(0..=W::BITS.into()).contains(&bits) {
                return Err(Damage("a bin's width does not fit its type"));
            }
            self.push(lowest, bits as u32);
        }
        reader.rest = table.finish()?;
        Ok(())
    }
}

/// Most bins start where the last one ends, and most other gaps are round numbers.
fn put_gap(table: &mut BitWriter<'_>, gap: i64) {
    table.put(u64::from(gap != 0), 1);
    if gap != 0 {
        let zeros = gap.trailing_zeros();
        let upper = gap.unsigned_abs() >> zeros >> 1;
        table.put(u64::from(gap < 0), 1);
        table.put_gamma(zeros + 1);
        table.put_gamma(bit_len(upper) + 1);
        put_wide(table, upper, bit_len(upper));
    }
}

fn take_gap(table: &mut BitReader<'_>) -> Result<u64, Damage> {
    if table.take(1) == 0 {
        return Ok(0);
    }
    let is_negative = table.take(1) == 1;
    let (zeros, bits) = (table.take_gamma()? - 1, table.take_gamma()? - 1);
    if zeros.saturating_add(bits) >= u64::BITS {
        return Err(Damage("a gap between bins does not fit in 64 bits"));
    }
    let size = (take_wide(table, bits) << 1 | 1) << zeros;
    Ok(if is_negative { size.wrapping_neg() } else { size })
}

/// Appends a field of up to 64 bits.
#[inline(always)]
pub(super) fn put_wide(writer: &mut BitWriter<'_>, value: u64, bits: u32) {
    let low_bits = bits / 2;
    writer.put(value & ((1 << low_bits) - 1), low_bits);
    writer.put(value >> low_bits, bits - low_bits);
}

fn take_wide(reader: &mut BitReader<'_>, bits: u32) -> u64 {
    let low_bits = bits / 2;
    reader.take(low_bits) | reader.take(bits - low_bits) << low_bits
}
