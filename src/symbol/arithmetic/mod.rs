//! The integer arithmetic coder of Witten, Neal and Cleary, and models for it.

mod coder;
mod fenwick;
mod interval;
mod model;

pub use coder::{ArithmeticDecoder, ArithmeticEncoder};
pub use interval::{Narrowing, Scaling};
pub use model::{AdaptiveModel, MAX_TOTAL, MarkovModel, Model, StaticModel};
