//! Runs the library's coders, and a gzip decoder, from an input to an output.

mod copy;
mod gzip;
pub mod padding;
pub mod threads;
mod transfer;
mod unpacker;
mod write_behind;

pub use copy::{BUFFER_LEN, copy};
pub use transfer::{Sizes, buffered, encode};
pub use unpacker::Unpacker;
