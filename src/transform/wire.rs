//! A transform's wire form: its name, the bytes that it leaves out, and then its planes.
//!
//! How each plane is coded is the caller's business.

use super::{Plan, WIDEST_DELTA, rle};
use crate::bits::fields::{Fields, Stop};
use crate::bits::varint;
use crate::cpu::Cpu;
use crate::error::{Damage, Error};

const PLANES: u8 = 0;
const DELTA: u8 = 1;
const RLE: u8 = 2;
const MTF: u8 = 3;

impl Plan {
    /// Writes all that comes before the planes of `block`, which have `planes_len` bytes. Returns
    /// the bytes taken, or `None` if the block is too short for this plan.
    pub(crate) fn write_head(
        self,
        block: &[u8],
        planes_len: usize,
        out: &mut [u8],
    ) -> Option<usize> {
        let name: &[u8] = match self {
            Self::Planes { width } => &[PLANES, width as u8],
            Self::Delta { width, phase } => &[DELTA, width as u8, phase as u8],
            Self::Rle => &[RLE],
            Self::Mtf => &[MTF],
        };
        let body = self.body(block.len())?;
        let mut at = 0;
        for bytes in [name, &block[..body.start], &block[body.end..]] {
            out[at..][..bytes.len()].copy_from_slice(bytes);
            at += bytes.len();
        }
        if self == Self::Rle {
            at += varint::write(planes_len as u64 / 2, &mut out[at..]);
        }
        Some(at)
    }

    fn read_name(fields: &mut Fields<'_>) -> Result<Self, Stop> {
        let plan = match fields.array()? {
            [PLANES] => fields.array().map(|[width]| Self::Planes { width: width.into() })?,
            [DELTA] => {
                let [width, phase] = fields.array()?.map(usize::from);
                if width > WIDEST_DELTA || phase >= width {
                    return Err(fields.damage("a delta has an impossible width or phase"));
                }
                Self::Delta { width, phase }
            }
            [RLE] => Self::Rle,
            [MTF] => Self::Mtf,
            [id] => {
                let (id, offset) = (id.into(), fields.offset);
                return Err(Error::Unsupported { what: "transform", id, offset }.into());
            }
        };
        if plan.planes() == 0 {
            return Err(fields.damage("a block has no planes"));
        }
        Ok(plan)
    }
}

/// Fills `out` from the wire form in `fields`. `read_plane` fills each plane in turn, and `room` is
/// as long as `out`.
pub(crate) fn read(
    cpu: Cpu,
    fields: &mut Fields<'_>,
    room: &mut [u8],
    out: &mut [u8],
    mut read_plane: impl FnMut(&mut Fields<'_>, &mut [u8]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let plan = Plan::read_name(fields)?;
    if plan == Plan::Rle {
        let runs = fields.varint()?;
        let repeats_at = (out.len() as u64).checked_sub(runs);
        let repeats_at = repeats_at.ok_or(fields.damage("a block has more runs than bytes"))?;
        let bytes = &mut room[..runs as usize];
        read_plane(fields, bytes)?;
        read_plane(fields, &mut out[repeats_at as usize..])?;
        return rle::expand(bytes, out).map_err(|Damage(cause)| fields.damage(cause));
    }
    let body = plan.body(out.len()).ok_or(fields.damage("a delta has no whole integer"))?;
    for edge in [0..body.start, body.end..out.len()] {
        out[edge.clone()].copy_from_slice(fields.take(edge.len())?);
    }
    let mut start = 0;
    for len in plan.plane_lens(body.len()) {
        read_plane(fields, &mut room[start..start + len])?;
        start += len;
    }
    plan.undo(cpu, &room[..body.len()], out);
    Ok(())
}
