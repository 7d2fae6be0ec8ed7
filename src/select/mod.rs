//! Choosing by estimate: samples of a block, one cost model, and the choice of a transform.
//!
//! All of it is in integers, so that every processor chooses alike.

mod cost;
mod sample;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use cost::{Pricing, distinct, prefix_code_bits};
pub(crate) use sample::sample;
