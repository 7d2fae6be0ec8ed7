//! The three writers, which move an [`Archive`](super::Archive) into a sink.

pub(super) mod blocking;
mod driver;
#[cfg(feature = "futures-io")]
pub mod futures;
mod shared;
#[cfg(feature = "tokio")]
pub mod tokio;
