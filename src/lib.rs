#![doc = include_str!("../README.md")]
#![no_std]
#![deny(unsafe_code)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "std")]
mod adapter;
mod bits;
#[cfg(feature = "std")]
pub mod bufread;
mod codebook;
#[cfg(feature = "tokio-util")]
pub mod codec;
mod cpu;
pub mod deflate;
mod error;
pub mod frame;
#[cfg(feature = "futures-io")]
pub mod futures;
mod limits;
mod machine;
mod method;
mod oneshot;
mod options;
pub mod packet;
mod partition;
#[cfg(feature = "std")]
mod pump;
#[cfg(feature = "std")]
pub mod read;
#[cfg(feature = "std")]
pub mod seek;
pub mod stats;
pub mod symbol;
#[cfg(test)]
mod test_data;
#[cfg(feature = "tokio")]
pub mod tokio;
mod transform;
#[cfg(feature = "std")]
pub mod write;
pub mod zip;

pub use codebook::Codebook;
pub use error::Error;
pub use limits::Limits;
pub use machine::{Machine, Op, Progress, Status};
pub use method::Method;
pub use method::mix::surprisals;
pub use oneshot::{
    compress, compress_bound, compress_into, decompress, decompress_into, decompress_with,
};
pub use options::{Checksum, Options};
pub use partition::Partition;
pub use transform::Transform;
