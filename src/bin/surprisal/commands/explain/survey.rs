//! The figures that the summary and the page share, from at most one pass over the input.

use super::advice::{self, Advice};
use super::figure::Figure;
use super::profile::Profile;
use super::trial::{SAMPLE_LEN, Trial};
use crate::files::Input;
use crate::measure::choice::Choice;
use crate::measure::recipe::Recipe;
use crate::measure::sample::Sample;
use crate::ui::units::speed;
use anyhow::Result;
use std::io::Read;
use std::path::Path;
use surprisal::{Method, stats};

/// Every method codes all of an input up to this long.
const WHOLE_LEN: usize = 4 << 20;

/// What is kept of a longer one's start: one window of the `markov` partitioner, which is slow.
const HEAD_LEN: usize = 1 << 20;

/// Under this length, the sizes of whole frames would show their framing and little else.
const TINY_LEN: u64 = 256;

/// A sample may come out at half of its bound.
const SAMPLE_BOUND: u64 = 2 * SAMPLE_LEN as u64;

pub struct Survey {
    /// Escaped already.
    pub name: String,
    pub profile: Profile,
    /// The start of the input: all of it, if the trial is exact.
    pub head: Vec<u8>,
    pub trial: Trial,
    pub advice: Vec<Advice>,
}

impl Survey {
    /// Gives the same sizes as [`Survey::of_stream`]. A long file gives them sooner, since it
    /// need not be read through.
    pub fn of_input(input: &mut Input, path: &Path) -> Result<Self> {
        let Some(len) = input.file_len().filter(|&len| len > WHOLE_LEN as u64) else {
            return Self::of_stream(input.name(), Some(path), input);
        };
        let mut head = vec![0; HEAD_LEN];
        input.read_exact_at(&mut head, 0)?;
        let sample = Sample::skim(input, SAMPLE_BOUND)?;
        let (trial, profile) =
            rayon::join(|| Trial::estimated(sample), || Profile::of_file(input, len));
        Ok(Self::new(input.name(), Some(path), profile?, head, trial?))
    }

    pub fn of_stream(name: String, path: Option<&Path>, input: impl Read) -> Result<Self> {
        let (mut profile, mut head) = (Profile::new(), Vec::new());
        let sample = Sample::scan(input, SAMPLE_BOUND, |piece| {
            profile.add(piece);
            head.extend_from_slice(&piece[..piece.len().min(WHOLE_LEN - head.len())]);
        })?;
        let trial = if head.len() as u64 == profile.len {
            Trial::exact(&head, sample)?
        } else {
            head.truncate(HEAD_LEN);
            Trial::estimated(sample)?
        };
        Ok(Self::new(name, path, profile, head, trial))
    }

    fn new(
        name: String,
        path: Option<&Path>,
        profile: Profile,
        head: Vec<u8>,
        trial: Trial,
    ) -> Self {
        let uses_lz = trial.choices.is_mostly(Choice::Method(Method::Lz));
        let advice = advice::choose(&trial.sizes, profile.len, uses_lz, path);
        Self { name, profile, head, trial, advice }
    }

    pub fn len(&self) -> u64 {
        self.profile.len
    }

    pub fn is_tiny(&self) -> bool {
        self.len() < TINY_LEN
    }

    pub fn distinct(&self) -> u64 {
        self.profile.counts().iter().filter(|&&count| count > 0).count() as u64
    }

    pub fn order_0(&self) -> Figure {
        let entropy = stats::entropy(&self.profile.counts());
        Figure::of_entropy(entropy, self.len(), self.profile.basis().is_some())
    }

    pub fn order_1(&self) -> Figure {
        Figure::of_entropy(self.trial.order_1, self.len(), self.trial.basis.is_some())
    }

    pub fn has_speeds(&self) -> bool {
        !self.trial.speeds.is_empty()
    }

    /// Megabytes a second, packing and unpacking.
    pub fn speeds_of(&self, recipe: Recipe) -> Option<[String; 2]> {
        let (_, speeds) = self.trial.speeds.iter().find(|&&(each, _)| each == recipe)?;
        Some(speeds.map(speed))
    }

    /// One of the trial's packed lengths.
    pub fn size(&self, packed: u64) -> Figure {
        Figure::of_packed(packed, self.len(), self.trial.basis.is_some())
    }
}
