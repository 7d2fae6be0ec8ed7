//! Rearranges a block so that a method finds more skew in it.

mod delta;
mod mtf;
mod plan;
mod planes;
pub(crate) mod rle;
#[cfg(test)]
mod tests;
pub(crate) mod wire;

pub(crate) use plan::Plan;

use crate::error::Error;
use core::{fmt, str::FromStr};

pub(crate) const MOST_PLANES: usize = u8::MAX as usize;
pub(crate) const WIDEST_DELTA: usize = 8;

/// How each block is rearranged before its method codes it. The decoder needs no option.
///
/// A block stays as it is if it is very short, or would not shrink at all.
///
/// ```
/// use surprisal::{Method, Options, Transform};
///
/// let ramp: Vec<u8> = (0..20_000_u16).flat_map(|step| (3 * step).to_le_bytes()).collect();
/// let wire = surprisal::compress(&ramp, Options::new(Method::Huffman).transform(Transform::Auto));
/// assert!(wire.len() < ramp.len() / 5);
/// assert_eq!(surprisal::decompress(&wire)?, ramp);
/// assert_eq!("delta:2".parse(), Transform::delta(2));
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Transform {
    /// The bytes as they are.
    #[default]
    None,
    /// For each block, the one that does best on a sample of it.
    Auto,
    /// The first byte of every number, then the second, and so on, each with a table of its own.
    /// It suits model weights and other floating-point arrays. [`Transform::planes`] makes this.
    #[non_exhaustive]
    Planes {
        /// The bytes in a number or a record.
        width: usize,
    },
    /// The differences of little-endian integers, in planes. It suits samples, pixels and
    /// counters, and finds where the integers start. [`Transform::delta`] makes this.
    #[non_exhaustive]
    Delta {
        /// The bytes in an integer, or in one sample of every channel.
        width: usize,
    },
    /// The byte of each run, and then the length of each run.
    Rle,
    /// Move to front: each byte becomes the number of other bytes seen since it last came.
    Mtf,
}

impl Transform {
    /// Planes for numbers or records of `width` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless the width is from 1 to 255.
    pub fn planes(width: usize) -> Result<Self, Error> {
        checked_width("planes", width, MOST_PLANES).map(|width| Self::Planes { width })
    }

    /// Differences of integers of `width` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless the width is from 1 to 8.
    pub fn delta(width: usize) -> Result<Self, Error> {
        checked_width("delta", width, WIDEST_DELTA).map(|width| Self::Delta { width })
    }
}

fn checked_width(name: &str, width: impl fmt::Display, most: usize) -> Result<usize, Error> {
    let text = alloc::format!("{width}");
    text.parse().ok().filter(|width| (1..=most).contains(width)).ok_or_else(|| {
        Error::invalid(format_args!("{name} takes a width of 1 to {most} bytes, not {text:?}"))
    })
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.pad("none"),
            Self::Auto => f.pad("auto"),
            Self::Planes { width } => f.pad(&alloc::format!("planes:{width}")),
            Self::Delta { width } => f.pad(&alloc::format!("delta:{width}")),
            Self::Rle => f.pad("rle"),
            Self::Mtf => f.pad("mtf"),
        }
    }
}

impl FromStr for Transform {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split_once(':') {
            Some(("planes", width)) => Self::planes(checked_width("planes", width, MOST_PLANES)?),
            Some(("delta", width)) => Self::delta(checked_width("delta", width, WIDEST_DELTA)?),
            None if text == "none" => Ok(Self::None),
            None if text == "auto" => Ok(Self::Auto),
            None if text == "rle" => Ok(Self::Rle),
            None if text == "mtf" => Ok(Self::Mtf),
            _ => Err(Error::invalid(format_args!(
                "unknown transform {text:?}: choose none, auto, planes:WIDTH, delta:WIDTH, rle or mtf"
            ))),
        }
    }
}
