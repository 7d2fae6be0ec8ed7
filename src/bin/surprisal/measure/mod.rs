//! What `bench` and `explain` share to try the methods on an input.

pub mod recipe;
pub mod sample;
