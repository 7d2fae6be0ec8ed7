//! Counts, and the measures of information that follow from them.
//!
//! ```
//! use surprisal::{stats, symbol::PrefixCode};
//!
//! let text = b"abracadabra";
//! let counts = stats::histogram(text);
//! assert_eq!(format!("{:.3}", stats::entropy(&counts)), "2.040");
//! assert_eq!(stats::conditional_entropy(&stats::pair_histogram(text)), 0.6);
//!
//! let lengths = PrefixCode::huffman(&counts)?.lengths();
//! assert_eq!(stats::kraft_sum(&lengths), 1.0);
//! assert!(stats::redundancy(&counts, &lengths)? < 0.06);
//! # Ok::<(), surprisal::Error>(())
//! ```

mod byte_counts;
mod fixed_log;
mod histogram;
mod measures;
mod precise_log;
mod sampled_counts;

pub(crate) use byte_counts::{ByteCounts, count_bytes};
pub(crate) use fixed_log::{FRACTION_BITS, entropy_bits, log2};
pub use histogram::{histogram, pair_histogram, symbol_histogram};
pub use measures::{conditional_entropy, entropy, kraft_sum, mutual_information, redundancy};
pub(crate) use precise_log::precise_log2;
pub(crate) use sampled_counts::{add_missed_bytes, estimate_counts};
