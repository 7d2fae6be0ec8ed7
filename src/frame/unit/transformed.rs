//! A transformed block: the transform's wire form, with each plane coded as one or more parts.

use super::part;
use crate::bits::fields::{Fields, Stop};
use crate::bits::{is_run, scratch};
use crate::cpu::Cpu;
use crate::error::{Damage, Error};
use crate::frame::format::block_head::{BlockHead, Kind};
use crate::method::{Block, BlockDecoder, BlockEncoder};
use crate::options::Options;
use crate::partition::Partitioner;
use crate::select::Pricing;
use crate::transform::{Plan, Transform, wire};
use alloc::vec::Vec;

/// Shorter planes are better served by the last plane's model than by none.
const OWN_MODEL_FROM: usize = 1024;

pub(super) struct Transformer {
    cpu: Cpu,
    transform: Transform,
    pricing: Pricing,
    planes: Vec<u8>,
    /// For a part that may not fit where it is to go.
    spill: Vec<u8>,
}

impl Transformer {
    pub(super) fn new(options: &Options, cpu: Cpu) -> Self {
        let pricing = options.method.spec().pricing;
        Self { cpu, transform: options.transform, pricing, planes: Vec::new(), spill: Vec::new() }
    }

    pub(super) fn plan(&self, content: &[u8]) -> Option<Plan> {
        self.transform.plan(self.cpu, content, self.pricing).filter(|_| !is_run(content))
    }

    pub(super) fn release_buffers(&mut self) -> [Vec<u8>; 2] {
        [&mut self.planes, &mut self.spill].map(core::mem::take)
    }

    /// Writes `content` as one block, with as much room as [`part::write`] needs. Gives `None` if
    /// it does not shrink: `coder` has then seen parts that no decoder will.
    pub(super) fn write(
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
        let mut at = start + plan.write_head(content, planes.len(), &mut out[start..])?;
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

/// Fills `out` from the `payload` of the block at `offset`. `room` grows to the length of `out`.
pub(super) fn read(
    cpu: Cpu,
    coder: &mut dyn BlockDecoder,
    payload: &[u8],
    offset: u64,
    room: &mut Vec<u8>,
    out: &mut [u8],
) -> Result<(), Error> {
    let mut fields = Fields::new(payload, offset);
    let room = scratch(room, out.len());
    match wire::read(cpu, &mut fields, room, out, |fields, plane| read_plane(coder, fields, plane))
    {
        Ok(()) if fields.rest().is_empty() => Ok(()),
        Ok(()) => Err(Damage("a transformed block has bytes left over").at(offset)),
        Err(Stop::Failed(error)) => Err(error),
        Err(_) => Err(Damage("a transformed block ends before its planes are full").at(offset)),
    }
}

/// Reads parts until `plane` is full.
fn read_plane(
    coder: &mut dyn BlockDecoder,
    fields: &mut Fields<'_>,
    mut plane: &mut [u8],
) -> Result<(), Stop> {
    while !plane.is_empty() {
        let head = BlockHead::read(fields, usize::MAX)?;
        let out = plane.split_off_mut(..head.content_len).filter(|_| !head.ends_message);
        let out = out.ok_or(fields.damage("a part passes its plane's end or ends a message"))?;
        let payload = fields.take(head.payload_len)?;
        part::read(coder, head, payload, out).map_err(|Damage(cause)| fields.damage(cause))?;
    }
    Ok(())
}
