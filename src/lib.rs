//! Streaming entropy coders.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
#[cfg(feature = "std")]
pub mod bufread;
mod cpu;
mod error;
mod machine;
mod method;
#[cfg(feature = "std")]
mod pump;
#[cfg(feature = "std")]
pub mod read;
pub mod stats;
mod symbol;
#[cfg(test)]
mod test_data;
#[cfg(feature = "std")]
pub mod write;

pub use error::Error;
pub use machine::{Machine, Op, Progress, Status};
pub use method::Method;
