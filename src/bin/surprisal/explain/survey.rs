//! The figures that the summary and the page share, from one pass over the input.

use super::advice::{self, Advice};
use super::profile::Profile;
use crate::recipe::Recipe;
use crate::sample::Sample;
use rayon::prelude::*;
use std::io::{self, Read};
use std::path::Path;
use surprisal::{Method, stats};

/// Every method codes all of an input up to this long.
const WHOLE_LEN: usize = 4 << 20;

/// What the methods get of a longer one, so that they take about as long as reading a gigabyte.
const SAMPLE_LEN: usize = 1 << 20;

pub struct Survey {
    /// Escaped already.
    pub name: String,
    /// Of the whole input, like `counts` and `order_0`.
    pub profile: Profile,
    pub counts: [u64; 256],
    /// Entropy in bits a byte.
    pub order_0: f64,
    /// The start of the input: all of it, if the sample is whole.
    pub head: Vec<u8>,
    /// What the remaining figures come from.
    pub sample: Sample,
    pub order_1: f64,
    /// Each recipe's packed length, the smallest first.
    pub sizes: Vec<(Recipe, u64)>,
    pub advice: Vec<Advice>,
}

impl Survey {
    pub fn of(name: String, path: Option<&Path>, input: impl Read) -> io::Result<Self> {
        let (mut profile, mut head) = (Profile::new(), Vec::new());
        let mut sample = Sample::scan(input, WHOLE_LEN as u64, |piece| {
            profile.add(piece);
            head.extend_from_slice(&piece[..piece.len().min(WHOLE_LEN - head.len())]);
        })?;
        if sample.input_len > WHOLE_LEN as u64 {
            sample.thin(SAMPLE_LEN);
        }

        let content = &sample.bytes;
        let recipes = Recipe::worth_trying(Method::ALL, None, content);
        let measure = |recipe: Recipe| (recipe, recipe.packed_len(content));
        let mut sizes: Vec<_> = recipes.into_par_iter().with_max_len(1).map(measure).collect();
        sizes.sort_by_key(|&(_, size)| size);
        let counts = profile.counts();
        Ok(Self {
            name,
            order_0: stats::entropy(&counts),
            order_1: stats::conditional_entropy(&stats::pair_histogram(content)),
            advice: advice::choose(&sizes, content.len() as u64, path),
            profile,
            counts,
            head,
            sample,
            sizes,
        })
    }

    pub fn len(&self) -> u64 {
        self.profile.len
    }

    pub fn distinct(&self) -> u64 {
        self.counts.iter().filter(|&&count| count > 0).count() as u64
    }

    /// The length that `sizes` are to be held against.
    pub fn coded_len(&self) -> u64 {
        self.sample.bytes.len() as u64
    }

    /// The bytes that the coded part would take at `bits` a byte.
    pub fn ideal_len(&self, bits: f64) -> u64 {
        (bits * self.coded_len() as f64 / 8.0).ceil() as u64
    }

    pub fn bits_a_byte(&self, packed: u64) -> f64 {
        8.0 * packed as f64 / self.coded_len() as f64
    }
}
