//! Codes a restart unit, or a stretch of one, from one slice to another.
//!
//! [`UnitEncoder::encode`] and [`UnitDecoder::decode`] know nothing of streams or threads. The
//! machines call them on the caller's buffers, and the workers on those of a job.

mod decode;
mod encode;
mod geometry;
mod part;
mod transformed;

pub(super) use decode::{Blocks, Decoded, UnitDecoder};
pub(super) use encode::UnitEncoder;
pub(super) use geometry::{Geometry, Span};
