//! Encoding on threads: each restart unit is a job, or several if flushes cut it.

use super::framer::{Framer, MAX_RESTART_LEN};
use crate::bits::scratch;
use crate::error::Error;
use crate::frame::step::Outbox;
use crate::frame::unit::encode::UnitEncoder;
use crate::workers::{Crew, Job};
use alloc::vec::Vec;
use core::mem::swap;
use core::sync::atomic::{AtomicBool, Ordering};

/// Content that lies within one unit.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// Where it starts in the frame's content.
    pub(super) offset: u64,
    /// A restart comes before it.
    pub(super) opens_unit: bool,
    pub(super) ends_message: bool,
}

struct EncodeJob {
    unit: UnitEncoder,
    span: Span,
    content: Vec<u8>,
    /// Room for a restart, which needs the CRC of the units before, and then the blocks.
    coded: Vec<u8>,
    coded_end: usize,
}

impl Job for EncodeJob {
    fn run(&mut self, cancelled: &AtomicBool) {
        let Self { unit, span, content, coded_end, .. } = self;
        if span.opens_unit {
            unit.restart(span.offset);
        }
        let window_len = unit.partitioner.window_len();
        let to_boundary = window_len - (span.offset % window_len as u64) as usize;
        let (first, rest) = content.split_at(to_boundary.min(content.len()));
        let windows = || core::iter::once(first).chain(rest.chunks(window_len));
        let room: usize = windows().map(|window| unit.room_for(window.len())).sum();
        let coded = scratch(&mut self.coded, MAX_RESTART_LEN + room);
        let mut left = content.len();
        *coded_end = MAX_RESTART_LEN;
        for window in windows().take_while(|_| !cancelled.load(Ordering::Relaxed)) {
            left -= window.len();
            *coded_end +=
                unit.write_window(window, span.ends_message && left == 0, &mut coded[*coded_end..]);
        }
    }
}

/// The jobs of one encoder. Whenever none is in flight, the caller holds the open unit's coder.
pub(super) struct EncodeJobs {
    crew: Crew<EncodeJob>,
    slots: usize,
    spares: Vec<EncodeJob>,
}

impl EncodeJobs {
    pub(super) fn new(threads: usize, unit_len: usize) -> Option<Self> {
        let crew = Crew::new(threads)?;
        Some(Self { slots: crew.slots(unit_len), crew, spares: Vec::new() })
    }

    pub(super) fn is_idle(&self) -> bool {
        self.crew.in_flight() == 0
    }

    /// Whether `span` can start now. One that continues a unit needs that unit's coder.
    pub(super) fn has_room_for(&self, span: Span) -> bool {
        self.is_idle() || span.opens_unit && self.crew.in_flight() < self.slots
    }

    /// Takes all of `content`. The caller is about to wait for the result if it is `awaited`.
    pub(super) fn submit(
        &mut self,
        span: Span,
        content: &mut Vec<u8>,
        awaited: bool,
        open: &mut UnitEncoder,
        new_unit: impl FnOnce() -> UnitEncoder,
    ) {
        let new_job = || EncodeJob {
            unit: new_unit(),
            span,
            content: Vec::new(),
            coded: Vec::new(),
            coded_end: 0,
        };
        let mut job = self.spares.pop().unwrap_or_else(new_job);
        job.span = span;
        job.content.clear();
        swap(&mut job.content, content);
        // An idle coder goes along even to a new unit, since it has its tables already.
        if self.is_idle() {
            swap(&mut job.unit, open);
        }
        self.crew.submit(job, awaited);
    }

    /// Puts the oldest job's bytes in the empty `outbox`, and tells whether there was one.
    pub(super) fn collect(
        &mut self,
        wait: bool,
        framer: &mut Framer,
        open: &mut UnitEncoder,
        outbox: &mut Outbox,
    ) -> Result<bool, Error> {
        let Some(mut job) = self.crew.take(wait)? else { return Ok(false) };
        let mut start = MAX_RESTART_LEN;
        if job.span.opens_unit {
            let len = framer.write_restart(&mut job.coded);
            start -= len;
            job.coded.copy_within(..len, start);
        }
        framer.add_blocks(job.coded_end - MAX_RESTART_LEN, job.unit.tally());
        outbox.adopt(&mut job.coded, start..job.coded_end);
        if self.is_idle() {
            swap(&mut job.unit, open);
        }
        self.spares.push(job);
        Ok(true)
    }

    pub(super) fn cancel(&mut self) {
        self.crew.cancel();
    }
}
