//! Tries the methods on an input for `bench` and `explain`, and reads what `auto` chose.

pub mod choice;
pub mod recipe;
pub mod sample;
pub mod speed;
