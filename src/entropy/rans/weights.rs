//! One table: the weights that a payload carries, and the slots that follow from them.
//!
//! A count is only known to within its square root, so a table carries square roots, called
//! levels, at a fixed step. Both sides then share out the slots by the same rule.

use crate::bits::lsb::{BitReader, BitWriter};
use crate::error::Damage;
use crate::stats::{FRACTION_BITS, log2};
use alloc::vec::Vec;

/// Levels are under 2 to this power.
const LEVEL_BITS: u32 = 13;

const TOO_LARGE: Damage = Damage("a number in a rANS table is too large or cut short");

/// A size in units of 2^-12 bits.
pub(super) type Cost = u64;

pub(super) const BIT: Cost = 1 << FRACTION_BITS;

/// A symbol's run of slots. From the lowest bit: the symbol (8 bits), the first slot (12) and
/// the number of slots less one (12). The kernels rely on this layout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Span(u32);

impl Span {
    pub(super) const START_SHIFT: u32 = 8;
    pub(super) const FREQUENCY_SHIFT: u32 = 20;

    #[inline(always)]
    pub(super) fn new(symbol: u8, start: u32, frequency: u32) -> Self {
        let slots = start << Self::START_SHIFT | (frequency - 1) << Self::FREQUENCY_SHIFT;
        Self(slots | u32::from(symbol))
    }

    #[inline(always)]
    pub(super) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    pub(super) fn with_symbol(self, symbol: u8) -> Self {
        Self(self.0 & !0xff | u32::from(symbol))
    }

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) fn symbol(self) -> u8 {
        self.0 as u8
    }

    #[inline(always)]
    pub(super) fn start(self) -> u32 {
        self.0 >> Self::START_SHIFT & 0xfff
    }

    #[inline(always)]
    pub(super) fn frequency(self) -> u32 {
        (self.0 >> Self::FREQUENCY_SHIFT) + 1
    }

    /// What coding the symbol once costs.
    #[inline(always)]
    pub(super) fn cost(self, precision: u32) -> Cost {
        Cost::from((precision << FRACTION_BITS) - log2(self.frequency()))
    }
}

impl From<Span> for u32 {
    #[inline(always)]
    fn from(span: Span) -> Self {
        span.bits()
    }
}

/// Takes the bits of a description, to write them or only to add up their cost.
pub(super) trait BitSink {
    fn bits(&mut self, value: u32, bits: u32);
    fn gamma(&mut self, value: u32);
}

impl BitSink for BitWriter<'_> {
    fn bits(&mut self, value: u32, bits: u32) {
        self.put(value.into(), bits);
    }

    fn gamma(&mut self, value: u32) {
        self.put_gamma(value);
    }
}

impl BitSink for Cost {
    fn bits(&mut self, _: u32, bits: u32) {
        *self += Cost::from(bits) * BIT;
    }

    fn gamma(&mut self, value: u32) {
        self.bits(0, 2 * value.ilog2() + 1);
    }
}

/// Reads a number under 2^13 in the Exp-Golomb code of an `order` under 13. Order 0 is the gamma
/// code of the number plus one.
#[inline(always)]
pub(super) fn take_number(reader: &mut BitReader<'_>, order: u32) -> Result<usize, Damage> {
    let bits = reader.peek();
    // The cap keeps the whole code within one peek, and still leaves a value that is too large.
    let top = bits.trailing_zeros().min(LEVEL_BITS + 1);
    let field = |from: u32, len: u32| (bits >> from) as usize & ((1 << len) - 1);
    let value = ((1 << top | field(top + 1, top)) - 1) << order | field(2 * top + 1, order);
    reader.skip(2 * top + 1 + order);
    if value >> LEVEL_BITS != 0 {
        return Err(TOO_LARGE);
    }
    Ok(value)
}

/// Writes rising numbers below `bound` as the lengths of absent and present runs in turn.
pub(super) fn write_set(members: &[u8], bound: usize, sink: &mut impl BitSink) {
    // Only the first absent run can be empty, so its length is sent plus one.
    let mut end = -1;
    for run in members.chunk_by(|low, high| high - low == 1) {
        sink.gamma((i32::from(run[0]) - end) as u32);
        sink.gamma(run.len() as u32);
        end = i32::from(run[0]) + run.len() as i32;
    }
    if end < bound as i32 {
        sink.gamma((bound as i32 - end) as u32);
    }
}

/// Reads what [`write_set`] wrote, for a `bound` up to 256. The set is never empty.
pub(super) fn read_set(
    reader: &mut BitReader<'_>,
    bound: usize,
    members: &mut Vec<u8>,
) -> Result<(), Damage> {
    /// Runs are listed in whole steps of this many, and the next run overwrites the excess.
    const STEP: usize = 16;
    let (mut listed, mut len) = ([0; 256 + STEP], 0);
    let mut at = take_number(reader, 0)?;
    while at < bound {
        let end = at + 1 + take_number(reader, 0)?;
        while at < end.min(bound) {
            let step: [u8; STEP] = core::array::from_fn(|next| (at + next) as u8);
            listed[len..len + STEP].copy_from_slice(&step);
            len += STEP.min(end.min(bound) - at);
            at += STEP;
        }
        at = if end < bound { end + 1 + take_number(reader, 0)? } else { end };
    }
    members.clear();
    members.extend_from_slice(&listed[..len]);
    if at > bound {
        return Err(Damage("a rANS table's symbols run past the alphabet"));
    }
    if members.is_empty() {
        return Err(Damage("a rANS table has no symbols"));
    }
    Ok(())
}

/// The symbols of one table in rising order, each with its level.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Weights {
    symbols: Vec<u8>,
    levels: Vec<u16>,
}

impl Weights {
    /// Fits a table to up to 256 counts, of which at least one is positive.
    pub(super) fn fit(counts: &[u32], precision: u32) -> Self {
        let mut symbols = [0; 256];
        let mut len = 0;
        for (symbol, &count) in counts.iter().enumerate() {
            symbols[len] = symbol as u8;
            len += usize::from(count > 0);
        }
        let mut weights = Self { symbols: symbols[..len].to_vec(), levels: Vec::new() };
        weights.refit(counts, precision);
        weights
    }

    /// Fits the same counts at another precision.
    pub(super) fn refit(&mut self, counts: &[u32], precision: u32) {
        let present = self.symbols.iter().map(|&symbol| counts[usize::from(symbol)]);
        let total: u64 = present.clone().map(u64::from).sum();
        // Every symbol gets one slot for nothing, so its level stands for the rest of its count.
        let free = (total >> precision) as u32;
        // A step of about the root of 3 makes table and content smallest together.
        let divisor = (total >> (2 * LEVEL_BITS)) as u32 + 3;
        self.levels.clear();
        self.levels
            .extend(present.map(|count| (count.saturating_sub(free) / divisor).isqrt() as u16));
    }

    /// Shares out `1 << precision` slots: one to each symbol, and the rest by weight.
    #[inline(always)]
    pub(super) fn spans(&self, precision: u32) -> impl Iterator<Item = Span> {
        const SCALE_BITS: u32 = 40;
        let weight = |level: u16| (2 * u64::from(level) + 1).pow(2);
        // The total is under 2^36, so the last sum rounds to exactly `spare`.
        let total: u64 = self.levels.iter().map(|&level| weight(level)).sum();
        let spare = (1 << precision) - self.symbols.len() as u64;
        let scale = (spare << SCALE_BITS) / total;
        // Each symbol's own slot is added with its share.
        let mut sum = 1 << (SCALE_BITS - 1);
        self.symbols.iter().zip(&self.levels).map(move |(&symbol, &level)| {
            let start = (sum >> SCALE_BITS) as u32;
            sum += weight(level) * scale + (1 << SCALE_BITS);
            Span::new(symbol, start, (sum >> SCALE_BITS) as u32 - start)
        })
    }

    /// What it costs to code `counts`, all of whose symbols the table has.
    pub(super) fn content_cost(&self, counts: &[u32], precision: u32) -> Cost {
        let count = |span: Span| Cost::from(counts[usize::from(span.symbol())]);
        self.spans(precision).map(|span| count(span) * span.cost(precision)).sum()
    }

    /// What [`write`](Self::write) costs.
    pub(super) fn table_cost(&self, bound: usize) -> Cost {
        let mut cost = 0;
        self.write(bound, &mut cost);
        cost
    }

    /// Writes a table whose symbols are below `bound`.
    pub(super) fn write(&self, bound: usize, sink: &mut impl BitSink) {
        write_set(&self.symbols, bound, sink);
        if self.symbols.len() == 1 {
            return;
        }
        // An Exp-Golomb code does best with an order a little under the mean width.
        let widths: u32 = self.levels.iter().map(|level| u16::BITS - level.leading_zeros()).sum();
        let order = (widths / self.levels.len() as u32).saturating_sub(1);
        sink.gamma(order + 1);
        for &level in &self.levels {
            sink.gamma((u32::from(level) >> order) + 1);
            sink.bits(u32::from(level) & ((1 << order) - 1), order);
        }
    }

    /// Replaces the table with one that [`write`](Self::write) wrote.
    pub(super) fn read(&mut self, reader: &mut BitReader<'_>, bound: usize) -> Result<(), Damage> {
        read_set(reader, bound, &mut self.symbols)?;
        self.levels.clear();
        self.levels.resize(self.symbols.len(), 0);
        if self.symbols.len() == 1 {
            return Ok(());
        }
        let order = take_number(reader, 0)? as u32;
        if order >= LEVEL_BITS {
            return Err(TOO_LARGE);
        }
        for level in &mut self.levels {
            *level = take_number(reader, order)? as u16;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::entropy::rans::{MAX_PRECISION, MIN_PRECISION};
    use crate::test_data::Rng;
    use alloc::vec;

    fn awkward_counts() -> Vec<Vec<u32>> {
        let mut fibonacci = vec![1, 1];
        (2..46).for_each(|at| fibonacci.push(fibonacci[at - 1] + fibonacci[at - 2]));
        let mut one_giant = vec![1; 256];
        one_giant[77] = u32::MAX;
        let mut all = vec![vec![1], vec![0, 0, 9], vec![1; 256], vec![u32::MAX; 256]];
        all.extend([fibonacci, one_giant]);
        let mut rng = Rng(4);
        for _ in 0..1000 {
            let (len, width) = (1 + rng.below(256), 1 + rng.below(32));
            let mut counts: Vec<u32> =
                (0..len).map(|_| (rng.next() >> (64 - width) >> rng.below(width)) as u32).collect();
            counts[rng.below(len)] |= 1;
            all.push(counts);
        }
        all
    }

    #[test]
    fn the_spans_fill_the_table_and_every_present_symbol_has_one() {
        for counts in awkward_counts() {
            for precision in MIN_PRECISION..=MAX_PRECISION {
                let mut present = (0..counts.len()).filter(|&symbol| counts[symbol] > 0);
                let mut end = 0;
                for span in Weights::fit(&counts, precision).spans(precision) {
                    assert_eq!((Some(span.symbol().into()), span.start()), (present.next(), end));
                    end += span.frequency();
                }
                assert_eq!((present.next(), end), (None, 1 << precision), "{counts:?}");
            }
        }
    }

    #[test]
    fn a_table_reads_back_and_takes_what_it_was_said_to_cost() {
        for counts in awkward_counts() {
            let weights = Weights::fit(&counts, MAX_PRECISION);
            let mut bytes = [0; 1024];
            let mut writer = BitWriter::new(&mut bytes);
            weights.write(counts.len(), &mut writer);
            let len = writer.finish();
            assert_eq!(len as u64, weights.table_cost(counts.len()).div_ceil(8 * BIT));

            let mut reader = BitReader::new(&bytes[..len]);
            let mut back = Weights::default();
            back.read(&mut reader, counts.len()).unwrap();
            assert!(back.spans(MAX_PRECISION).eq(weights.spans(MAX_PRECISION)));
            assert_eq!(reader.finish(), Ok(&[][..]));
        }
    }
}
