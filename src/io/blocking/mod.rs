//! The adapters for `std::io`.

pub mod bufread;
pub mod read;
pub mod write;
