//! One file or folder for each subcommand, with its arguments and its `run`.

pub mod bench;
pub mod completions;
pub mod explain;
pub mod inspect;
pub mod pack;
pub mod test;
pub mod train;
pub mod unpack;
pub mod zip;
