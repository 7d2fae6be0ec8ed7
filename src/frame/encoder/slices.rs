//! Encodes content that is all at hand, with threads that read it in place.
//!
//! A unit's place in the output depends on the lengths of all before it. So a thread codes into a
//! buffer of its own, and moves the blocks out while they are still in its cache.

use super::framer::{Framer, MAX_RESTART_LEN};
use crate::bits::scratch;
use crate::cpu::{Cpu, copy_cold};
use crate::frame::format::checksum::Digest;
use crate::frame::unit::{Geometry, UnitEncoder};
use crate::options::Options;
use crate::workers::scoped::{InOrder, LEAST_SHARED, run_on};
use crate::workers::{lock, lookahead, thread_count};
use alloc::{vec, vec::Vec};
use std::sync::Mutex;

pub(crate) struct SliceEncoder<'a> {
    content: &'a [u8],
    options: &'a Options,
    geometry: Geometry,
    threads: usize,
}

/// The blocks of a unit, at the front of `buffer`.
struct CodedUnit {
    buffer: Vec<u8>,
    len: usize,
    is_first: bool,
    content: Digest,
}

/// The part of the output that no unit has been given yet.
struct Unplaced<'a> {
    rest: &'a mut [u8],
    framer: Framer,
}

impl<'a> SliceEncoder<'a> {
    /// `None` unless `content` is long enough to share between threads, and `options` allow them.
    pub(crate) fn new(content: &'a [u8], options: &'a Options) -> Option<Self> {
        if content.len() < LEAST_SHARED {
            return None;
        }
        let geometry = Geometry::new(options);
        let threads = thread_count(options.threads).min(content.len().div_ceil(geometry.unit_len));
        (threads > 1).then_some(Self { content, options, geometry, threads })
    }

    /// Writes the header and the units to `out`, or gives `None` if they do not fit. Returns their
    /// length, and the bytes that end the frame after them.
    pub(crate) fn encode(&self, out: &mut [u8]) -> Option<(usize, Vec<u8>)> {
        let Geometry { window_len, unit_len, .. } = self.geometry;
        let (capacity, count) = (out.len(), self.content.len().div_ceil(unit_len));
        let unplaced =
            Unplaced { rest: out, framer: Framer::new(self.options, window_len, unit_len) };
        let units = InOrder::new(count, lookahead(self.threads, unit_len, unit_len), unplaced);
        let spare_buffers = Mutex::new(Vec::new());
        run_on(self.threads, || {
            let mut coder = UnitEncoder::new(self.options, Cpu::best());
            let encode = |number| {
                let buffer = lock(&spare_buffers).pop().unwrap_or_default();
                self.encode_unit(number, &mut coder, buffer)
            };
            units.work(encode, Unplaced::place, |(unit, place)| {
                copy_cold(&unit.buffer[..unit.len], place);
                lock(&spare_buffers).push(unit.buffer);
            });
        });

        let Unplaced { rest, mut framer } = units.into_sink()?;
        let mut end = vec![0; framer.room_for_end()];
        let end_len = framer.write_end(&mut end);
        end.truncate(end_len);
        Some((capacity - rest.len(), end))
    }

    fn encode_unit(
        &self,
        number: usize,
        coder: &mut UnitEncoder,
        mut buffer: Vec<u8>,
    ) -> CodedUnit {
        let offset = number * self.geometry.unit_len;
        let content = &self.content[offset..];
        let content = &content[..content.len().min(self.geometry.unit_len)];
        let span = self.geometry.span(offset as u64, content.len(), false);
        let len = coder.encode(span, content, scratch(&mut buffer, self.geometry.room_for(span)));
        CodedUnit { buffer, len, is_first: !span.opens_unit, content: coder.digest() }
    }
}

impl<'a> Unplaced<'a> {
    /// Writes the header or restart of the next `unit`, and sets the place for its blocks aside.
    fn place(&mut self, unit: CodedUnit) -> Option<(CodedUnit, &'a mut [u8])> {
        let mut opening = [0; MAX_RESTART_LEN];
        let len = if unit.is_first {
            self.framer.write_header(&mut opening)
        } else {
            self.framer.write_restart(&mut opening)
        };
        self.rest.split_off_mut(..len)?.copy_from_slice(&opening[..len]);
        self.framer.add_blocks(unit.len, unit.content);
        let place = self.rest.split_off_mut(..unit.len)?;
        Some((unit, place))
    }
}
