//! DEFLATE (RFC 1951) and gzip (RFC 1952) encoders that use Huffman codes alone.
//!
//! They look for no repeats, so they are many times as fast as a usual DEFLATE encoder, and any
//! inflater reads what they write. Text shrinks to about 60%, where gzip reaches 35%: choose them
//! for speed, or for content with skewed bytes and few repeats. There is no decoder; use flate2.
//!
//! Both are [`Machine`](crate::Machine)s, so every adapter takes them:
//!
//! ```
//! use std::io::{Read, Write};
//! use surprisal::{deflate::GzipEncoder, write::Writer};
//!
//! let mut writer = Writer::with_machine(Vec::new(), GzipEncoder::new());
//! writer.write_all(b"abracadabra")?;
//! let gzip = writer.finish()?;
//!
//! let mut text = String::new();
//! flate2::read::GzDecoder::new(&gzip[..]).read_to_string(&mut text)?;
//! assert_eq!(text, "abracadabra");
//! # Ok::<(), std::io::Error>(())
//! ```

mod alphabet;
mod block;
mod code;
mod cut;
mod machines;
mod matcher;
mod output;
mod payoff;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod token;

pub use machines::{Encoder, GzipEncoder};
pub(crate) use output::Output;
#[cfg(any(feature = "std", test))]
pub(crate) use stream::WINDOW;
pub(crate) use stream::{Deflater, Level, bound};
