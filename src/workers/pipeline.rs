//! A machine's side of its jobs: they go in, and come back in the same order.

use super::job::{Caller, Job};
#[cfg(feature = "parallel")]
use super::schedule::Schedule;
#[cfg(not(feature = "parallel"))]
use super::without_threads::Schedule;
use crate::error::Error;
use alloc::vec::Vec;
use core::task::Poll;

/// A unit up to this long can be coded in milliseconds.
const SHORT_UNIT: usize = 1 << 20;

/// Buffers up to this long are freed sooner than they could be handed to a worker.
const FREED_IN_PLACE: usize = 1 << 20;

/// The jobs to keep in flight on `threads`: enough that a worker who finishes early finds
/// another unit. Short ones must also outlast a time slice for which a thread is held up.
pub(crate) fn lookahead(threads: usize, unit_len: usize, job_len: usize) -> usize {
    let units = if unit_len <= SHORT_UNIT { 4 } else { 2 };
    if threads == 1 { units } else { threads * units * unit_len.div_ceil(job_len) }
}

/// While no job is in flight the machine holds the open unit's coder, and can use it itself.
/// Otherwise the coder travels with the jobs.
pub(crate) struct Pipeline<J: Job> {
    schedule: Schedule<J>,
    in_flight: usize,
    /// Jobs that have come back, kept for their buffers.
    spares: Vec<J>,
    /// A job has been submitted since the last release.
    is_used: bool,
    /// The machine belongs to a task, so even resetting and dropping it must not block.
    is_polled: bool,
}

impl<J: Job> Pipeline<J> {
    /// For `threads`, 0 meaning one for each core. One thread is the caller's own, and needs no
    /// pipeline, unless it is to be in the `background`.
    pub(crate) fn new(threads: usize, background: bool) -> Option<Self> {
        if threads == 1 && !background {
            return None;
        }
        let (schedule, spares) = (Schedule::new(threads)?, Vec::new());
        Some(Self { schedule, in_flight: 0, spares, is_used: false, is_polled: false })
    }

    pub(crate) fn threads(&self) -> usize {
        self.schedule.threads()
    }

    pub(crate) fn note_polled(&mut self) {
        self.is_polled = true;
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.in_flight == 0
    }

    /// Whether to submit another job, given the `most` in flight. While the pool is crowded, more
    /// than one would only take up memory.
    pub(crate) fn has_room(&self, most: usize) -> bool {
        self.is_idle() || self.in_flight < most && !self.schedule.pool_is_crowded()
    }

    /// Starts `job` as soon as it has a coder, a worker and one of the machine's `threads`.
    pub(crate) fn submit(
        &mut self,
        job: J,
        home: &mut Option<J::Coder>,
        threads: usize,
    ) -> Result<(), Error> {
        let coder = self.is_idle().then(|| home.take().unwrap_or_else(|| job.new_coder()));
        // A job that is refused counts too, so that the error is met again.
        (self.in_flight, self.is_used) = (self.in_flight + 1, true);
        self.schedule.submit(job, coder, threads)
    }

    /// The oldest job, if it is done. Its panic continues here. With the last job in flight, the
    /// coder goes back `home`.
    #[inline]
    pub(crate) fn take(&mut self, home: &mut Option<J::Coder>) -> Result<Option<J>, Error> {
        if self.is_idle() {
            return Ok(None);
        }
        let job = self.schedule.take(home)?;
        self.in_flight -= usize::from(job.is_some());
        Ok(job)
    }

    /// Waits until [`take`](Self::take) has a job. One must be in flight.
    pub(crate) fn wait(&self, caller: Caller<'_>) -> Poll<Result<(), Error>> {
        self.schedule.wait(caller)
    }

    pub(crate) fn spare(&mut self) -> Option<J> {
        self.spares.pop()
    }

    pub(crate) fn recycle(&mut self, job: J) {
        self.spares.push(job);
    }

    /// Cancels the jobs in flight, and frees all that the pipeline holds together with the
    /// machine's own `buffers`, which take about `len` bytes.
    ///
    /// A blocking caller waits for the jobs that are running. A task leaves all of it to the workers.
    pub(crate) fn release(&mut self, buffers: impl Send + 'static, len: usize) {
        let is_slow = core::mem::take(&mut self.is_used) || len > FREED_IN_PLACE;
        self.in_flight = 0;
        let spares = core::mem::take(&mut self.spares);
        self.schedule.clear((spares, buffers), !(self.is_polled && is_slow));
    }
}

impl<J: Job> Drop for Pipeline<J> {
    fn drop(&mut self) {
        self.release((), 0);
    }
}
