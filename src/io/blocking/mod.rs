//! The adapters for `std::io`.

pub mod bufread;
mod glue;
mod input_buffer;
pub mod read;
mod reader;
pub mod write;

pub(crate) use glue::{Blocking, run, write_all_slowly};
