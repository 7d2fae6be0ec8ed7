//! What a codebook asks of a method: the state that its coders start in, and return to when they forget.

use crate::error::Damage;
use crate::stats::ByteCounts;
use alloc::{sync::Arc, vec::Vec};
use core::any::Any;
use core::panic::RefUnwindSafe;

/// How a method makes and reads the body of a codebook.
pub(crate) struct CodebookFormat {
    /// No sample is empty, and there is at least one.
    pub(crate) train: fn(samples: &[&[u8]]) -> Vec<u8>,
    /// The body is untrusted.
    pub(crate) load: fn(body: &[u8]) -> Result<Preset, Damage>,
}

/// A table or model in its method's own type, built once and shared by all the coders.
#[derive(Clone)]
pub(crate) struct Preset(Arc<dyn Any + Send + Sync + RefUnwindSafe>);

impl Preset {
    pub(super) fn new(state: impl Any + Send + Sync + RefUnwindSafe) -> Self {
        Self(Arc::new(state))
    }

    pub(super) fn state<T: Any + Send + Sync>(&self) -> Arc<T> {
        let state: Arc<dyn Any + Send + Sync> = self.0.clone();
        state.downcast().expect("a preset only goes to the method that made it")
    }
}

pub(super) const LEFT_OVER: Damage = Damage("it has bytes left over");

/// What [`sample_counts`] add up to.
pub(super) const SAMPLE_TOTAL: u32 = 1 << 16;

/// The samples' histogram, scaled so that every byte has a count and so a codeword.
pub(super) fn sample_counts(samples: &[&[u8]]) -> ByteCounts {
    let mut seen = [0u64; 256];
    samples.iter().copied().flatten().for_each(|&byte| seen[usize::from(byte)] += 1);
    let total: u64 = seen.iter().sum();
    let (mut sum, mut shared) = (0, 0);
    seen.map(|count| {
        sum += u128::from(count);
        let before = shared;
        shared = (sum * u128::from(SAMPLE_TOTAL - 256) / u128::from(total)) as u32;
        1 + shared - before
    })
}
