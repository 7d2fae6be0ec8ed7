//! All the tables of a block, and their description at the front of a fresh payload.

use super::weights::{BitSink, Cost, Span, Weights, read_set, take_number, write_set};
use super::{MAX_PRECISION, MIN_PRECISION, Order};
use crate::bits::lsb::{BitReader, BitWriter};
use crate::entropy::PAYLOAD_SLACK;
use crate::error::Damage;
use crate::stats::ByteCounts;
use alloc::vec::Vec;
use core::ops::Range;

/// The width of the field that opens a `rans-o1` description: 0 for order 0, or the precision.
const KIND_BITS: u32 = 2;

/// The tables that the encoder has chosen to send.
pub(super) enum Description {
    Order0(Weights),
    Order1 {
        precision: u32,
        alphabet: Vec<u8>,
        /// In the order of their first use. Their symbols are places in the alphabet.
        tables: Vec<Weights>,
        /// The table that follows each byte of the alphabet.
        choices: Vec<u8>,
    },
}

impl Description {
    pub(super) fn write(&self, method: Order, sink: &mut impl BitSink) {
        match self {
            Self::Order0(weights) => {
                if method == Order::One {
                    sink.bits(0, KIND_BITS);
                }
                weights.write(256, sink);
            }
            Self::Order1 { precision, alphabet, tables, choices } => {
                sink.bits(precision - MIN_PRECISION + 1, KIND_BITS);
                write_set(alphabet, 256, sink);
                let mut sent = 0;
                for &choice in choices {
                    if usize::from(choice) == sent {
                        sink.gamma(1);
                        tables[sent].write(alphabet.len(), sink);
                        sent += 1;
                    } else {
                        sink.gamma(u32::from(choice) + 2);
                    }
                }
            }
        }
    }
}

/// Tables in their smallest form, which takes no longer to make than its description to read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    precision: u32,
    /// The tables, end to end.
    spans: Vec<Span>,
    tables: Vec<Range<u32>>,
    /// The bytes that have a table. Order 0 has one context, 0.
    contexts: Vec<u8>,
    /// The table of each context, indexed by the byte. Empty for order 0.
    choices: Vec<u8>,
    /// The spans of every context, a shared table counting once for each.
    pair_count: usize,
    /// Kept for its allocations.
    weights: Weights,
}

impl Model {
    /// The description of an order-0 table that is fitted to `counts`.
    pub(crate) fn describe_order_0(counts: &ByteCounts) -> Vec<u8> {
        let mut table = [0; PAYLOAD_SLACK];
        let mut writer = BitWriter::new(&mut table);
        Weights::fit(counts, MAX_PRECISION).write(256, &mut writer);
        let len = writer.finish();
        table[..len].to_vec()
    }

    /// An order-0 table for any content, shaped by `counts`.
    #[cfg(test)]
    pub(super) fn from_counts(counts: &ByteCounts) -> Self {
        let weights = Weights::fit(&counts.map(|count| count.max(1)), MAX_PRECISION);
        let mut model = Self { weights, ..Self::default() };
        model.finish_order_0();
        model
    }

    /// Replaces the tables with those that `payload` describes, and returns the rest of it.
    /// After an error the model must not be used.
    pub(crate) fn read<'a>(
        &mut self,
        payload: &'a [u8],
        method: Order,
    ) -> Result<&'a [u8], Damage> {
        self.spans.clear();
        self.tables.clear();
        self.contexts.clear();
        self.choices.clear();
        let mut reader = BitReader::new(payload);
        let kind = if method == Order::One { reader.take(KIND_BITS) as u32 } else { 0 };
        if kind == 0 {
            self.weights.read(&mut reader, 256)?;
            self.finish_order_0();
        } else {
            self.precision = MIN_PRECISION + kind - 1;
            self.read_order_1(&mut reader)?;
        }
        reader.finish()
    }

    fn finish_order_0(&mut self) {
        self.precision = MAX_PRECISION;
        self.spans.extend(self.weights.spans(MAX_PRECISION));
        self.tables.push(0..self.spans.len() as u32);
        self.contexts.push(0);
        self.pair_count = self.spans.len();
    }

    fn read_order_1(&mut self, reader: &mut BitReader<'_>) -> Result<(), Damage> {
        read_set(reader, 256, &mut self.contexts)?;
        self.choices.resize(256, 0);
        self.pair_count = 0;
        let alphabet = &self.contexts;
        for &context in alphabet {
            let choice = match take_number(reader, 0)? {
                0 => {
                    self.weights.read(reader, alphabet.len())?;
                    let first = self.spans.len() as u32;
                    let to_byte = |span: Span| span.with_symbol(alphabet[span.symbol() as usize]);
                    self.spans.extend(self.weights.spans(self.precision).map(to_byte));
                    self.tables.push(first..self.spans.len() as u32);
                    self.tables.len() - 1
                }
                code if code <= self.tables.len() => code - 1,
                _ => return Err(Damage("a rANS context names a table that has not been sent")),
            };
            self.choices[usize::from(context)] = choice as u8;
            self.pair_count += self.tables[choice].len();
        }
        Ok(())
    }

    /// What coding `len` symbols costs, given the `count` of each context and symbol. `None` if
    /// the tables lack some of them.
    pub(super) fn cost(&self, len: usize, count: impl Fn(u8, u8) -> u32) -> Option<Cost> {
        let (mut covered, mut cost) = (0, 0);
        for &context in &self.contexts {
            for span in self.table(context) {
                let count = count(context, span.symbol());
                covered += count as usize;
                cost += Cost::from(count) * span.cost(self.precision);
            }
        }
        (covered == len).then_some(cost)
    }

    #[inline(always)]
    pub(super) fn order(&self) -> Order {
        if self.choices.is_empty() { Order::Zero } else { Order::One }
    }

    #[inline(always)]
    pub(super) fn precision(&self) -> u32 {
        // The remainder only shows the compiler that shifts by it are in range.
        self.precision % 16
    }

    /// The contexts in rising order.
    pub(super) fn contexts(&self) -> &[u8] {
        &self.contexts
    }

    pub(super) fn pair_count(&self) -> usize {
        self.pair_count
    }

    /// Every table's spans: at most 2^16.
    #[inline(always)]
    pub(super) fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// Where in [`spans`](Self::spans) the table for `context` is.
    #[inline(always)]
    pub(super) fn table_range(&self, context: u8) -> Range<usize> {
        let choice = self.choices.get(usize::from(context)).copied().unwrap_or(0);
        let range = &self.tables[usize::from(choice)];
        range.start as usize..range.end as usize
    }

    #[inline(always)]
    pub(super) fn table(&self, context: u8) -> &[Span] {
        &self.spans[self.table_range(context)]
    }
}
