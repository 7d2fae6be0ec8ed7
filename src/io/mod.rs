//! Everything that runs a [`Machine`](crate::Machine) against a reader or a writer. The crate's
//! root re-exports the public modules.
//!
//! | Module | Job |
//! |---|---|
//! | `pump` | The one read loop and the one write loop |
//! | `adapter` | The constructors and accessors that every adapter has |
//! | `blocking` | The adapters for `std::io` |
//! | `polled` | The async adapters, written once |
//! | `tokio`, `futures` | Those adapters under each runtime's traits |
//! | `codec` | Whole messages and packets, for tokio-util |

mod adapter;
pub(crate) mod blocking;
#[cfg(feature = "tokio-util")]
pub mod codec;
#[cfg(feature = "futures-io")]
pub mod futures;
#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod polled;
pub(crate) mod pump;
#[cfg(feature = "tokio")]
pub mod tokio;
