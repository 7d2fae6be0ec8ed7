//! The three writers, which move an [`Archive`](super::Archive) into a sink.

pub(super) mod blocking;
mod driver;
#[cfg(feature = "futures-io")]
pub mod futures;
mod measure;
mod patch;
#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod polled;
mod shared;
#[cfg(feature = "tokio")]
pub mod tokio;
