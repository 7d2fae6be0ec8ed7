//! Where to cut the content into blocks.

mod entropy;
mod markov;
mod partitioner;

pub(crate) use entropy::Counting;
pub(crate) use partitioner::Partitioner;

use crate::cpu::Cpu;
use crate::error::Error;
use crate::stats::ByteCounts;
use core::{fmt, str::FromStr};

/// The longest block that the format allows.
pub(crate) const MAX_BLOCK: usize = 64 << 20;

/// Where the encoder cuts the content into blocks. The decoder needs no option.
///
/// ```
/// use surprisal::Partition;
///
/// assert_eq!("fixed:4096".parse(), Partition::fixed(4096));
/// assert_eq!(Partition::Entropy.to_string(), "entropy");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Partition {
    /// Blocks of the length that suits the method.
    Fixed,
    /// Blocks of a chosen length. [`Partition::fixed`] makes this.
    #[non_exhaustive]
    FixedLength {
        /// The length of each block.
        bytes: usize,
    },
    /// Cuts wherever a new table pays for itself.
    Entropy,
    /// Iombo's predictive rule, on each mebibyte as if it were a file. It reacts to position more
    /// than to content and is slow, so it is for study: [`Entropy`](Self::Entropy) is the one to use.
    Markov,
}

impl Partition {
    /// Blocks of `bytes` bytes. For `bwt` this is the block size.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless the length is from 1 byte to 64 MiB.
    pub fn fixed(bytes: usize) -> Result<Self, Error> {
        if (1..=MAX_BLOCK).contains(&bytes) {
            Ok(Self::FixedLength { bytes })
        } else {
            Err(bad_length(bytes))
        }
    }
}

fn bad_length(bytes: impl fmt::Debug) -> Error {
    Error::invalid(format_args!("a block takes 1 to {MAX_BLOCK} bytes, not {bytes:?}"))
}

impl fmt::Display for Partition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed => f.pad("fixed"),
            Self::FixedLength { bytes } => f.pad(&alloc::format!("fixed:{bytes}")),
            Self::Entropy => f.pad("entropy"),
            Self::Markov => f.pad("markov"),
        }
    }
}

impl FromStr for Partition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split_once(':') {
            Some(("fixed", bytes)) => Self::fixed(bytes.parse().map_err(|_| bad_length(bytes))?),
            None if text == "fixed" => Ok(Self::Fixed),
            None if text == "entropy" => Ok(Self::Entropy),
            None if text == "markov" => Ok(Self::Markov),
            _ => Err(Error::invalid(format_args!(
                "unknown partition {text:?}: choose fixed, fixed:BYTES, entropy or markov"
            ))),
        }
    }
}

/// Content to encode: 1 to [`MAX_BLOCK`] bytes.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub(crate) bytes: &'a [u8],
    /// The histogram, if the partitioner has taken it.
    pub(crate) known_counts: Option<&'a ByteCounts>,
    /// Its [estimate](crate::stats::estimate_counts), if the partitioner has taken only that.
    pub(crate) estimated_counts: Option<&'a ByteCounts>,
    /// The statistics change here, at a partitioner's cut or a new byte plane, so a model that
    /// is slow to forget should start over.
    pub(crate) after_cut: bool,
}

impl<'a> Block<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, known_counts: None, estimated_counts: None, after_cut: false }
    }

    pub(crate) fn counts(&self, cpu: Cpu) -> alloc::borrow::Cow<'a, ByteCounts> {
        match self.known_counts {
            Some(counts) => alloc::borrow::Cow::Borrowed(counts),
            None => alloc::borrow::Cow::Owned(crate::stats::count_bytes(cpu, self.bytes)),
        }
    }
}
