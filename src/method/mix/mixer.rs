//! Weighs the contexts' log-odds into one chance for each node.
//!
//! A context's weight is the sum of three, each picked by a different view of the situation.
//! They learn as one weight, so this costs far less than three mixers and a second layer.
//!
//! Log-odds are in units of 2^-12 in a slot and 2^-11 once mixed, and weights in units of 2^-14.

use super::context::{COLUMNS, CONTEXTS, KINDS};
use super::lanes::{Lanes, Row};
use super::matcher::TRUSTS;
use super::slots::{Found, RECORDS};

/// The kinds for a high nibble, then each high nibble for a low one.
const PLACES: usize = KINDS + 16;

/// The number of values of [`Choice::depth`].
const DEPTHS: usize = 32;

const BIAS_RATE: i16 = 30;
const COLUMN_RATE: i16 = 80;
const MATCH_RATE: i16 = 120;

#[derive(Clone, Copy)]
pub(super) struct Weights {
    by_record: [[[Row; RECORDS]; CONTEXTS]; 2],
    by_depth: [[[Row; CONTEXTS]; DEPTHS]; 2],
    by_place: [[Row; CONTEXTS]; PLACES],
    bias: [Row; PLACES],
    column_bias: [[Row; 4]; COLUMNS],
    match_odds: [[Row; TRUSTS]; 2],
}

/// Which weights a nibble uses.
pub(super) struct Choice<L> {
    /// 0 for the high nibble and 1 for the low one.
    pub(super) half: usize,
    pub(super) stage: usize,
    pub(super) kind: usize,
    pub(super) column: usize,
    pub(super) trust: usize,
    /// The path of the nibble that the match model expects, or zeros.
    pub(super) expected: L,
    pub(super) found: [Found<L>; CONTEXTS],
}

impl<L> Choice<L> {
    /// Which of the longer contexts are known.
    #[inline(always)]
    fn depth(&self) -> usize {
        let known = |context: usize| usize::from(self.found[context].record > 0);
        let orders = known(1) + known(2) + known(3);
        8 * orders + 4 * (self.found[5].record & 1) + 2 * known(5) + known(4)
    }

    #[inline(always)]
    fn place(&self) -> usize {
        if self.half == 0 { 16 + self.kind } else { self.stage - 1 }
    }

    /// Line breaks and spaces have column biases of their own.
    #[inline(always)]
    fn column_group(&self) -> usize {
        if self.stage < 4 { self.stage } else { 2 }
    }
}

impl Weights {
    /// A `static`, so that it is copied from where it lies and never by way of the stack.
    pub(super) fn untrained() -> &'static Self {
        const ZERO: Row = Row([0; 16]);
        static UNTRAINED: Weights = {
            let mut match_odds = [ZERO; TRUSTS];
            let mut trust = 0;
            while trust < TRUSTS {
                match_odds[trust] = Row([500 * (1 + trust as i16 / 5); 16]);
                trust += 1;
            }
            Weights {
                by_record: [[[Row([4500; 16]); RECORDS]; CONTEXTS]; 2],
                by_depth: [[[ZERO; CONTEXTS]; DEPTHS]; 2],
                by_place: [[ZERO; CONTEXTS]; PLACES],
                bias: [ZERO; PLACES],
                column_bias: [[ZERO; 4]; COLUMNS],
                match_odds: [match_odds; 2],
            }
        };
        &UNTRAINED
    }

    #[inline(always)]
    pub(super) fn pick<L: Lanes>(&mut self, choice: &Choice<L>) -> Picked<'_> {
        let (half, place) = (choice.half, choice.place());
        Picked {
            by_record: &mut self.by_record[half],
            by_depth: &mut self.by_depth[half][choice.depth()],
            by_place: &mut self.by_place[place],
            bias: &mut self.bias[place],
            column_bias: &mut self.column_bias[choice.column][choice.column_group()],
            match_odds: &mut self.match_odds[half][choice.trust],
        }
    }
}

/// The weights of one nibble.
pub(super) struct Picked<'a> {
    by_record: &'a mut [[Row; RECORDS]; CONTEXTS],
    by_depth: &'a mut [Row; CONTEXTS],
    by_place: &'a mut [Row; CONTEXTS],
    bias: &'a mut Row,
    column_bias: &'a mut Row,
    match_odds: &'a mut Row,
}

impl Picked<'_> {
    /// Each node's chance of a 1, less a half, in units of 2^-15.
    #[inline(always)]
    pub(super) fn predict<L: Lanes>(&self, token: L::Token, choice: &Choice<L>) -> L {
        let load = |row| L::load(token, row);
        let matched = load(self.match_odds).signed(choice.expected);
        let mut odds = load(self.bias).add(load(self.column_bias)).add(matched);
        each_context!(|context| {
            let found = &choice.found[context];
            let weight = load(&self.by_depth[context])
                .add(load(&self.by_place[context]))
                .add(load(&self.by_record[context][found.record % RECORDS]));
            odds = odds.add(weight.scale(found.nodes));
        });
        lean(token, odds)
    }

    #[inline(always)]
    pub(super) fn train_biases<L: Lanes>(&mut self, token: L::Token, choice: &Choice<L>, error: L) {
        let step = |rate| error.scale(L::splat(token, rate));
        nudge(token, self.bias, step(BIAS_RATE));
        nudge(token, self.column_bias, step(COLUMN_RATE));
        nudge(token, self.match_odds, step(MATCH_RATE).signed(choice.expected));
    }

    /// `step` is the error times the learning rate.
    #[inline(always)]
    pub(super) fn train_weights<L: Lanes>(&mut self, token: L::Token, choice: &Choice<L>, step: L) {
        each_context!(|context| {
            let found = &choice.found[context];
            let step = step.scale(found.nodes);
            nudge(token, &mut self.by_depth[context], step);
            nudge(token, &mut self.by_place[context], step);
            nudge(token, &mut self.by_record[context][found.record % RECORDS], step);
        });
    }
}

#[inline(always)]
fn nudge<L: Lanes>(token: L::Token, row: &mut Row, step: L) {
    *row = L::load(token, row).add(step).row();
}

/// The logistic curve less a half, from -16,383 to 16,383.
#[inline(always)]
pub(super) fn lean<L: Lanes>(token: L::Token, odds: L) -> L {
    let splat = |value| L::splat(token, value);
    // Three terms of e^(-x/16), squared four times, make t = e^-x.
    let size = odds.max(splat(-i16::MAX)).abs();
    let root = splat(i16::MAX).sub(size).add(size.scale(size).scale(splat(1 << 14)));
    let square = |value: L| value.scale(value);
    let t = square(square(square(square(root))));
    // The less likely bit has the chance t / (1 + t), which is near t - t^2 (0.82 - 0.32 t).
    let tail = t.sub(square(t).scale(splat(26_870).sub(t.scale(splat(10_486)))));
    splat(1 << 14).sub(tail.max(splat(1))).signed(odds)
}
