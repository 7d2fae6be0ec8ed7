//! Adapters for tokio's I/O traits. They need the `tokio` feature, and no particular runtime.
//!
//! By default coding happens inside the poll, and the task yields after about half a megabyte or
//! one block. That is well under a millisecond with `huffman`. For bulk data with a slow method, set
//! [`threads`](crate::Options::threads) or [`background`](crate::Options::background), on a
//! decoder too. Workers then do the coding, and no call blocks.

pub mod bufread;
mod glue;
pub mod write;

pub(crate) use glue::Polled;
