//! Lists a stream's units: from each frame's index, or else by walking through its blocks.

use super::source::Source;
use crate::error::{Damage, Error};
use crate::frame::format::index;
use crate::frame::parse::walk::{LOOKAHEAD, MAX_END_LEN, Opening, Passed, Walk, final_end_marker};
use crate::limits::Limits;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read, Seek};

/// A walk reads this much at each block, so that runs of tiny blocks do not each take a read.
const WALK_READ: usize = 1024;

pub(super) const MISMATCH: Damage = Damage("the seek index does not match the frame");

/// A restart unit with some content.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    /// Where its header or restart is.
    pub(super) offset: u64,
    pub(super) coded_len: u64,
    /// The content before it in its frame.
    pub(super) content_before: u64,
    /// The content before it in the stream.
    pub(super) content_offset: u64,
    pub(super) content_len: u64,
}

pub(super) struct Layout {
    units: Vec<Unit>,
    limits: Limits,
    pub(super) content_len: u64,
}

impl Layout {
    pub(super) fn read(source: &mut Source<impl Read + Seek>, limits: Limits) -> io::Result<Self> {
        let mut layout = Self { units: Vec::new(), limits, content_len: 0 };
        // Indexes are found from the end. The first frame without one hides those before it.
        let mut end = source.len;
        while let Some(start) = layout.add_indexed_frame(source, end)? {
            end = start;
        }
        if end > 0 || source.len == 0 {
            layout.add_by_walking(source, end)?;
        }
        source.release();
        layout.units.sort_unstable_by_key(|unit| unit.offset);
        for unit in &mut layout.units {
            unit.content_offset = layout.content_len;
            layout.content_len = layout
                .content_len
                .checked_add(unit.content_len)
                .ok_or(MISMATCH.at(unit.offset))
                .map_err(io::Error::from)?;
        }
        limits.check_output(layout.content_len)?;
        Ok(layout)
    }

    /// The heap that the list takes.
    pub(super) fn memory(&self) -> u64 {
        (self.units.capacity() * size_of::<Unit>()) as u64
    }

    /// The unit that holds the content at `position`.
    pub(super) fn unit_at(&self, position: u64) -> Option<Unit> {
        self.units
            .get(
                self.units
                    .partition_point(|unit| unit.content_offset + unit.content_len <= position),
            )
            .copied()
    }

    /// Adds `unit` if it has content, while the caller holds `held` bytes.
    fn push(&mut self, unit: Unit, held: u64) -> Result<(), Error> {
        if self.units.len() == self.units.capacity() {
            self.limits.check_memory(held + 3 * self.memory())?;
        }
        self.units.extend((unit.content_len > 0).then_some(unit));
        Ok(())
    }

    /// Adds the units of the frame that stops at `end` and gives its start, if it has an index.
    fn add_indexed_frame(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        end: u64,
    ) -> io::Result<Option<u64>> {
        let tail = source.before(end, index::TRAILER_LEN + MAX_END_LEN)?;
        let Some((marker_len, content_len)) = final_end_marker(tail) else { return Ok(None) };
        let trailer = tail[..tail.len() - marker_len].last_chunk();
        let Some(index_len) = trailer.and_then(index::block_len) else { return Ok(None) };
        let index_end = end - marker_len as u64;
        let Some(index_start) = index_end.checked_sub(index_len) else { return Ok(None) };
        let known = self.units.len();
        match self.add_listed_units(source, index_start..index_end, content_len, end) {
            // Content can end in another frame's index, which says nothing about this one.
            Err(_) if is_inside_item(source, index_start, end).unwrap_or(false) => {
                self.units.truncate(known);
                Ok(None)
            }
            result => result,
        }
    }

    /// Adds the units that the `index` lists for a frame of `content_len`, and gives its start.
    fn add_listed_units(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        index: Range<u64>,
        content_len: u64,
        end: u64,
    ) -> io::Result<Option<u64>> {
        let (index_start, index_len) = (index.start, index.end - index.start);
        self.limits.check_memory(self.memory() + index_len)?;
        let block =
            source.before(index.end, usize::try_from(index_len).map_err(io::Error::other)?)?;
        // Content can end like an index. A walk tells that from a damaged one.
        let Ok(entries) = index::entries(block) else { return Ok(None) };

        let mismatch = || MISMATCH.at(index_start);
        let (first, mut last_unit) = (self.units.len(), 0);
        let (mut coded, mut content_before) = (0u64, 0u64);
        for entry in entries {
            let (coded_len, content_len) = entry.map_err(|damage| damage.at(index_start))?;
            self.push(
                Unit { offset: coded, coded_len, content_before, content_offset: 0, content_len },
                index_len,
            )?;
            last_unit = coded;
            coded = coded.checked_add(coded_len).ok_or_else(mismatch)?;
            content_before = content_before.checked_add(content_len).ok_or_else(mismatch)?;
        }
        let start = index_start
            .checked_sub(coded)
            .filter(|_| coded > 0 && content_before == content_len)
            .ok_or_else(mismatch)?;
        // The last unit ties the index to the frame: it records where the frame starts, and it
        // leads to this end marker.
        let last = start + last_unit;
        let opening = Opening::read(source.at(last, LOOKAHEAD, LOOKAHEAD)?, last)?;
        let mut walk = Walk::from_unit(last);
        while walk.offset() == last || !walk.is_between_frames() {
            pass(&mut walk, source, end)?;
        }
        let units = &mut self.units[first..];
        if (opening.coded_before, walk.offset()) != (last_unit, end)
            || units.iter().any(|unit| unit.content_len > opening.max_content())
        {
            return Err(mismatch().into());
        }
        self.limits.check_method(opening.method(), opening.parameter(), start)?;
        units.iter_mut().for_each(|unit| unit.offset += start);
        Ok(Some(start))
    }

    /// Adds the units of the frames that fill the stream up to `end`.
    fn add_by_walking(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        end: u64,
    ) -> io::Result<()> {
        let (mut walk, mut open) = (Walk::default(), None::<Unit>);
        while walk.offset() == 0 || !walk.is_between_frames() || walk.offset() < end {
            let offset = walk.offset();
            match (pass(&mut walk, source, end)?, &mut open) {
                (Passed::Opening { method, parameter, content_before }, _) => {
                    self.limits.check_method(method, parameter, offset)?;
                    let unit = Unit {
                        offset,
                        coded_len: 0,
                        content_before,
                        content_offset: 0,
                        content_len: 0,
                    };
                    open.replace(unit).map_or(Ok(()), |closed| self.push(closed, 0))?;
                }
                (Passed::Content(len), Some(unit)) => {
                    unit.content_len += len;
                    unit.coded_len = walk.offset() - unit.offset;
                }
                _ => {}
            }
        }
        Ok(open.map_or(Ok(()), |last| self.push(last, 0))?)
    }
}

/// Whether a walk from the stream's start steps over `offset`.
fn is_inside_item(
    source: &mut Source<impl Read + Seek>,
    offset: u64,
    end: u64,
) -> io::Result<bool> {
    let mut walk = Walk::default();
    while walk.offset() < offset {
        pass(&mut walk, source, end)?;
    }
    Ok(walk.offset() > offset)
}

/// Passes the next item of a stream that stops at `end`.
fn pass(walk: &mut Walk, source: &mut Source<impl Read + Seek>, end: u64) -> io::Result<Passed> {
    let left = end.checked_sub(walk.offset()).ok_or(Error::Truncated { offset: end })?;
    let bytes = source.at(walk.offset(), LOOKAHEAD, WALK_READ)?;
    Ok(walk.pass(&bytes[..left.min(bytes.len() as u64) as usize])?)
}
