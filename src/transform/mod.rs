//! Rearranges a block so that a method finds more skew in it.

mod auto;
mod delta;
mod mtf;
mod planes;
pub(crate) mod rle;
#[cfg(test)]
mod tests;

pub(crate) use auto::Pricing;

use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::error::Error;
use alloc::vec::Vec;
use core::{fmt, ops::Range, str::FromStr};

const MOST_PLANES: usize = u8::MAX as usize;
pub(crate) const WIDEST_DELTA: usize = 8;

/// With shorter planes, their heads and tables cost more than a transform can save.
const SHORTEST_PLANE: usize = 32;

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
    /// The width must be from 1 to 255.
    pub fn planes(width: usize) -> Result<Self, Error> {
        checked_width("planes", width, MOST_PLANES).map(|width| Self::Planes { width })
    }

    /// Differences of integers of `width` bytes.
    ///
    /// # Errors
    ///
    /// The width must be from 1 to 8.
    pub fn delta(width: usize) -> Result<Self, Error> {
        checked_width("delta", width, WIDEST_DELTA).map(|width| Self::Delta { width })
    }

    /// What to do with `block`, if anything.
    pub(crate) fn plan(self, cpu: Cpu, block: &[u8], pricing: Pricing) -> Option<Plan> {
        // A width can be changed after its check, through a mutable pattern.
        let plan = match self {
            _ if block.len() < SHORTEST_PLANE => return None,
            Self::None | Self::Planes { width: ..=1 } => return None,
            Self::Auto => auto::choose(cpu, block, pricing)?,
            Self::Planes { width } => Plan::Planes { width: width.min(MOST_PLANES) },
            Self::Delta { width } => auto::align(cpu, block, width.clamp(1, WIDEST_DELTA)),
            Self::Rle => Plan::Rle,
            Self::Mtf => Plan::Mtf,
        };
        (block.len() >= SHORTEST_PLANE * plan.planes()).then_some(plan)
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

/// A transform, fitted to one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plan {
    Planes {
        width: usize,
    },
    /// The first whole integer starts at `phase`, which is under `width`.
    Delta {
        width: usize,
        phase: usize,
    },
    Rle,
    Mtf,
}

impl Plan {
    pub(crate) fn planes(self) -> usize {
        match self {
            Self::Planes { width } | Self::Delta { width, .. } => width,
            Self::Rle => 2,
            Self::Mtf => 1,
        }
    }

    /// The lengths of the planes, when together they have `len` bytes.
    pub(crate) fn plane_lens(self, len: usize) -> impl Iterator<Item = usize> {
        planes::lens(len, self.planes())
    }

    /// The bytes of a block of `len` that go into planes, if it is long enough. A delta leaves out
    /// its first integer and the bytes around the whole ones, which would spoil a constant plane.
    pub(crate) fn body(self, len: usize) -> Option<Range<usize>> {
        let Self::Delta { width, phase } = self else { return Some(0..len) };
        Some(phase + width..len - len.checked_sub(phase + width)? % width)
    }

    /// Gives the planes of `block`, end to end. Only those of [`Plan::Rle`] differ from its body in
    /// length.
    pub(crate) fn apply<'a>(self, cpu: Cpu, block: &[u8], room: &'a mut Vec<u8>) -> &'a [u8] {
        let Some(body) = self.body(block.len()) else { return &[] };
        let len = body.len();
        let needs_twice = matches!(self, Self::Delta { .. } | Self::Rle);
        let room = scratch(room, if needs_twice { 2 * len } else { len });
        let (out, spare) = room.split_at_mut(len);
        match self {
            Self::Planes { width } => planes::split(cpu, block, width, out),
            Self::Delta { width, phase } => {
                delta::subtract(cpu, &block[phase..body.end], width, spare);
                planes::split(cpu, spare, width, out);
            }
            Self::Mtf => mtf::rank(block, out),
            Self::Rle => return rle::split(block, room),
        }
        &room[..len]
    }

    /// Fills the body of `out`, whose other bytes are in place. [`rle::expand`] does this for runs.
    pub(crate) fn undo(self, cpu: Cpu, planes: &[u8], out: &mut [u8]) {
        match self {
            Self::Planes { width } => planes::join(cpu, planes, width, out),
            Self::Delta { width, phase } => {
                let integers = &mut out[phase..][..width + planes.len()];
                planes::join(cpu, planes, width, &mut integers[width..]);
                delta::accumulate(cpu, integers, width);
            }
            Self::Mtf => mtf::unrank(planes, out),
            Self::Rle => unreachable!("runs are expanded in place"),
        }
    }
}
