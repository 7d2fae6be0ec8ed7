//! The textbook coders, as parts for a codec of your own.
//!
//! A symbol is a `usize` under the size of its alphabet, which can be up to 2^28. Every coder
//! writes to a [`BitWriter`] and reads from a [`BitReader`], so one stream can mix them all. There
//! is no framing and no checksum here: for those, use a [`Method`](crate::Method).
//!
//! | What is known | Coder | Over the entropy |
//! |---|---|---|
//! | The weights, on both sides | [`PrefixCode::huffman`] and [`PrefixDecoder`] | Under a bit a symbol |
//! | The same, but one symbol is very likely | [`ArithmeticEncoder`] with a [`StaticModel`] | Next to nothing |
//! | Only the alphabet | [`ArithmeticEncoder`] with an [`AdaptiveModel`], or [`AdaptiveHuffman`] | The cost of learning |
//! | That a symbol depends on those before it | [`ArithmeticEncoder`] with a [`MarkovModel`] or your own [`Model`] | As good as the model |
//! | That small numbers are the common ones | [`UniversalCode`] | A constant factor |
//!
//! [`PrefixCode`] also builds the codes of Shannon, Fano and Elias, and Jacobs' SLM, SLMN and JAKE.
//!
//! ```
//! use surprisal::symbol::{BitReader, BitWriter, PrefixCode, PrefixDecoder, UniversalCode};
//!
//! let text = b"abracadabra";
//! let code = PrefixCode::huffman(&surprisal::stats::histogram(text))?;
//!
//! let mut out = BitWriter::new();
//! UniversalCode::EliasGamma.encode(text.len() as u64, &mut out);
//! code.encode_all(text.map(usize::from), &mut out)?;
//! assert_eq!(out.position(), 7 + 23);
//!
//! let bytes = out.finish();
//! let mut input = BitReader::new(&bytes);
//! let len = UniversalCode::EliasGamma.decode(&mut input)? as usize;
//! assert_eq!(PrefixDecoder::new(&code).decode_all(len, &mut input)?, text.map(usize::from));
//! # Ok::<(), surprisal::Error>(())
//! ```
//!
//! # Watching a coder work
//!
//! A [`BitWriter`] and a [`Codeword`] display as their digits. [`AdaptiveHuffman`] shows its
//! [nodes](AdaptiveHuffman::nodes) and its last [moves](AdaptiveHuffman::moves), and
//! [`ArithmeticEncoder::encode`] returns the [`Narrowing`] that each symbol made.

mod adaptive;
mod alphabet;
mod arithmetic;
mod bit_reader;
mod bit_writer;
mod codeword;
pub(crate) mod prefix;
mod universal;

pub use adaptive::{AdaptiveHuffman, Move, Node, NodeKind};
pub use arithmetic::{
    AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, MAX_TOTAL, MarkovModel, Model, Narrowing,
    Scaling, StaticModel,
};
pub use bit_reader::BitReader;
pub use bit_writer::BitWriter;
pub use codeword::Codeword;
pub use prefix::{Averaging, PrefixCode, PrefixDecoder};
pub use universal::UniversalCode;
