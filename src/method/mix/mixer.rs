//! Weighs the contexts' log-odds into one chance for each node.
//!
//! A context's weight is the sum of three, each picked by a different view of the situation.
//! They learn as one weight, so this costs far less than three mixers and a second layer.
//!
//! Log-odds are in units of 2^-12 in a slot and 2^-11 once mixed, and weights in units of 2^-14.

use super::context::{COLUMNS, CONTEXTS, Context, KINDS};
use super::matcher::TRUSTS;
use super::slots::{Found, RECORDS};
use super::vector::{I16x16, Row};

/// Each high nibble for a low one, then the kinds for a high one.
const SITES: usize = KINDS + 16;

/// The number of values of [`Selector::depth`].
const DEPTHS: usize = 32;

const BIAS_RATE: i16 = 30;
const COLUMN_RATE: i16 = 80;
const MATCH_RATE: i16 = 120;

#[derive(Clone, Copy)]
pub(super) struct Weights {
    by_record: [[[Row; RECORDS]; CONTEXTS]; 2],
    by_depth: [[[Row; CONTEXTS]; DEPTHS]; 2],
    by_site: [[Row; CONTEXTS]; SITES],
    bias: [Row; SITES],
    column_bias: [[Row; 4]; COLUMNS],
    match_odds: [[Row; TRUSTS]; 2],
}

/// Which weights a nibble uses.
pub(super) struct Selector<V> {
    /// 0 for the high nibble and 1 for the low one.
    half: usize,
    /// Which of the longer contexts are known.
    depth: usize,
    site: usize,
    column: usize,
    /// Line breaks and spaces have column biases of their own.
    column_group: usize,
    trust: usize,
    /// The path of the nibble that the match model expects, or zeros.
    expected: V,
    pub(super) found: [Found<V>; CONTEXTS],
}

impl<V> Selector<V> {
    #[inline(always)]
    pub(super) fn new(
        stage: usize,
        context: &Context,
        trust: usize,
        expected: V,
        found: [Found<V>; CONTEXTS],
    ) -> Self {
        let known = |context: usize| usize::from(found[context].record > 0);
        let orders = known(1) + known(2) + known(3);
        Self {
            half: usize::from(stage > 0),
            depth: 8 * orders + 4 * (found[5].record & 1) + 2 * known(5) + known(4),
            site: if stage == 0 { 16 + context.kind() } else { stage - 1 },
            column: context.column(),
            column_group: if stage < 4 { stage } else { 2 },
            trust,
            expected,
            found,
        }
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
                by_site: [[ZERO; CONTEXTS]; SITES],
                bias: [ZERO; SITES],
                column_bias: [[ZERO; 4]; COLUMNS],
                match_odds: [match_odds; 2],
            }
        };
        &UNTRAINED
    }

    #[inline(always)]
    pub(super) fn pick<V: I16x16>(&mut self, selector: &Selector<V>) -> WeightSet<'_> {
        let (half, site) = (selector.half, selector.site);
        WeightSet {
            by_record: &mut self.by_record[half],
            by_depth: &mut self.by_depth[half][selector.depth],
            by_site: &mut self.by_site[site],
            bias: &mut self.bias[site],
            column_bias: &mut self.column_bias[selector.column][selector.column_group],
            match_odds: &mut self.match_odds[half][selector.trust],
        }
    }
}

/// The weights of one nibble.
pub(super) struct WeightSet<'a> {
    by_record: &'a mut [[Row; RECORDS]; CONTEXTS],
    by_depth: &'a mut [Row; CONTEXTS],
    by_site: &'a mut [Row; CONTEXTS],
    bias: &'a mut Row,
    column_bias: &'a mut Row,
    match_odds: &'a mut Row,
}

impl WeightSet<'_> {
    /// Each node's chance of a 1, less a half, in units of 2^-15.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn predict<V: I16x16>(&self, token: V::Token, selector: &Selector<V>) -> V {
        let load = |row| V::load(token, row);
        let matched = load(self.match_odds).signed(selector.expected);
        let mut odds = load(self.bias).add(load(self.column_bias)).add(matched);
        each_context!(|context| {
            let found = &selector.found[context];
            let weight = load(&self.by_depth[context])
                .add(load(&self.by_site[context]))
                .add(load(&self.by_record[context][found.record % RECORDS]));
            odds = odds.add(weight.scale(found.nodes));
        });
        squash(token, odds)
    }

    #[inline(always)]
    pub(super) fn train_biases<V: I16x16>(
        &mut self,
        token: V::Token,
        selector: &Selector<V>,
        error: V,
    ) {
        let step = |rate| error.scale(V::splat(token, rate));
        nudge(token, self.bias, step(BIAS_RATE));
        nudge(token, self.column_bias, step(COLUMN_RATE));
        nudge(token, self.match_odds, step(MATCH_RATE).signed(selector.expected));
    }

    /// `step` is the error times the learning rate.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn train_weights<V: I16x16>(
        &mut self,
        token: V::Token,
        selector: &Selector<V>,
        step: V,
    ) {
        each_context!(|context| {
            let found = &selector.found[context];
            let step = step.scale(found.nodes);
            nudge(token, &mut self.by_depth[context], step);
            nudge(token, &mut self.by_site[context], step);
            nudge(token, &mut self.by_record[context][found.record % RECORDS], step);
        });
    }
}

#[inline(always)]
fn nudge<V: I16x16>(token: V::Token, row: &mut Row, step: V) {
    *row = V::load(token, row).add(step).row();
}

/// The logistic curve less a half, from -16,383 to 16,383.
#[inline(always)]
pub(super) fn squash<V: I16x16>(token: V::Token, odds: V) -> V {
    let splat = |value| V::splat(token, value);
    // Three terms of e^(-x/16), squared four times, make t = e^-x.
    let size = odds.max(splat(-i16::MAX)).abs();
    let root = splat(i16::MAX).sub(size).add(size.scale(size).scale(splat(1 << 14)));
    let square = |value: V| value.scale(value);
    let t = square(square(square(square(root))));
    // The less likely bit has the chance t / (1 + t), which is near t - t^2 (0.82 - 0.32 t).
    let tail = t.sub(square(t).scale(splat(26_870).sub(t.scale(splat(10_486)))));
    splat(1 << 14).sub(tail.max(splat(1))).signed(odds)
}
