//! Choosing by estimate: samples of a block, one cost model, the choice of a transform, and the
//! signs that `auto` goes by.
//!
//! All of it is in integers, so that every processor chooses alike.

mod cost;
mod kind;
mod rate;
mod repeats;
mod sample;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use cost::{Pricing, distinct, order_0_len, prefix_code_bits, sampled_order_0_len};
pub(crate) use kind::Kind;
pub(crate) use rate::Rate;
pub(crate) use repeats::Repeats;
pub(crate) use sample::{PERIOD, sample};
