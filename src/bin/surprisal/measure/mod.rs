//! What `bench` and `explain` share to try the methods on an input.

pub mod choice;
pub mod recipe;
pub mod sample;
pub mod speed;
