//! Streaming compression in pure Rust, for files, sockets, small messages and arrays of numbers.
//!
//! ## Where to start
//!
//! Most programs want [`Method::Auto`], and one of the first three rows.
//!
//! | You have | Use |
//! |---|---|
//! | Content in memory | [`compress`] and [`decompress`] |
//! | A file or a socket | The `Encoder` and `Decoder` of [`read`](read/index.html), [`bufread`](bufread/index.html) or [`write`](write/index.html) |
//! | The same in async code | Those of [`tokio`](tokio/index.html) or [`futures`](futures/index.html), or [`codec`](codec/index.html) for whole messages |
//! | A choice to make | [`Options::level`], [`Method`] and the other [`Options`] |
//! | Input from a stranger | [`Limits`] |
//! | Short messages or datagrams | A [`Codebook`], and [`packet`] |
//! | A large file to read in part, or a damaged one | [`seek`](seek/index.html) |
//! | Readers that only know ZIP or gzip | [`zip`], [`deflate`] |
//! | gzip, zstd, brotli or xz to take in or send out | [`bridge`](bridge/index.html) |
//! | Buffers and I/O of your own | The [`Machine`]s in [`frame`] |
//! | A codec of your own to build | [`symbol`], [`stats`] |
//!
#![doc = include_str!("../README.md")]
//!
//! <style>.repository-only { display: none }</style>
#![no_std]
#![deny(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]
// Every public item is a promise, so what can grow must say so, and what can fail must say how.
#![warn(
    clippy::exhaustive_enums,
    clippy::exhaustive_structs,
    clippy::missing_errors_doc,
    clippy::missing_panics_doc,
    clippy::must_use_candidate,
    clippy::return_self_not_must_use,
    unnameable_types
)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
#[cfg(feature = "compression-codecs")]
pub mod bridge;
mod codebook;
mod cpu;
pub mod deflate;
mod entropy;
mod error;
pub mod frame;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "std")]
mod io;
mod limits;
mod machine;
mod matching;
mod method;
mod options;
pub mod packet;
mod partition;
#[cfg(feature = "std")]
pub mod seek;
mod select;
pub mod stats;
pub mod symbol;
#[cfg(test)]
mod test_data;
mod transform;
mod workers;
pub mod zip;

pub use codebook::Codebook;
pub use error::Error;
pub use frame::oneshot::{
    compress, compress_bound, compress_into, decompress, decompress_into, decompress_into_with,
    decompress_with,
};
#[cfg(feature = "std")]
pub use io::blocking::{bufread, read, write};
#[cfg(feature = "tokio-util")]
pub use io::codec;
#[cfg(feature = "futures-io")]
pub use io::futures;
#[cfg(feature = "tokio")]
pub use io::tokio;
pub use limits::Limits;
pub use machine::{Machine, Op, Progress, Status};
pub use method::mix::surprisals;
pub use method::{Method, NumberType};
pub use options::{Checksum, Options};
pub use partition::Partition;
pub use transform::Transform;

/// Compiles the manual's snippets.
#[cfg(doctest)]
#[doc = include_str!("../docs/messages.md")]
#[doc = include_str!("../docs/methods.md")]
#[doc = include_str!("../docs/robustness.md")]
#[doc = include_str!("../docs/scale.md")]
#[doc = include_str!("../docs/streams.md")]
#[doc = include_str!("../docs/zip.md")]
mod manual {}
