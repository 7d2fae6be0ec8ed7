//! The layout of long blocks: pieces of five byte streams, and the offsets' low bits.

mod decoder;
mod encoder;
mod fields;
#[allow(unsafe_code, reason = "wide copies go to and from places that depend on the data")]
mod kernels;
mod modes;
mod split;
#[cfg(test)]
mod tests;

pub(super) use decoder::Decoder;
pub(super) use encoder::Encoder;
