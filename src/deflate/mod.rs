//! DEFLATE (RFC 1951) and gzip (RFC 1952) encoders. Any inflater reads what they write. There is no
//! decoder here; use flate2.
//!
//! Both are [`Machine`](crate::Machine)s, so every adapter takes them:
//!
//! ```
//! use std::io::{Read, Write};
//! use surprisal::{deflate::GzipEncoder, write::Writer};
//!
//! let mut writer = Writer::with_machine(Vec::new(), GzipEncoder::with_level(6));
//! writer.write_all(b"abracadabra")?;
//! let gzip = writer.finish()?;
//!
//! let mut text = String::new();
//! flate2::read::GzDecoder::new(&gzip[..]).read_to_string(&mut text)?;
//! assert_eq!(text, "abracadabra");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Levels
//!
//! | Level | Finds | Choose it for |
//! |---|---|---|
//! | 0 | No matches: it uses Huffman codes alone | The most speed, or skewed bytes with few repeats |
//! | 1 to 3 | Matches from one or two hash tables | Speed |
//! | 4 to 6 | The best of eight candidates | Most uses. Level 6 is about as small as gzip's default |
//! | 7 to 9 | The best of 16 to 64 candidates | The last 1 or 2% |
//!
//! `with_level` takes the level, and counts higher values as 9. `new` and `default` are level 0,
//! which leaves English text at about 60%, where level 6 leaves 35%.
//!
//! The bytes depend on the content, the level and the flushes, and not on the sizes of the writes
//! or on the processor. Those of levels 1 to 9 may change from one release to the next. Memory
//! grows with the content, and stays under 2 MiB.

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
