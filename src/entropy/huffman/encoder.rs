//! Chooses a block's code and writes its payload.

use super::code::Code;
use super::current::Current;
use super::tree::Tree;
use super::{PIVOT_FROM, pivot, serial};
use crate::cpu::Cpu;
use crate::entropy::{BlockEncoder, Outcome, Start};
use crate::partition::Block;
use crate::stats::{ByteCounts, add_missed_bytes, estimate_counts};
use crate::symbol::prefix::lengths::LengthBuilder;
use alloc::boxed::Box;
use alloc::sync::Arc;
use core::ops::Range;

/// Shaping a code takes a few microseconds, which only a block this long repays.
const SHAPE_FROM: usize = 48 << 10;

/// The blocks whose code comes from a sample. That costs about 0.1% of their size, and counting
/// every byte would take a third of the time.
const SAMPLED: Range<usize> = 48 << 10..32 << 20;

/// Below this, no new table can beat one that already has every symbol and saves something.
const KEEP_TABLE_BELOW: usize = 256;

/// The history of short blocks is halved at this total, so that it follows the content.
const HISTORY_LEN: u32 = 1 << 16;

/// Buffers that hold nothing from one block to the next, so that several streams can share them.
#[derive(Default)]
pub(crate) struct Workspace {
    builder: LengthBuilder,
    scratch: pivot::Scratch,
}

/// What the blocks of one stream carry from each to the next.
pub(crate) struct TableEncoder {
    cpu: Cpu,
    preset: Option<Arc<Code>>,
    current: Option<Current<serial::Encoder>>,
    /// The counts of the latest run of short blocks. A code built from them serves the next ones
    /// too, where a short block's own code would lack symbols.
    history: Option<ByteCounts>,
}

/// The code for one block. The next block can carry it only once it is committed.
pub(crate) struct Choice {
    /// `None` carries the current code.
    fresh: Option<Current<serial::Encoder>>,
    table_len: usize,
    /// The bytes of the table and the codewords, without any padding between nodes.
    pub(crate) cost: usize,
}

impl Choice {
    pub(crate) fn start(&self) -> Start {
        if self.fresh.is_some() { Start::Fresh } else { Start::Carried }
    }
}

impl TableEncoder {
    pub(crate) fn new(cpu: Cpu, preset: Option<Arc<Code>>) -> Self {
        Self { cpu, preset, current: None, history: None }
    }

    fn remember(&mut self, counts: &ByteCounts) {
        let history = self.history.get_or_insert([0; 256]);
        let halve = u32::from(history.iter().sum::<u32>() >= HISTORY_LEN);
        for (seen, count) in history.iter_mut().zip(counts) {
            *seen = ((*seen + halve) >> halve) + count;
        }
    }

    /// Picks the cheaper of the current code and a new one for a block of `len` bytes, unless
    /// neither would make it shorter. A new code's table is written to the front of `out`.
    pub(crate) fn choose(
        &mut self,
        counts: &ByteCounts,
        len: usize,
        Workspace { builder, .. }: &mut Workspace,
        out: &mut [u8],
    ) -> Option<Choice> {
        Current::or_preset(&mut self.current, self.preset.as_deref());
        let mut budget = len - 1;
        if len < PIVOT_FROM {
            self.remember(counts);
        } else {
            self.history = None;
            budget -= pivot::most_padding(len);
        }
        let cost = |code: &Code| {
            self.cpu.vectorize(
                #[inline(always)]
                || code.cost(counts),
            )
        };
        let carried = self.current.as_ref().and_then(|current| cost(&current.code));
        let carried = carried.filter(|&bytes| bytes <= budget);
        let carry = || carried.map(|cost| Choice { fresh: None, table_len: 0, cost });
        if carried.is_some() && len < KEEP_TABLE_BELOW {
            return carry();
        }
        let code = match &self.history {
            Some(history) => Code::optimal(history, builder),
            None if len < SHAPE_FROM => Code::optimal(counts, builder),
            None => self.cpu.vectorize(
                #[inline(always)]
                || Code::shaped(counts, builder, pivot::pieces(len)),
            ),
        };
        let table_len = self.cpu.vectorize(
            #[inline(always)]
            || code.write(out),
        );
        let cost = table_len + cost(&code)?;
        if cost < carried.unwrap_or(budget + 1) {
            return Some(Choice { fresh: Some(Current::new(code)), table_len, cost });
        }
        carry()
    }

    /// Completes the payload that [`choose`](Self::choose) began from exact counts, and returns
    /// its length.
    pub(crate) fn write(
        &mut self,
        choice: &mut Choice,
        content: &[u8],
        workspace: &mut Workspace,
        out: &mut [u8],
    ) -> usize {
        self.try_write(choice, content, workspace, out).expect("the choice has priced the payload")
    }

    /// The same from estimated counts, with which the payload may not fit.
    fn try_write(
        &mut self,
        choice: &mut Choice,
        content: &[u8],
        Workspace { scratch, .. }: &mut Workspace,
        out: &mut [u8],
    ) -> Option<usize> {
        let chosen = choice.fresh.as_mut().or(self.current.as_mut());
        let Current { code, tree, serial, .. } = chosen.expect("a code was chosen");
        let out = &mut out[choice.table_len..];
        let len = if content.len() < PIVOT_FROM {
            serial
                .get_or_insert_with(|| serial::Encoder::new(&code.sorted(self.cpu)))
                .encode(content, out)
        } else {
            let tree = tree.get_or_insert_with(|| Tree::new(&code.sorted(self.cpu)));
            pivot::encode(self.cpu, tree, content, scratch, out)?
        };
        Some(choice.table_len + len)
    }

    /// Notes that the payload is sent.
    pub(crate) fn commit(&mut self, choice: Choice) {
        if choice.fresh.is_some() {
            self.current = choice.fresh;
        }
    }

    pub(crate) fn forget(&mut self) {
        self.current.take_if(|current| !current.is_preset);
        self.history = None;
    }
}

/// The encoder of a lone stream.
pub(crate) struct Encoder {
    table: TableEncoder,
    workspace: Workspace,
}

impl Encoder {
    pub(crate) fn new(cpu: Cpu, preset: Option<Arc<Code>>) -> Self {
        Self { table: TableEncoder::new(cpu, preset), workspace: Workspace::default() }
    }

    /// Codes a long block from a sample's counts. Gives `None` if the sample has misled, and then
    /// nothing has changed.
    fn encode_by_sample(&mut self, block: Block<'_>, out: &mut [u8]) -> Option<Outcome> {
        let (Self { table, workspace }, content) = (self, block.bytes);
        let mut counts =
            block.estimated_counts.copied().unwrap_or_else(|| estimate_counts(table.cpu, content));
        add_missed_bytes(table.cpu, content, &mut counts);
        let Some(mut choice) = table.choose(&counts, content.len(), workspace, out) else {
            return Some(Outcome::Declined);
        };
        let expected = choice.cost + choice.cost / 32 + pivot::most_padding(content.len());
        let len = table.try_write(&mut choice, content, workspace, out)?;
        if len > expected || len >= content.len() {
            return None;
        }
        let start = choice.start();
        table.commit(choice);
        Some(Outcome::Coded { start, len })
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let takes_sample = block.known_counts.is_none() && SAMPLED.contains(&block.bytes.len());
        if takes_sample && let Some(outcome) = self.encode_by_sample(block, out) {
            return outcome;
        }
        let Self { table, workspace } = self;
        let counts = block.counts(table.cpu);
        let Some(mut choice) = table.choose(&counts, block.bytes.len(), workspace, out) else {
            return Outcome::Declined;
        };
        let (start, len) = (choice.start(), table.write(&mut choice, block.bytes, workspace, out));
        table.commit(choice);
        Outcome::Coded { start, len }
    }

    fn forget(&mut self) {
        self.table.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::take(&mut self.workspace))
    }
}
