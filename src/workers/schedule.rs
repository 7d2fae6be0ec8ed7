//! The crew on a rayon pool.
//!
//! The pool is the crew's own: a coder that waited for the global pool from one of that pool's
//! threads could wait for ever. The caller takes no jobs while it waits, since its input and output
//! would stall for as long as one runs.

use super::Job;
use crate::error::Error;
use alloc::{collections::VecDeque, sync::Arc, vec::Vec};
use core::sync::atomic::{AtomicBool, Ordering};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

const MAX_THREADS: usize = 256;

/// A unit up to this long can be coded in milliseconds.
const SHORT_UNIT: usize = 1 << 20;

pub(crate) struct Crew<J> {
    threads: usize,
    /// Started with the first job that is worth it.
    pool: Option<Pool>,
    in_flight: VecDeque<Arc<Slot<J>>>,
    cancelled: Arc<AtomicBool>,
    panicked: bool,
}

/// Where a worker leaves a job, or its panic.
struct Slot<J> {
    result: Mutex<Option<thread::Result<J>>>,
    filled: Condvar,
}

impl<J> Slot<J> {
    fn take(&self, wait: bool) -> Option<thread::Result<J>> {
        let result = self.result.lock().unwrap_or_else(PoisonError::into_inner);
        let filled = self.filled.wait_while(result, |result| wait && result.is_none());
        filled.unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl<J: Job> Crew<J> {
    /// A crew of `threads`, 0 meaning one a core, or `None` if that comes to one.
    pub(crate) fn new(threads: usize) -> Option<Self> {
        let threads = match threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        (threads > 1).then(|| Self {
            threads: threads.min(MAX_THREADS),
            pool: None,
            in_flight: VecDeque::new(),
            cancelled: Arc::default(),
            panicked: false,
        })
    }

    /// The most jobs to have in flight: enough that a worker who finishes early finds another.
    /// Short ones must also outlast a time slice for which the oldest job's thread is held up.
    pub(crate) fn slots(&self, unit_len: usize) -> usize {
        self.threads * if unit_len <= SHORT_UNIT { 4 } else { 2 }
    }

    pub(crate) fn in_flight(&self) -> usize {
        self.in_flight.len()
    }

    /// Starts `job`. If it is `awaited` at once and there is no other, it runs on this thread,
    /// as it does when the system refuses more threads.
    pub(crate) fn submit(&mut self, mut job: J, awaited: bool) {
        let here = awaited && self.in_flight.is_empty();
        let slot = Arc::new(Slot { result: Mutex::new(None), filled: Condvar::new() });
        self.in_flight.push_back(slot.clone());
        let cancelled = self.cancelled.clone();
        let work = move || {
            let result = catch_unwind(AssertUnwindSafe(|| job.run(&cancelled))).map(|()| job);
            *slot.result.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
            slot.filled.notify_one();
        };
        if !here && self.pool.is_none() {
            self.pool = Pool::start(self.threads);
        }
        match &self.pool {
            Some(pool) if !here => pool.workers.spawn_fifo(work),
            _ => work(),
        }
    }

    /// The oldest job, if it is done or if told to `wait` for it. Its panic continues here.
    pub(crate) fn take(&mut self, wait: bool) -> Result<Option<J>, Error> {
        if self.panicked {
            return Err(Error::custom("a worker thread panicked, so part of the stream is lost"));
        }
        let Some(result) = self.in_flight.front().and_then(|slot| slot.take(wait)) else {
            return Ok(None);
        };
        self.in_flight.pop_front();
        self.panicked = result.is_err();
        Ok(Some(result.unwrap_or_else(|panic| resume_unwind(panic))))
    }
}

impl<J> Crew<J> {
    /// Stops and drops every job in flight.
    pub(crate) fn cancel(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.in_flight.drain(..).for_each(|slot| drop(slot.take(true)));
        self.cancelled.store(false, Ordering::Relaxed);
        self.panicked = false;
    }
}

impl<J> Drop for Crew<J> {
    fn drop(&mut self) {
        self.cancel();
    }
}

struct Pool {
    workers: rayon::ThreadPool,
    /// Dropped after `workers`, which only asks its threads to end.
    _threads: Joined,
}

struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Pool {
    fn start(threads: usize) -> Option<Self> {
        let mut joined = Joined(Vec::new());
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
                joined
                    .0
                    .push(thread::Builder::new().name("surprisal".into()).spawn(|| worker.run())?);
                Ok(())
            });
        Some(Self { workers: builder.build().ok()?, _threads: joined })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    enum Probe {
        Returns(u32),
        Panics,
        RunsUntilCancelled(#[expect(dead_code, reason = "held to be counted")] Arc<()>),
    }

    impl Job for Probe {
        fn run(&mut self, cancelled: &AtomicBool) {
            match self {
                Self::Returns(number) => (0..*number % 7 * 20).for_each(|_| thread::yield_now()),
                Self::Panics => panic!("the probe's own panic"),
                Self::RunsUntilCancelled(_) => {
                    while !cancelled.load(Ordering::Relaxed) {
                        thread::yield_now();
                    }
                }
            }
        }
    }

    #[test]
    fn jobs_come_back_in_order() {
        let mut crew = Crew::new(3).unwrap();
        (0..20).for_each(|number| crew.submit(Probe::Returns(number), false));
        for number in 0..20 {
            assert!(matches!(crew.take(true), Ok(Some(Probe::Returns(got))) if got == number));
        }
        assert!(matches!(crew.take(true), Ok(None)));
    }

    #[test]
    fn a_panic_reaches_the_caller_and_no_later_job_does() {
        let mut crew = Crew::new(2).unwrap();
        crew.submit(Probe::Panics, false);
        crew.submit(Probe::Returns(1), false);
        let panic = catch_unwind(AssertUnwindSafe(|| drop(crew.take(true)))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"the probe's own panic"));
        assert!(crew.take(true).is_err());
    }

    #[test]
    fn dropping_a_busy_crew_frees_its_jobs() {
        let (mut crew, held) = (Crew::new(2).unwrap(), Arc::new(()));
        (0..3).for_each(|_| crew.submit(Probe::RunsUntilCancelled(held.clone()), false));
        drop(crew);
        assert_eq!(Arc::strong_count(&held), 1);
    }
}
