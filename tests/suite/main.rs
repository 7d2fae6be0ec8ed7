//! The integration tests, in one binary so that they link once. Each file is named for a hazard.
#![cfg(feature = "std")]

mod arrays;
#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod async_hazards;
#[cfg(all(feature = "parallel", any(feature = "tokio", feature = "futures-io")))]
mod async_workers;
mod auto_traits;
#[cfg(feature = "compression-codecs")]
mod bridge;
mod codebooks;
mod damage;
#[cfg(feature = "tokio-util")]
mod datagrams;
mod edge_lengths;
mod failing_io;
#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod fairness;
mod faulty_machines;
mod finish_and_drop;
mod flushing;
mod format_example;
mod golden;
#[cfg(feature = "tokio")]
mod idle_flushes;
mod joined_frames;
#[cfg(feature = "tokio")]
mod loopback;
mod lost_packets;
mod matrix;
#[cfg(feature = "tokio-util")]
mod message_boundaries;
mod pending_bits;
#[cfg(feature = "parallel")]
mod polled_workers;
mod properties;
mod random_access;
mod recovery;
mod refused_methods;
#[cfg(feature = "parallel")]
mod shared_slices;
mod short_blocks;
mod small_calls;
mod small_stack;
mod support;
mod symbol;
#[path = "../../src/test_data.rs"]
mod test_data;
#[cfg(feature = "parallel")]
mod threads;
mod transformed_blocks;
mod truncation;
mod zip;
