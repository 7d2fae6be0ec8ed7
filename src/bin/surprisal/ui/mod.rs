//! What a person sees on standard error: errors, progress, names and numbers.

pub mod escape;
pub mod failure;
pub mod progress;
pub mod units;
