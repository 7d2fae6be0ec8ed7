//! Applies a transform to one block, and undoes it.

use super::{delta, mtf, planes, rle};
use crate::bits::scratch;
use crate::cpu::Cpu;
use alloc::vec::Vec;
use core::ops::Range;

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
