//! Chooses a block's tables and writes its payload.

use super::codes::Codes;
use super::kernel::WordWriter;
use super::model::{Description, Model};
use super::weights::{BIT, Cost, Span, Weights};
use super::{MAX_PRECISION, Order, contexts, lane_count};
use crate::bits::lsb::BitWriter;
use crate::cpu::Cpu;
use crate::method::{Block, BlockEncoder, Outcome, Setup, Start};
use crate::stats::ByteCounts;
use alloc::vec::Vec;

/// A block shorter than this is taken for one message of many alike.
const MESSAGE_LEN: usize = 4096;

/// The history of messages is halved when it has counted this many bytes.
const HISTORY_LEN: u32 = 1 << 15;

pub(super) struct Encoder {
    cpu: Cpu,
    method: Order,
    /// What a restart leaves to be carried.
    preset: Option<Codes>,
    /// The tables last sent, if any were since the restart.
    sent: Option<Codes>,
    /// The bytes of the latest coded messages.
    history: ByteCounts,
    tile: Vec<Span>,
}

impl Encoder {
    pub(super) fn new(setup: &Setup, method: Order) -> Self {
        let history = [0; 256];
        Self { cpu: setup.cpu, method, preset: None, sent: None, history, tile: Vec::new() }
    }

    /// Lets blocks carry a table made from `counts`, at the start and after each restart.
    #[cfg_attr(not(test), allow(dead_code))]
    pub(super) fn with_preset(self, counts: &ByteCounts) -> Self {
        Self { preset: Some(Codes::new(&Model::from_counts(counts))), ..self }
    }

    fn carried(&self) -> Option<&Codes> {
        self.sent.as_ref().or(self.preset.as_ref())
    }

    /// An order-0 table fitted to `shape`, with its cost and that of coding `counts` by it.
    fn order_0(&self, shape: &ByteCounts, counts: &ByteCounts) -> (Description, Cost, Cost) {
        let weights = Weights::fit(shape, MAX_PRECISION);
        let content_cost = weights.content_cost(counts, MAX_PRECISION);
        let description = Description::Order0(weights);
        let mut table_cost = 0;
        description.write(self.method, &mut table_cost);
        (description, table_cost, content_cost)
    }

    /// The tables to send, or `None` to carry the last ones, and the cost of either.
    fn choose(
        &self,
        bytes: &[u8],
        counts: &ByteCounts,
        history: Option<&ByteCounts>,
        budget: Cost,
    ) -> (Option<Description>, Cost) {
        let (own, table_cost, content_cost) = self.order_0(counts, counts);
        let mut fresh = (own, table_cost + content_cost);
        if self.method == Order::One
            && let Some(plan) = contexts::plan(bytes, counts).filter(|plan| plan.1 < fresh.1)
        {
            fresh = plan;
        }
        let carried_cost = self.carried().and_then(|codes| codes.cost(bytes, counts));
        if let Some(cost) = carried_cost.filter(|&cost| cost <= fresh.1) {
            return (None, cost);
        }
        // A message's own table would lack some byte of the next one. A table for all the
        // latest messages costs more now, and is then carried for long.
        if let Some(history) = history {
            let (lasting, table_cost, content_cost) = self.order_0(history, counts);
            if content_cost < fresh.1 && table_cost + content_cost < budget {
                fresh = (lasting, table_cost + content_cost);
            }
        }
        (Some(fresh.0), fresh.1)
    }

    /// The history once a message with `counts` has joined it.
    fn history_with(&self, counts: &ByteCounts, after_cut: bool) -> ByteCounts {
        if after_cut {
            return *counts;
        }
        let halvings = u32::from(self.history.iter().sum::<u32>() >= HISTORY_LEN);
        // Rounding up keeps the rare bytes, whose return would force a new table.
        core::array::from_fn(|byte| ((self.history[byte] + halvings) >> halvings) + counts[byte])
    }

    /// Writes the payload and returns its length, unless it is no shorter than `bytes`.
    fn write(
        &mut self,
        bytes: &[u8],
        description: Option<&Description>,
        out: &mut [u8],
    ) -> Option<usize> {
        let mut table_len = 0;
        let fresh = description.map(|description| {
            let mut writer = BitWriter::new(out);
            description.write(self.method, &mut writer);
            table_len = writer.finish();
            // Reading the tables back, as the decoder will, leaves no way to disagree with it.
            let mut model = Model::default();
            model.read(&out[..table_len], self.method).expect("the description is well formed");
            Codes::new(&model)
        });
        let codes = fresh.as_ref().or(self.sent.as_ref()).or(self.preset.as_ref())?;

        let mut words = WordWriter::new(&mut out[table_len..]);
        codes.push(self.cpu, bytes, &mut words, &mut self.tile).ok()?;
        let len = table_len + words.finish();
        (len < bytes.len()).then(|| {
            self.sent = fresh.or(self.sent.take());
            len
        })
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let bytes = block.bytes;
        let counts = block.counts(self.cpu);
        let history =
            (bytes.len() < MESSAGE_LEN).then(|| self.history_with(&counts, block.after_cut));
        // A state wastes about three bytes, and a lone one less.
        let state_bytes = 3 * lane_count(bytes.len()) - 2;
        let budget = (bytes.len() - state_bytes) as Cost * 8 * BIT;
        let (description, cost) = self.choose(bytes, &counts, history.as_ref(), budget);
        if cost >= budget {
            return Outcome::Declined;
        }
        let Some(len) = self.write(bytes, description.as_ref(), out) else {
            return Outcome::Declined;
        };
        self.history = history.unwrap_or([0; 256]);
        let start = if description.is_some() { Start::Fresh } else { Start::Carried };
        Outcome::Coded { start, len }
    }

    fn restart(&mut self) {
        self.sent = None;
        self.history = [0; 256];
    }
}
