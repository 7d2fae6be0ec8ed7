//! Packets that each stand alone, for UDP and other transports that lose or reorder them.
//!
//! Every packet starts from a [`Codebook`] and from nothing else, so a lost, late
//! or damaged one has no effect on the next. Its checksum also names the codebook.
//!
//! ```
//! use surprisal::{Codebook, Method, packet};
//!
//! let samples = (0..200).map(|n| format!("truck {n} is at depot {}, doors closed", n % 7));
//! let codebook = Codebook::train(Method::Lz, samples)?;
//! let message = b"truck 311 is at depot 4, doors closed";
//!
//! let mut datagram = [0; 1200];
//! let len = packet::Encoder::new(&codebook).encode(message, &mut datagram)?;
//! assert!(len < message.len() / 2);
//!
//! let mut content = [0; 1000];
//! let len = packet::Decoder::new(&codebook).decode(&datagram[..len], &mut content)?;
//! assert_eq!(&content[..len], message);
//! # Ok::<(), surprisal::Error>(())
//! ```

mod decoder;
mod encoder;

pub use decoder::Decoder;
pub use encoder::{Encoder, Filled};

use crate::codebook::Codebook;
use crate::cpu::Cpu;
use crate::method::Setup;
use crate::options::Options;

/// The most content that one packet holds.
pub const MAX_CONTENT: usize = 64 << 10;

/// No packet is longer than its content by more than this.
pub const MAX_OVERHEAD: usize = 1 + CHECK_LEN;

const CHECK_LEN: usize = 4;

// A packet opens with a number. These three are kinds, and any other is the length of content that
// is coded straight from the codebook.
const STORED: u64 = 0;
const RUN: u64 = 1;
const OWN_TABLE: u64 = 2;

/// What `mix` and `lz` may take beside the codebook. It is part of the format.
const MODEL_MEMORY: u64 = 4 << 20;

/// A packet has no history to make up for a hasty parse, so `lz` tries a little harder than usual.
const LEVEL: u32 = 4;

fn setup(codebook: &Codebook) -> Setup {
    Options::from(codebook).model_memory(MODEL_MEMORY).level(LEVEL).setup(Cpu::best())
}
