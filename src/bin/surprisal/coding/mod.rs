//! Runs the library's coders, and a gzip decoder, from an input to an output.

mod gzip;
pub mod padding;
pub mod threads;
mod transfer;
mod unpacker;
mod write_behind;

pub use transfer::{BUFFER_LEN, Sizes, buffered, copy, encode};
pub use unpacker::Unpacker;
