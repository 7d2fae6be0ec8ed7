//! The block coders, and the table that lists them.

mod arithmetic;
pub(crate) mod auto;
mod bwt;
mod classic;
mod huffman;
mod lz;
pub(crate) mod mix;
mod number_type;
pub(crate) mod numbers;
mod preset;
mod rans;
mod spec;
mod stored;
#[cfg(test)]
mod test_link;

pub(crate) use crate::entropy::{BlockDecoder, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};
pub(crate) use crate::partition::{Block, MAX_BLOCK};
pub use number_type::NumberType;
pub(crate) use preset::{CodebookFormat, Preset};
pub(crate) use spec::{Dimensions, Setup, Spec, Tuning};

use crate::error::Error;
use crate::partition::Partition;
use crate::select::Pricing;
use alloc::vec::Vec;
use core::{fmt, str::FromStr};

/// How the bytes of each block are coded. A stream names its method, so a decoder needs no option.
///
/// Start with [`Auto`](Self::Auto). The default is [`Huffman`](Self::Huffman), which every release reads.
///
/// ```
/// use surprisal::Method;
///
/// assert_eq!("huffman".parse(), Ok(Method::Huffman));
/// assert_eq!(Method::Huffman.to_string(), "huffman");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// No coding: only the framing and its checksums.
    Stored,
    /// A Huffman code for each block. The fastest method, but it gains nothing from repeats.
    #[default]
    Huffman,
    /// rANS with a table for each block. It spends fractions of a bit, so it is smaller than
    /// Huffman, most of all where one byte dominates.
    Rans,
    /// rANS with a table for each preceding byte. Far smaller than order 0 on text and other
    /// content where neighbours are related, given blocks of some kilobytes.
    RansO1,
    /// Adaptive arithmetic coding. It sends no table and its model lives across flushes, so it
    /// suits short messages and statistics that drift.
    Arithmetic,
    /// Context mixing: the smallest on text and on flushed messages, at a few megabytes a second.
    /// Its model lives across flushes, within [`model_memory`](crate::Options::model_memory).
    Mix,
    /// Block sorting, for text at rest. [`Partition::fixed`](crate::Partition::fixed) sets the
    /// block size, 16 MiB by default; either side takes up to eight times that in memory.
    Bwt,
    /// The textbook's adaptive arithmetic coder, which settles one bit at a time.
    ArithmeticClassic,
    /// Adaptive Huffman coding by Vitter's algorithm.
    Vitter,
    /// Adaptive Huffman coding by the algorithm of Faller, Gallager and Knuth.
    Fgk,
    /// A Shannon-Fano code for each block.
    ShannonFano,
    /// A Shannon-Fano-Elias code for each block, built by Jacobs' SLM.
    ShannonFanoElias,
    /// Jacobs' SLMN code for each block.
    Slmn,
    /// Jacobs' JAKE code for each block: SLMN in the best base from 2 to 16.
    Jake,
    /// The Elias gamma code of each byte's rank by frequency.
    EliasGamma,
    /// The Elias delta code of each byte's rank by frequency.
    EliasDelta,
    /// The Fibonacci code of each byte's rank by frequency.
    Fibonacci,
    /// LZ77 over separate entropy-coded streams, for text, logs, code and databases. It has
    /// [levels](crate::Options::level), and its history lives across flushes, within
    /// [`model_memory`](crate::Options::model_memory).
    Lz,
    /// For arrays of numbers: columns, samples, grids and model weights. It finds their type itself,
    /// unless [`number_type`](crate::Options::number_type) gives it.
    Numbers,
    /// The one to start with. It gives each block to [`Lz`](Self::Lz), [`Numbers`](Self::Numbers)
    /// or an order-0 coder, whichever suits it. [Levels](crate::Options::level) 7 to 9 also try
    /// [`Bwt`](Self::Bwt), which is smaller on text and far slower to decode.
    Auto,
}

/// One row a method.
const SPECS: &[Spec] = &[
    stored::SPEC,
    huffman::SPEC,
    rans::ORDER_0,
    rans::ORDER_1,
    arithmetic::SPEC,
    mix::SPEC,
    bwt::SPEC,
    classic::ARITHMETIC,
    classic::VITTER,
    classic::FGK,
    classic::SHANNON_FANO,
    classic::SHANNON_FANO_ELIAS,
    classic::SLMN,
    classic::JAKE,
    classic::ELIAS_GAMMA,
    classic::ELIAS_DELTA,
    classic::FIBONACCI,
    lz::SPEC,
    numbers::SPEC,
    auto::SPEC,
];

impl Method {
    /// Every method. A release may add to it.
    pub const ALL: &'static [Method] = &{
        let mut all = [Method::Stored; SPECS.len()];
        let mut row = 0;
        while row < SPECS.len() {
            all[row] = SPECS[row].method;
            row += 1;
        }
        all
    };

    pub(crate) fn spec(self) -> &'static Spec {
        SPECS.iter().find(|spec| spec.method == self).expect("every method has a row")
    }

    pub(crate) fn from_id(id: u8) -> Option<Self> {
        SPECS.iter().find(|spec| spec.id == id).map(|spec| spec.method)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.spec().name)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        SPECS.iter().find(|spec| spec.name == name).map(|spec| spec.method).ok_or_else(|| {
            let names = SPECS.iter().map(|spec| spec.name).collect::<Vec<_>>().join(", ");
            Error::invalid(format_args!("unknown method {name:?}: choose one of {names}"))
        })
    }
}
