//! Finds the headers, blocks and markers of a stream, and checks all that needs no decoding.

pub(super) mod grammar;
pub(super) mod inspector;
pub(super) mod scanner;
#[cfg(feature = "std")]
pub(crate) mod walk;
