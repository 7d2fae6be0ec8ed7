//! The groups of flags that several subcommands share.

mod codebook;
mod decoding;
mod encoding;
mod given;
mod inputs;
pub mod level;
mod method;
mod routing;
mod threads;
mod tuning;
pub mod usage;
mod verbosity;

pub use decoding::Decoding;
pub use encoding::Encoding;
pub use given::Given;
pub use inputs::Inputs;
pub use level::Level;
pub use method::method_parser;
pub use routing::Routing;
pub use tuning::Tuning;
pub use verbosity::{Quiet, Verbosity};
