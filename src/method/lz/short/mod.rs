//! The layout of short blocks: one bit stream, with no tables in it.
//!
//! A message of a hundred bytes cannot pay for the heads of five streams. Here each side keeps
//! Huffman codes, and rebuilds them from the symbols that have passed.
//! `docs/format/lz-short.md` has the layout.

mod bits;
mod code;
mod codes;
mod decoder;
mod effort;
mod encoder;
mod fields;
mod index;
mod parser;
mod prior;
mod recent;
mod search;
#[cfg(test)]
mod tests;

pub(super) use code::{MAX_TOTAL, Weights};
pub(super) use codes::INCREMENT;
pub(super) use decoder::Decoder;
pub(super) use encoder::Encoder;
pub(super) use fields::{CLASSES, CODES, Classes, PIECE_LEN};
pub(super) use index::Index;
pub(super) use prior::{BUILT_IN, Prior};
