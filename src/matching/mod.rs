//! Match finders, for `lz` and DEFLATE. They parse a block into literals and copies of earlier
//! bytes, and leave the coding of those to their caller.
//!
//! There is one file for each strategy, and `levels` says which one a level uses.

mod compare;
mod double;
mod fast;
mod finder;
mod levels;
mod rows;
mod sequence;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use finder::MatchFinder;
pub(crate) use levels::{DEFLATE_LEVELS, LZ_LEVELS};
pub(crate) use sequence::{Reach, Sequence};
