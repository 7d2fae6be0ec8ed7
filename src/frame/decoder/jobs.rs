//! Gathers the scanner's items into jobs, and keeps those within the memory limit.

use super::budget::Budget;
use super::job::{Coding, DecodeJob};
use super::stream::UnitEnd;
use crate::bits::{Queue, extend_within_limit};
use crate::error::Error;
use crate::frame::format::header::Header;
use crate::frame::parse::grammar::{Found, Item};
use crate::frame::parse::scanner::Scanner;
use crate::frame::step::MOST_COPIED;
use crate::frame::unit::UnitDecoder;
use crate::workers::Pipeline;
use alloc::boxed::Box;

pub(super) struct Jobs {
    pub(super) pipeline: Pipeline<DecodeJob>,
    budget: Budget,
    pub(super) gathering: Option<DecodeJob>,
    /// Someone may be waiting for a flushed message that a job holds.
    pub(super) holds_message: bool,
}

impl Jobs {
    pub(super) fn new(threads: usize, background: bool) -> Option<Box<Self>> {
        let pipeline = Pipeline::new(threads, background)?;
        let (budget, gathering) = (Budget::LENDING, None);
        Some(Box::new(Self { pipeline, budget, gathering, holds_message: false }))
    }

    /// Prepares for a frame, with `spare_memory` beyond what one thread needs.
    pub(super) fn fit(&mut self, header: &Header, spare_memory: u64) {
        let budget = Budget::new(header, self.pipeline.threads(), spare_memory);
        if core::mem::replace(&mut self.budget, budget) != budget {
            self.release((), 0);
        }
    }

    pub(super) fn is_parallel(&self) -> bool {
        self.budget.threads > 1
    }

    pub(super) fn is_empty(&self) -> bool {
        self.gathering.is_none() && self.pipeline.is_idle()
    }

    /// Whether a worker has the scanner's buffer, so that no more input can be taken.
    pub(super) fn has_lent_buffers(&self) -> bool {
        self.budget == Budget::LENDING && !self.pipeline.is_idle()
    }

    /// Whether `found` can be [added](Self::add) now.
    pub(super) fn has_room_for(&self, found: &Found) -> bool {
        let Some(job) = &self.gathering else { return self.pipeline.has_room(self.budget.jobs) };
        let content_len = match found.item {
            Item::Restart(_) => return false,
            Item::Block(head) => head.content_len,
            _ => 0,
        };
        job.wire.is_empty()
            || job.end_offset == found.offset
                && found.len <= MOST_COPIED
                && job.wire.len() + found.len <= self.budget.job_len
                && job.content_len + content_len <= self.budget.job_len
    }

    /// Moves a restart, a forget marker or a block from the scanner to the job that is being
    /// gathered, and tells whether that job is now full.
    pub(super) fn add(
        &mut self,
        found: &Found,
        coding: &Coding,
        scanner: &mut Scanner,
        input: &mut &[u8],
        queue: &mut Queue,
    ) -> bool {
        let Self { pipeline, budget, gathering, holds_message } = self;
        let job = gathering.get_or_insert_with(|| DecodeJob::new(coding, pipeline.spare()));
        job.end_offset = found.offset + found.len as u64;
        match found.item {
            Item::Restart(recorded) => {
                job.opened_by = Some(UnitEnd { recorded, offset: found.offset });
                scanner.pass(found, input);
                return false;
            }
            Item::Block(head) => {
                job.content_len += head.content_len;
                *holds_message |= head.ends_message;
            }
            _ => {}
        }
        if *budget == Budget::LENDING {
            queue.exchange(&mut job.content, 0..0);
        }
        if *budget == Budget::LENDING || found.len > MOST_COPIED {
            scanner.pass_into(found, input, &mut job.wire);
        } else {
            extend_within_limit(&mut job.wire, scanner.bytes(found.len, input), budget.job_len);
            scanner.pass(found, input);
        }
        job.content_len >= budget.job_len
    }

    pub(super) fn submit(
        &mut self,
        job: DecodeJob,
        home: &mut Option<UnitDecoder>,
    ) -> Result<(), Error> {
        self.pipeline.submit(job, home, self.budget.threads)
    }

    /// Keeps the buffers of a job that has been delivered.
    pub(super) fn recycle(&mut self, mut job: DecodeJob, scanner: &mut Scanner) {
        if self.budget == Budget::LENDING {
            scanner.exchange_buffer(&mut job.wire);
        }
        self.pipeline.recycle(job);
        self.holds_message &= !self.is_empty();
    }

    /// Cancels every job, and frees theirs and the decoder's own `buffers`, of about `len` bytes.
    pub(super) fn release(&mut self, buffers: impl Send + 'static, len: usize) {
        self.holds_message = false;
        self.pipeline.release((self.gathering.take(), buffers), len);
    }
}
