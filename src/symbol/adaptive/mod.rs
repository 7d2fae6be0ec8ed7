//! Huffman codes that learn as they go.

mod coder;
mod fgk;
mod tree;
mod vitter;

pub use coder::AdaptiveHuffman;
pub use tree::{Move, Node, NodeKind};
