//! Prefix codes: one table, one decoder, and a builder for each way to choose the codewords.

mod code;
mod decoder;
mod huffman;
pub(crate) mod lengths;
mod packing;
mod ranked;
mod runs;
mod shannon;
mod slmn;

pub use code::PrefixCode;
pub(crate) use code::by_falling_weight;
pub use decoder::PrefixDecoder;
pub use slmn::Averaging;
