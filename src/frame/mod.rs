//! The frame format's two machines, for callers who bring their own buffers and I/O.
//!
//! Most programs want an adapter such as `write::Encoder` instead.

mod decoder;
mod encoder;
pub(crate) mod format;
#[cfg(test)]
mod golden_tests;
pub(crate) mod oneshot;
pub(crate) mod parse;
mod step;
mod traffic;
mod unit;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use parse::inspector::{BlockKind, Inspector, Record, RecordKind};
