//! One file a race.

#[cfg(feature = "huffman")]
mod huffman;

use crate::harness::Set;

/// A name, and the function that prints the race's tables for a set.
pub type Race = (&'static str, fn(&Set) -> anyhow::Result<()>);

pub const ALL: &[Race] = &[
    #[cfg(feature = "huffman")]
    ("huffman", huffman::run),
];
