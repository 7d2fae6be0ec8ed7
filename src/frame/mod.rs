//! The frame format's two machines, for callers who bring their own buffers and I/O.
//!
//! Most programs want an adapter such as `write::Encoder` instead. A
//! [`Decoder`] built here carries the less common settings into any adapter's `with_machine`.

mod block_head;
mod check;
mod content;
mod crew;
mod decode_job;
mod decoder;
mod encode_job;
mod encoder;
mod fields;
mod framer;
#[cfg(test)]
mod golden_tests;
mod header;
pub(crate) mod index;
mod inspector;
#[cfg(feature = "std")]
pub(crate) mod landmarks;
mod outbox;
mod part;
mod scanner;
mod transformed;
mod unit_decoder;
mod unit_encoder;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use inspector::{BlockKind, Inspector, Record, RecordKind};
