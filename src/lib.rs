//! Streaming entropy coders.
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
mod cpu;
mod error;
mod machine;
mod method;
pub mod stats;
mod symbol;
#[cfg(test)]
mod test_data;

pub use error::Error;
pub use machine::{Machine, Op, Progress, Status};
pub use method::Method;
