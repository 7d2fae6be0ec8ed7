//! Chooses a block's tables and writes its payload.

use super::kernels::WordWriter;
use super::model::{Description, Model};
use super::pairs::PairGrid;
use super::weights::{BIT, Cost, Weights};
use super::{MAX_PRECISION, Order, contexts, lane_count, tiles};
use crate::bits::lsb::BitWriter;
use crate::cpu::Cpu;
use crate::entropy::{BlockEncoder, Outcome, Start};
use crate::partition::Block;
use crate::stats::{ByteCounts, entropy_bits};
use alloc::sync::Arc;

/// Below this length, order 1 hardly ever pays for its tables.
const MIN_ORDER_1_LEN: usize = 1024;

const _: () = assert!(lane_count(MIN_ORDER_1_LEN) >= 4, "pairs are looked up four lanes at a time");

/// A block shorter than this is taken for one message of many alike.
const MESSAGE_LEN: usize = 4096;

/// The history of messages is halved when it has counted this many bytes.
const HISTORY_LEN: u32 = 1 << 15;

pub(crate) struct Encoder {
    cpu: Cpu,
    method: Order,
    /// What is carried when all else is forgotten.
    preset: Option<Arc<Model>>,
    /// The tables last sent, unless they are forgotten.
    sent: Option<Model>,
    /// The bytes of the latest coded messages.
    history: ByteCounts,
}

/// A payload that is written, and what the encoder is to remember if it is sent.
pub(crate) struct Prepared {
    pub(crate) start: Start,
    pub(crate) len: usize,
    fresh: Option<Model>,
    history: Option<ByteCounts>,
}

/// What is known of a block before its tables are chosen.
struct Survey {
    len: usize,
    counts: ByteCounts,
    /// Counted only if the block may have order 1.
    pairs: Option<PairGrid>,
    /// If the block is a message, the history with it included.
    history: Option<ByteCounts>,
}

impl Survey {
    /// What coding the content by `model` costs, or `None` if the model lacks a symbol.
    fn cost(&self, model: &Model) -> Option<Cost> {
        match model.order() {
            Order::Zero => model.cost(self.len, |_, byte| self.counts[usize::from(byte)]),
            Order::One => {
                let (pairs, lanes) = (self.pairs.as_ref()?, lane_count(self.len));
                let cost = model.cost(self.len - lanes, |context, byte| pairs.get([context, byte]));
                Some(cost? + lanes as Cost * 8 * BIT)
            }
        }
    }

    /// About the least that a fresh order-0 table and the content could cost.
    fn least_order_0_cost(&self, cpu: Cpu) -> Cost {
        const TABLE_BITS_PER_SYMBOL: Cost = 3;
        cpu.vectorize(
            #[inline(always)]
            || {
                let symbols: u32 = self.counts.iter().map(|&count| u32::from(count > 0)).sum();
                (entropy_bits(&self.counts) + TABLE_BITS_PER_SYMBOL * Cost::from(symbols)) * BIT
            },
        )
    }

    /// What tables and content must stay under for coding to pay.
    fn budget(&self) -> Cost {
        // A state wastes about three bytes, and a lone one less.
        (self.len + 2 - 3 * lane_count(self.len)) as Cost * 8 * BIT
    }
}

impl Encoder {
    pub(crate) fn new(cpu: Cpu, method: Order, preset: Option<Arc<Model>>) -> Self {
        Self { cpu, method, preset, sent: None, history: [0; 256] }
    }

    fn carried(&self) -> Option<&Model> {
        self.sent.as_ref().or(self.preset.as_deref())
    }

    fn survey(&self, block: Block<'_>) -> Survey {
        let len = block.bytes.len();
        let (pairs, counts) = if self.method == Order::One && len >= MIN_ORDER_1_LEN {
            let (pairs, counts) = PairGrid::count(block.bytes);
            (Some(pairs), counts)
        } else {
            (None, block.counts(self.cpu).into_owned())
        };
        let history = (len < MESSAGE_LEN).then(|| {
            let old = if block.after_cut { &[0; 256] } else { &self.history };
            let halvings = u32::from(old.iter().sum::<u32>() >= HISTORY_LEN);
            // Rounding up keeps the rare bytes, whose return would force a new table.
            core::array::from_fn(|byte| ((old[byte] + halvings) >> halvings) + counts[byte])
        });
        Survey { len, counts, pairs, history }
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
    fn choose(&self, survey: &Survey) -> (Option<Description>, Cost) {
        let carried_cost = self.carried().and_then(|model| survey.cost(model));
        // Most messages stop here, before any table is fitted.
        if survey.pairs.is_none()
            && let Some(cost) = carried_cost
            && cost <= survey.least_order_0_cost(self.cpu)
        {
            return (None, cost);
        }
        let (own, table_cost, content_cost) = self.order_0(&survey.counts, &survey.counts);
        let mut fresh = (own, table_cost + content_cost);
        let order_1 = survey.pairs.as_ref().and_then(|pairs| contexts::plan(pairs, &survey.counts));
        if let Some(plan) = order_1.filter(|plan| plan.1 < fresh.1) {
            fresh = plan;
        }
        if let Some(cost) = carried_cost.filter(|&cost| cost <= fresh.1) {
            return (None, cost);
        }
        // A message's own table would lack some byte of the next one. A table for all the
        // latest messages costs more now, and is then carried for long.
        if let Some(history) = &survey.history {
            let (lasting, table_cost, content_cost) = self.order_0(history, &survey.counts);
            if content_cost < fresh.1 && table_cost + content_cost < survey.budget() {
                fresh = (lasting, table_cost + content_cost);
            }
        }
        (Some(fresh.0), fresh.1)
    }

    /// Codes the block, unless that would not make it shorter. The encoder stays as it is.
    pub(crate) fn prepare(&self, block: Block<'_>, out: &mut [u8]) -> Option<Prepared> {
        let survey = self.survey(block);
        let (description, cost) = self.choose(&survey);
        if cost >= survey.budget() {
            return None;
        }
        let mut table_len = 0;
        let fresh = description.map(|description| {
            let mut writer = BitWriter::new(out);
            description.write(self.method, &mut writer);
            table_len = writer.finish();
            // Reading the tables back, as the decoder will, leaves no way to disagree with it.
            let mut model = Model::default();
            model.read(&out[..table_len], self.method).expect("the description is well formed");
            model
        });
        let model = fresh.as_ref().or(self.carried())?;
        let mut words = WordWriter::new(&mut out[table_len..]);
        tiles::push_block(self.cpu, model, survey.pairs, block.bytes, &mut words).ok()?;
        let len = table_len + words.finish();
        if len >= survey.len {
            return None;
        }

        let start = if fresh.is_some() { Start::Fresh } else { Start::Carried };
        Some(Prepared { start, len, fresh, history: survey.history })
    }

    /// Notes that the payload is sent, so that the next block can carry its tables.
    pub(crate) fn commit(&mut self, prepared: Prepared) {
        self.sent = prepared.fresh.or(self.sent.take());
        self.history = prepared.history.unwrap_or([0; 256]);
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let Some(prepared) = self.prepare(block, out) else { return Outcome::Declined };
        let outcome = Outcome::Coded { start: prepared.start, len: prepared.len };
        self.commit(prepared);
        outcome
    }

    fn forget(&mut self) {
        self.sent = None;
        self.history = [0; 256];
    }
}
