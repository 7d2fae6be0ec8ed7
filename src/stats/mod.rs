//! Counts, and the measures of information that follow from them.

mod byte_counts;
mod fixed_log;

pub(crate) use byte_counts::{ByteCounts, count_bytes};
pub(crate) use fixed_log::entropy_bits;
