//! The entropy coders, and the forms that any bytes can take through them.
//!
//! A frame gives each block to one coder by [`encode`]. A method that splits its block into
//! several byte streams gives those to a [`StreamEncoder`], which picks a coder for each.

mod coder;
mod form;
pub(crate) mod huffman;
pub(crate) mod range;
pub(crate) mod rans;
mod stream;

pub(crate) use coder::{BlockDecoder, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};
pub(crate) use form::{Form, Payload, decode, encode};
pub(crate) use stream::{Margins, StreamDecoder, StreamEncoder};
