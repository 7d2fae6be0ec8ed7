//! A transformed block: the transform's name, and then its planes as blocks without checksums.

use super::part;
use crate::bits::fields::{Fields, Stop};
use crate::bits::{is_run, scratch, varint};
use crate::cpu::Cpu;
use crate::error::{Damage, Error};
use crate::frame::format::block_head::{BlockHead, Kind};
use crate::method::{Block, BlockDecoder, BlockEncoder};
use crate::options::Options;
use crate::partition::Partitioner;
use crate::select::Pricing;
use crate::transform::{Plan, Transform, WIDEST_DELTA, rle};
use alloc::vec::Vec;

const PLANES: u8 = 0;
const DELTA: u8 = 1;
const RLE: u8 = 2;
const MTF: u8 = 3;

/// Shorter planes are better served by the last plane's model than by none.
const OWN_MODEL_FROM: usize = 1024;

pub(crate) struct Transformer {
    cpu: Cpu,
    transform: Transform,
    pricing: Pricing,
    planes: Vec<u8>,
    /// For a part that may not fit where it is to go.
    spill: Vec<u8>,
}

impl Transformer {
    pub(crate) fn new(options: &Options, cpu: Cpu) -> Self {
        let pricing = options.method.spec().pricing;
        Self { cpu, transform: options.transform, pricing, planes: Vec::new(), spill: Vec::new() }
    }

    pub(crate) fn plan(&self, content: &[u8]) -> Option<Plan> {
        self.transform.plan(self.cpu, content, self.pricing).filter(|_| !is_run(content))
    }

    /// Writes `content` as one block, with as much room as [`part::write`] needs. Gives `None` if
    /// it does not shrink: `coder` has then seen parts that no decoder will.
    pub(crate) fn write(
        &mut self,
        plan: Plan,
        coder: &mut dyn BlockEncoder,
        partitioner: Partitioner,
        content: &[u8],
        ends_message: bool,
        out: &mut [u8],
    ) -> Option<usize> {
        let mut planes = plan.apply(self.cpu, content, &mut self.planes);
        let content_len = content.len();
        let head = |payload_len| BlockHead {
            kind: Kind::Transformed,
            content_len,
            payload_len,
            ends_message,
        };
        let start = head(content_len / 2).len();
        let mut at = start + write_plan(plan, planes.len(), &mut out[start..]);
        let body = plan.body(content_len)?;
        for edge in [&content[..body.start], &content[body.end..]] {
            out[at..][..edge.len()].copy_from_slice(edge);
            at += edge.len();
        }
        let limit = start + content_len;

        for len in plan.plane_lens(planes.len()) {
            let plane = planes.split_off(..len)?;
            let mut new_plane = plan.planes() > 1 && len >= OWN_MODEL_FROM;
            partitioner.cut(self.cpu, plane, 0, &mut |block| {
                let after_cut = block.after_cut | core::mem::take(&mut new_plane);
                let (block, room) = (Block { after_cut, ..block }, block.bytes.len() + part::SLACK);
                if at >= limit {
                    return;
                }
                if let Some(out) = out.get_mut(at..at + room) {
                    at += part::write(coder, block, false, out);
                } else {
                    let spill = scratch(&mut self.spill, room);
                    let len = part::write(coder, block, false, spill);
                    if at + len < limit {
                        out[at..at + len].copy_from_slice(&spill[..len]);
                    }
                    at += len;
                }
            });
        }
        (at < limit).then(|| part::put_head_before(head(at - start), start, out))
    }
}

fn write_plan(plan: Plan, planes_len: usize, out: &mut [u8]) -> usize {
    let fields: &[u8] = match plan {
        Plan::Planes { width } => &[PLANES, width as u8],
        Plan::Delta { width, phase } => &[DELTA, width as u8, phase as u8],
        Plan::Rle => &[RLE],
        Plan::Mtf => &[MTF],
    };
    out[..fields.len()].copy_from_slice(fields);
    match plan {
        Plan::Rle => 1 + varint::write(planes_len as u64 / 2, &mut out[1..]),
        _ => fields.len(),
    }
}

/// Fills `out` from the `payload` of the block at `offset`. `room` grows to the length of `out`.
pub(crate) fn read(
    cpu: Cpu,
    coder: &mut dyn BlockDecoder,
    payload: &[u8],
    offset: u64,
    room: &mut Vec<u8>,
    out: &mut [u8],
) -> Result<(), Error> {
    let mut reader = Reader { coder, fields: Fields::new(payload, offset), offset };
    match reader.block(cpu, scratch(room, out.len()), out) {
        Ok(()) if reader.fields.rest().is_empty() => Ok(()),
        Ok(()) => Err(Damage("a transformed block has bytes left over").at(offset)),
        Err(Stop::Failed(error)) => Err(error),
        Err(_) => Err(Damage("a transformed block ends before its planes are full").at(offset)),
    }
}

struct Reader<'a> {
    coder: &'a mut dyn BlockDecoder,
    fields: Fields<'a>,
    offset: u64,
}

impl Reader<'_> {
    fn block(&mut self, cpu: Cpu, room: &mut [u8], out: &mut [u8]) -> Result<(), Stop> {
        let plan = self.plan()?;
        if plan == Plan::Rle {
            let runs = self.fields.varint()?;
            let repeats_at = (out.len() as u64).checked_sub(runs);
            let repeats_at = repeats_at.ok_or(self.damage("a block has more runs than bytes"))?;
            let bytes = &mut room[..runs as usize];
            self.plane(bytes)?;
            self.plane(&mut out[repeats_at as usize..])?;
            return rle::expand(bytes, out).map_err(|Damage(cause)| self.damage(cause));
        }
        let body = plan.body(out.len()).ok_or(self.damage("a delta has no whole integer"))?;
        for edge in [0..body.start, body.end..out.len()] {
            out[edge.clone()].copy_from_slice(self.fields.take(edge.len())?);
        }
        let mut start = 0;
        for len in plan.plane_lens(body.len()) {
            self.plane(&mut room[start..start + len])?;
            start += len;
        }
        plan.undo(cpu, &room[..body.len()], out);
        Ok(())
    }

    fn plan(&mut self) -> Result<Plan, Stop> {
        let plan = match self.fields.array()? {
            [PLANES] => self.fields.array().map(|[width]| Plan::Planes { width: width.into() })?,
            [DELTA] => {
                let [width, phase] = self.fields.array()?.map(usize::from);
                if width > WIDEST_DELTA || phase >= width {
                    return Err(self.damage("a delta has an impossible width or phase"));
                }
                Plan::Delta { width, phase }
            }
            [RLE] => Plan::Rle,
            [MTF] => Plan::Mtf,
            [id] => {
                let (id, offset) = (id.into(), self.offset);
                return Err(Error::Unsupported { what: "transform", id, offset }.into());
            }
        };
        if plan.planes() == 0 {
            return Err(self.damage("a block has no planes"));
        }
        Ok(plan)
    }

    /// Reads parts until `plane` is full.
    fn plane(&mut self, mut plane: &mut [u8]) -> Result<(), Stop> {
        while !plane.is_empty() {
            let head = BlockHead::read(&mut self.fields, usize::MAX)?;
            let out = plane.split_off_mut(..head.content_len).filter(|_| !head.ends_message);
            let out = out.ok_or(self.damage("a part passes its plane's end or ends a message"))?;
            let payload = self.fields.take(head.payload_len)?;
            part::read(self.coder, head, payload, out)
                .map_err(|Damage(cause)| self.damage(cause))?;
        }
        Ok(())
    }

    fn damage(&self, cause: &'static str) -> Stop {
        Damage(cause).at(self.offset).into()
    }
}
