//! The frame format's two machines, for callers who bring their own buffers and I/O.
//!
//! Most programs want an adapter such as `write::Encoder` instead. A
//! [`Decoder`] built here carries the less common settings into any adapter's `with_machine`.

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
