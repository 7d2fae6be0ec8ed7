//! Adapters for tokio's I/O traits. They need the `tokio` feature, and no particular runtime.
//!
//! Coding happens inside the poll, at most about a megabyte or one block at a time. That is well
//! under a millisecond with `huffman`; keep bulk data for the slow methods on a blocking thread.

pub mod bufread;
mod glue;
pub mod write;

pub(crate) use glue::Polled;
