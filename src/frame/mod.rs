//! The frame format's two machines, for callers who bring their own buffers and I/O.
//!
//! Most programs want an adapter such as [`write::Encoder`](crate::write::Encoder) instead. A
//! [`Decoder`] built here carries the less common settings into any adapter's `with_machine`.

mod block_head;
mod check;
mod decoder;
mod encoder;
mod header;
mod inspector;
mod outbox;
mod part;
mod scanner;
mod transformed;
mod unit_decoder;
mod unit_encoder;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use inspector::{BlockKind, Inspector, Record, RecordKind};

pub(crate) use block_head::final_content_len;
