//! The groups of flags that several subcommands share.

pub mod given;
pub mod routing;
pub mod settings;
pub mod usage;
pub mod verbosity;
