//! What the arithmetic coder asks of a model, and three models.

use super::fenwick::Fenwick;
use crate::error::Error;
use crate::symbol::alphabet;
use alloc::vec::Vec;
use core::ops::Range;

/// The largest [`Model::total`] that the arithmetic coder takes.
pub const MAX_TOTAL: u32 = 1 << 29;

/// The coder's rounding costs about 0.0007 bits a symbol at this total, and in proportion above.
const PRECISE_TOTAL: u32 = 1 << 20;

/// The probabilities of the next symbol, as spans side by side in `0..total`.
///
/// A symbol costs about log2(total / the width of its span) bits. The coder checks each answer,
/// so a model that breaks these rules gets an error. `examples/own_model.rs` has a whole model.
pub trait Model {
    /// The sum of the spans' widths, from 1 to [`MAX_TOTAL`]. Up to 2^20, the coder's rounding
    /// costs under 0.002 bits a symbol.
    fn total(&self) -> u32;

    /// The span of `symbol`, or `None` if it cannot come next. Only encoding needs this.
    fn span(&self, symbol: usize) -> Option<Range<u32>>;

    /// The symbol whose span holds `target`, which is under the total, and that span. Only
    /// decoding needs this.
    fn find(&self, target: u32) -> (usize, Range<u32>);

    /// Learns that `symbol` came next. The encoder and the decoder both call it.
    fn update(&mut self, symbol: usize) {
        let _ = symbol;
    }
}

/// Probabilities that never change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StaticModel {
    /// Where each symbol's span starts, and then the total.
    bounds: Vec<u32>,
}

impl StaticModel {
    /// Takes one weight a symbol. A symbol of weight zero cannot be coded.
    ///
    /// Weights that add up to more than 2^20, or four times their number if that is more, are
    /// scaled to exactly that total, and none falls to zero.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if there are no weights, if all are zero, or if their sum does
    /// not fit a `u64`.
    pub fn new(weights: &[u64]) -> Result<Self, Error> {
        let counts = scale(weights, usual_limit(weights.len()))?;
        let ends = counts.into_iter().scan(0, |end, count| {
            *end += count;
            Some(*end)
        });
        Ok(Self { bounds: [0].into_iter().chain(ends).collect() })
    }
}

impl Model for StaticModel {
    #[inline]
    fn total(&self) -> u32 {
        self.bounds[self.bounds.len() - 1]
    }

    #[inline]
    fn span(&self, symbol: usize) -> Option<Range<u32>> {
        let &[start, end] = self.bounds.get(symbol..)?.first_chunk()?;
        (start < end).then_some(start..end)
    }

    #[inline]
    fn find(&self, target: u32) -> (usize, Range<u32>) {
        let symbol = self.bounds[1..self.bounds.len() - 1].partition_point(|&end| end <= target);
        (symbol, self.bounds[symbol]..self.bounds[symbol + 1])
    }
}

/// Counts that grow by one with each symbol, in a Fenwick tree.
///
/// When the total reaches a limit, every count is halved, rounding up. The limit is 2^20, or four
/// times the alphabet's size if that is more.
#[derive(Clone, Debug)]
pub struct AdaptiveModel {
    counts: Fenwick,
    limit: u32,
}

impl AdaptiveModel {
    /// Starts each of `alphabet_len` symbols at a count of 1.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the alphabet is empty or has over 2^28 symbols.
    pub fn new(alphabet_len: usize) -> Result<Self, Error> {
        alphabet::check_len(alphabet_len)?;
        let counts = Fenwick::new(alloc::vec![1; alphabet_len]);
        Ok(Self { counts, limit: usual_limit(alphabet_len) })
    }

    /// Starts from `weights`, which are scaled as by [`StaticModel::new`].
    ///
    /// # Errors
    ///
    /// As for [`StaticModel::new`].
    pub fn from_weights(weights: &[u64]) -> Result<Self, Error> {
        let limit = usual_limit(weights.len());
        let mut model = Self { counts: Fenwick::new(scale(weights, limit)?), limit };
        model.keep_under_limit();
        Ok(model)
    }

    /// Sets the total at which the counts are halved. A lower limit forgets sooner.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless `limit` is from twice the alphabet's size to
    /// [`MAX_TOTAL`].
    pub fn limit(mut self, limit: u32) -> Result<Self, Error> {
        let least = 2 * self.counts.len() as u32;
        if !(least..=MAX_TOTAL).contains(&limit) {
            return Err(Error::invalid(format_args!(
                "a limit of {limit} does not suit this model: choose from {least} to {MAX_TOTAL}"
            )));
        }
        self.limit = limit;
        self.keep_under_limit();
        Ok(self)
    }

    /// Sets every count back to 1.
    pub(crate) fn reset(&mut self) {
        self.counts.set_all_to_one();
    }

    #[inline]
    fn keep_under_limit(&mut self) {
        while self.counts.total() >= self.limit {
            self.counts.change_all(|count| count.div_ceil(2));
        }
    }
}

impl Model for AdaptiveModel {
    #[inline]
    fn total(&self) -> u32 {
        self.counts.total()
    }

    #[inline]
    fn span(&self, symbol: usize) -> Option<Range<u32>> {
        self.counts.span(symbol)
    }

    #[inline]
    fn find(&self, target: u32) -> (usize, Range<u32>) {
        self.counts.find(target)
    }

    #[inline]
    fn update(&mut self, symbol: usize) {
        self.counts.increment(symbol);
        self.keep_under_limit();
    }
}

/// An order-1 Markov model: an [`AdaptiveModel`] for each symbol that can come before.
///
/// A message starts as if symbol 0 came before it. Each of the models is made when it is first
/// needed, and takes 8 to 12 bytes for each symbol of the alphabet.
#[derive(Clone, Debug)]
pub struct MarkovModel {
    start: AdaptiveModel,
    models: Vec<AdaptiveModel>,
    /// For each symbol, where in `models` the one that follows it is, once there is one.
    model_after: Vec<Option<u32>>,
    current: usize,
}

impl MarkovModel {
    /// Starts every pair of `alphabet_len` symbols at a count of 1.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the alphabet is empty or has over 2^28 symbols.
    pub fn new(alphabet_len: usize) -> Result<Self, Error> {
        AdaptiveModel::new(alphabet_len).map(Self::from)
    }
}

impl From<AdaptiveModel> for MarkovModel {
    /// Starts each context as a copy of `start`, with its counts and its limit.
    fn from(start: AdaptiveModel) -> Self {
        let mut model_after = alloc::vec![None; start.counts.len()];
        model_after[0] = Some(0);
        Self { models: alloc::vec![start.clone()], start, model_after, current: 0 }
    }
}

impl Model for MarkovModel {
    #[inline]
    fn total(&self) -> u32 {
        self.models[self.current].total()
    }

    #[inline]
    fn span(&self, symbol: usize) -> Option<Range<u32>> {
        self.models[self.current].span(symbol)
    }

    #[inline]
    fn find(&self, target: u32) -> (usize, Range<u32>) {
        self.models[self.current].find(target)
    }

    fn update(&mut self, symbol: usize) {
        let Some(next) = self.model_after.get_mut(symbol) else { return };
        self.models[self.current].update(symbol);
        self.current = *next.get_or_insert_with(|| {
            self.models.push(self.start.clone());
            self.models.len() as u32 - 1
        }) as usize;
    }
}

fn usual_limit(alphabet_len: usize) -> u32 {
    alphabet_len.saturating_mul(4).clamp(PRECISE_TOTAL as usize, MAX_TOTAL as usize) as u32
}

/// `weights` if they add up to `limit` or less, or else counts that add up to exactly `limit`.
fn scale(weights: &[u64], limit: u32) -> Result<Vec<u32>, Error> {
    let total = alphabet::total_weight(weights)?;
    if total <= limit.into() {
        return Ok(weights.iter().map(|&weight| weight as u32).collect());
    }
    // Each symbol that occurs gets 1. Rounding the running sums shares out the rest exactly.
    let spare = u128::from(limit) - weights.iter().filter(|&&weight| weight > 0).count() as u128;
    let (mut sum, mut shared) = (0, 0);
    let count = |&weight: &u64| {
        sum += u128::from(weight);
        let before = core::mem::replace(&mut shared, (sum * spare / u128::from(total)) as u32);
        shared - before + u32::from(weight > 0)
    };
    Ok(weights.iter().map(count).collect())
}
