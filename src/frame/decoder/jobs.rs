//! Decoding on threads: the blocks of a restart unit are gathered into a job.

use crate::bits::{extend_within_limit, scratch};
use crate::error::Error;
use crate::frame::format::block_head::BlockHead;
use crate::frame::format::checksum::Tally;
use crate::frame::format::header::Header;
use crate::frame::step::Outbox;
use crate::frame::unit::decode::UnitDecoder;
use crate::workers::{Crew, Job};
use alloc::vec::Vec;
use core::mem::swap;
use core::sync::atomic::{AtomicBool, Ordering};

/// A unit with more blocks is decoded in several jobs, one after another, to bound their list.
const MAX_STEPS: usize = 8192;

/// What a job's thread is to do next.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Block { head: BlockHead, body_len: usize, offset: u64 },
    Forget,
}

/// What a restart recorded, and its offset in the stream.
pub(super) type Restart = (Tally, u64);

struct DecodeJob {
    unit: UnitDecoder,
    opened_by: Option<Restart>,
    steps: Vec<Step>,
    bodies: Vec<u8>,
    content: Vec<u8>,
    /// The content that the steps state, and after the run the content that is good.
    content_len: usize,
    error: Option<Error>,
}

impl Job for DecodeJob {
    fn run(&mut self, cancelled: &AtomicBool) {
        if let Some((before, _)) = self.opened_by {
            self.unit.restart(before.len);
        }
        let content = scratch(&mut self.content, core::mem::take(&mut self.content_len));
        let mut bodies = &self.bodies[..];
        let mut steps = self.steps.iter().take_while(|_| !cancelled.load(Ordering::Relaxed));
        let result = steps.try_for_each(|&step| {
            let Step::Block { head, body_len, offset } = step else {
                self.unit.forget();
                return Ok(());
            };
            let out = &mut content[self.content_len..][..head.content_len];
            self.unit.read_block(head, &bodies[..body_len], offset, out)?;
            bodies = &bodies[body_len..];
            self.content_len += head.content_len;
            Ok(())
        });
        self.error = result.err();
    }
}

/// A finished job, whose content is in the outbox.
pub(super) struct Collected {
    pub(super) opened_by: Option<Restart>,
    /// Its unit's content so far.
    pub(super) unit: Tally,
    /// What is wrong after that content.
    pub(super) error: Option<Error>,
}

/// The jobs of one decoder. Whenever none is in flight, the caller holds the open unit's coder.
pub(super) struct DecodeJobs {
    crew: Crew<DecodeJob>,
    /// The jobs that the memory limit allows at once.
    slots: usize,
    max_bodies: usize,
    gathering: Option<DecodeJob>,
    spares: Vec<DecodeJob>,
    /// Every job is to finish before more is gathered.
    settling: bool,
    /// Someone may be waiting for a flushed message that a job holds.
    holds_message: bool,
}

impl DecodeJobs {
    pub(super) fn new(threads: usize) -> Option<Self> {
        let (crew, spares) = (Crew::new(threads)?, Vec::new());
        Some(Self {
            crew,
            slots: 0,
            max_bodies: 0,
            gathering: None,
            spares,
            settling: false,
            holds_message: false,
        })
    }

    /// Prepares for a frame, with `spare_memory` beyond what one thread needs. Tells whether that
    /// is enough to gain anything.
    pub(super) fn fit(&mut self, header: &Header, spare_memory: u64) -> bool {
        let (unit, block) = (header.max_unit as u64, header.max_block as u64);
        // A job has buffers for a unit where one thread has them for a block. So has the outbox.
        let lists = (MAX_STEPS * (4 + size_of::<Step>())) as u64;
        let each = header.memory().unwrap_or(u64::MAX / 2) + 2 * (unit - block) + lists;
        let affordable = spare_memory.saturating_sub(unit - block) / each;
        self.slots =
            self.crew.slots(header.max_unit).min(affordable.try_into().unwrap_or(usize::MAX));
        self.spares.truncate(self.slots);
        self.max_bodies = header.max_unit + 4 * MAX_STEPS;
        self.slots >= 2
    }

    /// Frees the buffers and coders of the last frame.
    pub(super) fn release(&mut self) {
        self.spares.clear();
    }

    pub(super) fn is_idle(&self) -> bool {
        self.gathering.is_none() && self.crew.in_flight() == 0
    }

    pub(super) fn holds_message(&self) -> bool {
        self.holds_message
    }

    fn begin(&mut self, opened_by: Option<Restart>, open: &UnitDecoder) -> DecodeJob {
        let mut job = self.spares.pop().unwrap_or_else(|| {
            let (steps, bodies, content) = Default::default();
            DecodeJob {
                unit: open.sibling(),
                opened_by,
                steps,
                bodies,
                content,
                content_len: 0,
                error: None,
            }
        });
        (job.opened_by, job.content_len) = (opened_by, 0);
        job.steps.clear();
        job.bodies.clear();
        job
    }

    /// Starts the job gathered so far. Tells whether there is a slot for the one that `restart`
    /// opens; if not, it is to be offered again after [`collect`](Self::collect).
    pub(super) fn restart(&mut self, restart: Restart, open: &mut UnitDecoder) -> bool {
        self.submit(false, open);
        let has_slot = self.crew.in_flight() < self.slots;
        if has_slot {
            self.gathering = Some(self.begin(Some(restart), open));
        }
        has_slot
    }

    pub(super) fn gather(&mut self, step: Step, body: &[u8], open: &mut UnitDecoder) {
        let mut job = self.gathering.take().unwrap_or_else(|| self.begin(None, open));
        job.steps.push(step);
        extend_within_limit(&mut job.bodies, body, self.max_bodies);
        if let Step::Block { head, .. } = step {
            job.content_len += head.content_len;
            self.holds_message |= head.ends_message;
        }
        if self.gathering.insert(job).steps.len() == MAX_STEPS {
            self.settle(open);
        }
    }

    fn submit(&mut self, awaited: bool, open: &mut UnitDecoder) {
        if let Some(mut job) = self.gathering.take() {
            // A job that continues a unit always finds the crew idle.
            if self.crew.in_flight() == 0 {
                swap(&mut job.unit, open);
            }
            self.crew.submit(job, awaited);
        }
    }

    /// Makes [`collect`](Self::collect) wait for everything gathered. Tells whether there is any.
    pub(super) fn settle(&mut self, open: &mut UnitDecoder) -> bool {
        self.submit(true, open);
        self.settling = !self.is_idle();
        self.settling
    }

    /// Puts the oldest job's content in the empty `outbox`, if it is done or must be waited for.
    pub(super) fn collect(
        &mut self,
        open: &mut UnitDecoder,
        outbox: &mut Outbox,
    ) -> Result<Option<Collected>, Error> {
        let wait = self.settling || self.crew.in_flight() >= self.slots;
        let Some(mut job) = self.crew.take(wait)? else { return Ok(None) };
        outbox.adopt(&mut job.content, 0..job.content_len);
        let collected =
            Collected { opened_by: job.opened_by, unit: job.unit.tally(), error: job.error.take() };
        if self.crew.in_flight() == 0 {
            swap(&mut job.unit, open);
            self.settling = false;
            self.holds_message &= self.gathering.is_some();
        }
        self.spares.push(job);
        Ok(Some(collected))
    }

    pub(super) fn cancel(&mut self) {
        self.crew.cancel();
        (self.gathering, self.settling, self.holds_message) = (None, false, false);
    }
}
