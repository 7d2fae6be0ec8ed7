//! Random access to a packed file, and recovery of a damaged one. It needs the `std` feature.
//!
//! Both work on restart units: stretches of content, 1 MiB long for `huffman`, that decode
//! without anything before them.

mod decoder;
mod layout;
mod recovery;
mod source;
mod unit;

pub use decoder::Decoder;
pub use recovery::{Loss, Piece, Recovery};
