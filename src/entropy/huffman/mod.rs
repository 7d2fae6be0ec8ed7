//! Static Huffman coding: a code for each block, in one of two layouts.

mod code;
mod current;
mod decoder;
mod encoder;
#[allow(unsafe_code, reason = "vectors go to and from places that depend on the data")]
mod kernels;
mod pivot;
mod serial;
mod shape;
mod tree;

pub(crate) use code::Code;
pub(crate) use decoder::{Decoder, TableDecoder};
pub(crate) use encoder::{Choice, Encoder, TableEncoder, Workspace};
pub(crate) use pivot::Scratch;

/// The length of a block that stays in the level-2 cache while it is coded.
pub(crate) const BLOCK_LEN: usize = 128 << 10;

/// The longest codeword. Depth costs the pivot layout nothing but a few tiny nodes, and at this
/// one a default block seldom needs the slower, length-limiting construction.
const MAX_LEN: usize = 20;

/// Shorter blocks are one bit stream: the padding of each node's bitmap would cost them too much.
const PIVOT_FROM: usize = 2048;

#[cfg(test)]
mod tests;
