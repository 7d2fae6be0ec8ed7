//! Predicts each run's rank and length.
//!
//! Either is one of 16 tokens, seen as a ladder of questions: does the token pass step 0, step 1,
//! and so on? Each question is a small logistic regression, whose score is the sum of one weight
//! from each of four contexts. That compresses like bitwise mixing, but all 15 questions are lanes
//! of one vector, and a token takes one step of the range coder and no branch.

use super::vector_ops::{Row, SURE, VectorOps};
use alloc::{boxed::Box, vec};

/// A token has some of 2^15 slots.
pub(super) const SLOT_BITS: u32 = 15;

const CONTEXTS: usize = 4;
/// How fast each context's weights learn, once the block's start is far behind.
const RANK_RATES: [u32; CONTEXTS] = [88, 175, 119, 62];
const LENGTH_RATES: [u32; CONTEXTS] = [44, 140, 130, 61];
/// The runs between two changes of the rates.
const EPOCH: u32 = 1024;

/// For each token, the chance that each step should have had, negated, and a mask of the steps that
/// it met.
const OUTCOMES: [(Row, Row); 16] = {
    let mut outcomes = [(Row([0; 16]), Row([0; 16])); 16];
    let mut at = 0;
    while at < 16 * 16 {
        let (token, step) = (at / 16, at % 16);
        outcomes[token].0.0[step] = if step < token { -SURE } else { 0 };
        outcomes[token].1.0[step] = if step <= token { -1 } else { 0 };
        at += 1;
    }
    outcomes
};

/// One slot for each token past a step, so that none is impossible.
const RESERVED: Row = Row([15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]);

/// Recent tokens, of one byte's runs or of all.
#[derive(Clone, Copy, Default)]
struct History {
    rank: u16,
    /// Moving averages, in units of 2^-8.
    mean_rank: u16,
    mean_length: u16,
}

impl History {
    #[inline(always)]
    fn record(&mut self, rank: usize, length: usize, shift: u32) {
        let blend =
            |mean: u16, token: usize| mean - (mean >> shift) + ((token as u16) << (8 - shift));
        self.rank = rank as u16;
        self.mean_rank = blend(self.mean_rank, rank);
        self.mean_length = blend(self.mean_length, length);
    }

    #[inline(always)]
    fn rank_level(self) -> usize {
        usize::from(self.mean_rank >> 8)
    }

    #[inline(always)]
    fn length_level(self) -> usize {
        usize::from(self.mean_length >> 6).min(15)
    }
}

/// The weights for one kind of token.
struct Weights {
    /// The row that every token uses, and a table of 256 rows for each other context.
    common: Row,
    tables: Box<[[Row; 256]; CONTEXTS - 1]>,
    /// Negated, since a weight moves against its error.
    rates: [Row; CONTEXTS],
}

impl Weights {
    const ZERO: Row = Row([0; 16]);

    fn new() -> Self {
        let tables = vec![[Self::ZERO; 256]; CONTEXTS - 1].try_into().expect("the length is right");
        Self { common: Self::ZERO, tables, rates: [Self::ZERO; CONTEXTS] }
    }

    /// Learning starts four times as fast as it ends.
    fn set_rates(&mut self, rates: [u32; CONTEXTS], epoch: u32) {
        let root = (1024 + 512 * epoch).isqrt();
        self.rates = rates.map(|rate| Row([-((rate + 96 * rate / root) as i16); 16]));
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    fn predict<L: VectorOps>(
        &mut self,
        ops: L,
        contexts: [usize; CONTEXTS - 1],
    ) -> Prediction<'_, L> {
        let [first, second, third] = &mut *self.tables;
        let rows = [
            &mut self.common,
            &mut first[contexts[0] % 256],
            &mut second[contexts[1] % 256],
            &mut third[contexts[2] % 256],
        ];
        let mut scores = ops.load(rows[0]);
        for row in &rows[1..] {
            scores = ops.add(scores, ops.load(row));
        }
        let chances = ops.squash(scores);
        // No token passes the last step.
        let passing = ops.and(ops.running_products(chances), ops.load(&OUTCOMES[14].1));
        let starts = ops.add(passing, ops.load(&RESERVED));
        Prediction { ops, rows, rates: &self.rates, chances, starts }
    }
}

pub(super) struct Prediction<'a, L: VectorOps> {
    ops: L,
    rows: [&'a mut Row; CONTEXTS],
    rates: &'a [Row; CONTEXTS],
    /// The chance of passing each step, for a token that gets there.
    chances: L::Vector,
    /// Each token's first slot. Token 0 has the highest ones.
    starts: L::Vector,
}

impl<L: VectorOps> Prediction<'_, L> {
    /// The token that owns `slot`.
    #[inline(always)]
    pub(super) fn token(&self, slot: i16) -> usize {
        self.ops.count_above(self.starts, slot) % 16
    }

    /// Learns from `token`, and gives its first slot and its number of slots.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn settle(self, token: usize) -> (u32, u32) {
        let ops = self.ops;
        let (ideal, met) = &OUTCOMES[token];
        let errors = ops.and(ops.add(self.chances, ops.load(ideal)), ops.load(met));
        for (row, rate) in self.rows.into_iter().zip(self.rates) {
            *row = ops.store(ops.add(ops.load(row), ops.mul(errors, ops.load(rate))));
        }
        // Token 0 ends at 2^15, which wraps round to the last token's start.
        let starts = ops.store(self.starts).0;
        let (start, end) = (starts[token], starts[token.wrapping_sub(1) % 16]);
        (start as u32, ((end - start) & i16::MAX) as u32)
    }
}

pub(super) struct Model {
    ranks: Weights,
    lengths: Weights,
    of_byte: [History; 256],
    of_all: History,
    runs: u32,
}

impl Model {
    pub(super) const HEAP: usize = 2 * size_of::<[[Row; 256]; CONTEXTS - 1]>();

    pub(super) fn new() -> Self {
        let (ranks, lengths, of_all) = (Weights::new(), Weights::new(), History::default());
        let mut model = Self { ranks, lengths, of_byte: [of_all; 256], of_all, runs: 0 };
        model.set_rates();
        model
    }

    #[cold]
    fn set_rates(&mut self) {
        self.ranks.set_rates(RANK_RATES, self.runs / EPOCH);
        self.lengths.set_rates(LENGTH_RATES, self.runs / EPOCH);
    }

    /// The rank and the length of a run of `byte`. Neither is a context for the other, so that a
    /// decoder can work on both at once.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn predict<L: VectorOps>(&mut self, ops: L, byte: u8) -> [Prediction<'_, L>; 2] {
        let (own, all) = (self.of_byte[usize::from(byte)], self.of_all);
        let last_ranks = usize::from(16 * own.rank + all.rank);
        let rank_levels = 16 * own.rank_level() + all.rank_level();
        let length_levels = 16 * own.length_level() + all.length_level();
        [
            self.ranks.predict(ops, [byte.into(), rank_levels, last_ranks]),
            self.lengths.predict(ops, [byte.into(), length_levels, last_ranks]),
        ]
    }

    /// Ends a run that had these tokens.
    #[inline(always)]
    pub(super) fn record(&mut self, byte: u8, rank: usize, length: usize) {
        self.of_byte[usize::from(byte)].record(rank, length, 2);
        self.of_all.record(rank, length, 3);
        self.runs += 1;
        if self.runs.is_multiple_of(EPOCH) {
            self.set_rates();
        }
    }
}
