//! Runs the coders of the [`compression_codecs`] crate as [`Machine`](crate::Machine)s, so that
//! gzip, zstd, brotli, xz and its other formats go through every adapter. It needs the
//! `compression-codecs` feature.
//!
//! Depend on that crate as well, and choose the formats with its features. This one enables none.
//!
//! ```
//! use compression_codecs::{GzipDecoder, GzipEncoder, core::Level};
//! use std::io::{self, Read};
//! use surprisal::{Method, bridge, bufread};
//!
//! let gzip = bridge::Encoder::new(|| GzipEncoder::new(Level::Default.into()));
//! let upload = bufread::Reader::with_machine(&b"abracadabra"[..], gzip);
//!
//! // Take gzip in, and send a frame out.
//! let content = bufread::Reader::with_machine(upload, bridge::Decoder::new(GzipDecoder::new));
//! let mut frame = Vec::new();
//! bufread::Encoder::new(content, Method::default()).read_to_end(&mut frame)?;
//! assert_eq!(surprisal::decompress(&frame)?, b"abracadabra");
//! # Ok::<(), io::Error>(())
//! ```
//!
//! These machines code on the calling thread, also under an async adapter.
//! [`Limits`](crate::Limits) do not reach them: cap a decoder's memory with its own parameters, and
//! its output by how much you read.

mod call;
mod decoder;
mod encoder;

pub use decoder::Decoder;
pub use encoder::Encoder;
