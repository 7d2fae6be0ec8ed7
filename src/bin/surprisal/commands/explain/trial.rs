//! Runs every method on an input, or on a sample that stands for it.

use crate::measure::choice::Choices;
use crate::measure::recipe::Recipe;
use crate::measure::sample::Sample;
use crate::measure::speed::round_trip;
use anyhow::Result;
use rayon::prelude::*;
use std::time::Duration;
use surprisal::{Method, stats};

/// With this much, the methods are done in less time than it takes to read a gigabyte.
pub const SAMPLE_LEN: usize = 1 << 20;

/// The pieces of a sample on which a slow method is held against its stand-in.
const FEW: usize = 2;

/// On less content than this, setting a coder up takes longer than running it.
const LEAST_TIMED_LEN: u64 = 4096;

/// A slow method is timed on no more than this.
const SLOW_TIMED_LEN: usize = 64 << 10;

/// How long each method is timed each way, at least.
const LEAST_TIME: Duration = Duration::from_millis(3);

pub struct Trial {
    /// Entropy in bits a byte.
    pub order_1: f64,
    /// Each recipe's packed length for the whole input, the smallest first.
    pub sizes: Vec<(Recipe, u64)>,
    /// Each recipe's megabytes a second, packing and unpacking. A short input has none.
    pub speeds: Vec<(Recipe, [f64; 2])>,
    /// What `auto` chooses.
    pub choices: Choices,
    /// What the figures are estimated from, unless they are exact.
    pub basis: Option<String>,
}

impl Trial {
    /// The sizes are those of all the `content`. Only the speeds come from its `sample`.
    pub fn exact(content: &[u8], mut sample: Sample) -> Result<Self> {
        sample.thin(SAMPLE_LEN);
        let recipes = Recipe::worth_trying(Method::ALL, None, None, content);
        let sizes = for_each(&recipes, |recipe| recipe.packed_len(content));
        Self::new(content, &sample, sizes, None)
    }

    pub fn estimated(mut sample: Sample) -> Result<Self> {
        sample.thin(SAMPLE_LEN);
        let all: Vec<_> = sample.pieces().collect();
        let few = typical(&all);
        let recipes = Recipe::worth_trying(Method::ALL, None, None, &sample.bytes);
        // A length on the sample, or for a slow method its ratio to the stand-in's.
        let measured = for_each(&recipes, |recipe| match stand_in(recipe) {
            Some(other) => packed_len(recipe, &few) / packed_len(other, &few),
            None => packed_len(recipe, &all),
        });
        let scale = sample.input_len as f64 / sample.bytes.len() as f64;
        let sizes = measured.iter().map(|&(recipe, value)| {
            let other = measured.iter().find(|&&(other, _)| Some(other) == stand_in(recipe));
            (recipe, (scale * value * other.map_or(1.0, |&(_, len)| len)) as u64)
        });
        Self::new(&sample.bytes, &sample, sizes.collect(), sample.label())
    }

    fn new(
        content: &[u8],
        sample: &Sample,
        mut sizes: Vec<(Recipe, u64)>,
        basis: Option<String>,
    ) -> Result<Self> {
        // A row with `-t auto` follows its method's plain one, and stays only if it is smaller.
        sizes.dedup_by(|(recipe, size), (plain, plain_size)| {
            (recipe.method, recipe.level) == (plain.method, plain.level) && size >= plain_size
        });
        sizes.sort_by_key(|&(recipe, size)| (size, recipe != Recipe::DEFAULT));
        let recipes: Vec<_> = sizes.iter().map(|&(recipe, _)| recipe).collect();
        Ok(Self {
            order_1: stats::conditional_entropy(&stats::pair_histogram(content)),
            speeds: speeds(&recipes, sample)?,
            choices: Choices::of(&surprisal::compress(content, Recipe::DEFAULT.options()))?,
            sizes,
            basis,
        })
    }

    pub fn size_of(&self, recipe: Recipe) -> Option<u64> {
        self.sizes.iter().find(|&&(each, _)| each == recipe).map(|&(_, size)| size)
    }
}

fn speeds(recipes: &[Recipe], sample: &Sample) -> Result<Vec<(Recipe, [f64; 2])>> {
    if sample.input_len < LEAST_TIMED_LEN {
        return Ok(Vec::new());
    }
    let timed = for_each(recipes, |recipe| {
        let most = if stand_in(recipe).is_some() { SLOW_TIMED_LEN } else { SAMPLE_LEN };
        let content = &sample.bytes[..sample.bytes.len().min(most)];
        round_trip(content, &recipe.options(), LEAST_TIME).map(|trip| trip.speeds)
    });
    timed.into_iter().map(|(recipe, speeds)| Ok((recipe, speeds?))).collect()
}

/// Measures on every core. The results are in the order of the `recipes`.
fn for_each<T: Send>(recipes: &[Recipe], measure: impl Fn(Recipe) -> T + Sync) -> Vec<(Recipe, T)> {
    let mut queue: Vec<_> = recipes.iter().copied().enumerate().collect();
    // The long jobs start first, so that the cores finish together.
    queue.sort_by_key(|(_, recipe)| (recipe.method != Method::Mix, recipe.method != Method::Bwt));
    let run = |(row, recipe)| (row, (recipe, measure(recipe)));
    let mut rows: Vec<_> = queue.into_iter().par_bridge().map(run).collect();
    rows.sort_by_key(|&(row, _)| row);
    rows.into_iter().map(|(_, result)| result).collect()
}

/// For a method too slow for the whole sample, a faster one whose sizes rise and fall with its own.
fn stand_in(recipe: Recipe) -> Option<Recipe> {
    let method = match recipe.method {
        Method::Mix => Method::Bwt,
        Method::ArithmeticClassic => Method::Arithmetic,
        Method::Vitter | Method::Fgk => Method::Huffman,
        _ => return None,
    };
    Some(Recipe { method, ..recipe })
}

/// A few pieces, evenly spaced from those that pack well to those that do not.
fn typical<'a>(pieces: &[&'a [u8]]) -> [&'a [u8]; FEW] {
    let fastest = Recipe::of(Method::Huffman);
    let mut ranked = pieces.to_vec();
    ranked.sort_by_cached_key(|piece| fastest.packed_len(piece));
    std::array::from_fn(|part| ranked[(2 * part + 1) * ranked.len() / (2 * FEW)])
}

fn packed_len(recipe: Recipe, pieces: &[&[u8]]) -> f64 {
    let len = match recipe.method {
        // These keep unlike contexts apart themselves, and need all the content that they can get.
        Method::Auto | Method::Lz | Method::Mix | Method::Bwt => {
            recipe.packed_len(&pieces.concat())
        }
        // Joined, pieces from far apart would share a table, as they never do in the input.
        _ => pieces.iter().map(|piece| recipe.packed_len(piece)).sum(),
    };
    len as f64
}
