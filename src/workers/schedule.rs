//! One machine's jobs, shared between its caller and the pool.
//!
//! The schedule is in the pool's queue once for each thread that it can use. On its turn it runs the
//! oldest job that has a coder. The caller takes no jobs while it waits, since its input and output
//! would stall for as long as one runs, unless there is no worker to rely on.

use super::job::{Caller, Job};
use super::lineup::Lineup;
use super::pool::{self, Pool, Task, lock};
use crate::error::Error;
use alloc::{boxed::Box, sync::Arc, sync::Weak};
use core::mem::{forget, take};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use core::task::{Poll, Waker};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct Schedule<J: Job> {
    threads: usize,
    /// Made for the first job.
    shared: Option<Arc<Shared<J>>>,
    /// A job has panicked, so those after it must not pass for the rest of the stream.
    is_broken: bool,
    /// Alive until the pool has freed what it was last given.
    garbage: Weak<()>,
}

struct Shared<J: Job> {
    pool: &'static Pool,
    state: Mutex<State<J>>,
    /// Signals that the oldest job is done, or after a cancellation that none is running.
    progressed: Condvar,
    /// Lets a step that has nothing to collect pass without the lock.
    oldest_is_done: AtomicBool,
}

struct State<J: Job> {
    /// `None` once the jobs are cancelled.
    lineup: Option<Lineup<J>>,
    /// The most jobs that may run at once, and how many do.
    threads: usize,
    running: usize,
    /// How many times the schedule is in the pool's queue or having its turn.
    turns: usize,
    waker: Option<Waker>,
}

impl<J: Job> Schedule<J> {
    /// For `threads`, 0 meaning one for each core.
    pub(super) fn new(threads: usize) -> Option<Self> {
        let threads = pool::thread_count(threads);
        Some(Self { threads, shared: None, is_broken: false, garbage: Weak::new() })
    }

    pub(super) fn threads(&self) -> usize {
        self.threads
    }

    pub(super) fn pool_is_crowded(&self) -> bool {
        self.shared.as_ref().is_some_and(|shared| shared.pool.is_crowded())
    }

    /// Adds `job`, to run beside at most `threads - 1` others. The caller's `coder` comes along if
    /// no job is in flight.
    pub(super) fn submit(
        &mut self,
        job: J,
        coder: Option<J::Coder>,
        threads: usize,
    ) -> Result<(), Error> {
        // A coder that was idle at a fork has lost nothing.
        forget(self.shared.take_if(|shared| coder.is_some() && shared.pool.is_inherited()));
        let shared = self.shared.get_or_insert_with(|| Shared::new(Pool::shared()));
        let mut state = shared.lock()?;
        let lineup = state.lineup.as_mut().expect("a cancelled schedule is replaced");
        lineup.push(job, coder);
        let wanted = (lineup.ready(threads) + state.running).min(threads);
        state.threads = threads;
        while state.turns < wanted && shared.pool.spawn(shared.clone(), threads) {
            state.turns += 1;
        }
        Ok(())
    }

    /// The oldest job, if it is done. Its panic continues here. With the last job, the coder goes
    /// back `home`.
    pub(super) fn take(&mut self, home: &mut Option<J::Coder>) -> Result<Option<J>, Error> {
        if self.is_broken {
            return Err(Error::custom("a worker thread panicked, so part of the stream is lost"));
        }
        let shared = self.shared.as_ref().filter(|shared| shared.oldest_is_done.load(Relaxed));
        let Some(shared) = shared else { return Ok(None) };
        let mut state = shared.lock()?;
        let lineup = state.lineup.as_mut().expect("a cancelled schedule is replaced");
        let result = lineup.pop(home);
        shared.oldest_is_done.store(lineup.oldest_is_done(), Relaxed);
        drop(state);
        self.is_broken = matches!(result, Some(Err(_)));
        Ok(result.map(|result| result.unwrap_or_else(|panic| resume_unwind(panic))))
    }

    /// Waits until the oldest job is done. There must be one.
    pub(super) fn wait(&self, caller: Caller<'_>) -> Poll<Result<(), Error>> {
        let shared = self.shared.as_ref().expect("a job is in flight");
        let mut state = shared.lock()?;
        while !shared.oldest_is_done.load(Relaxed) {
            // The system has refused the pool a thread, or this is one, which must not wait on itself.
            let blocks_pool = matches!(caller, Caller::Blocking) && pool::on_worker();
            if (state.turns == 0 || blocks_pool) && state.can_start() {
                state = shared.run_next(state);
            } else if let Caller::Polling(waker) = caller {
                let earlier = state.waker.replace(waker.clone());
                drop((state, earlier));
                return Poll::Pending;
            } else {
                state = shared.progressed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
        Poll::Ready(Ok(()))
    }

    /// Cancels the jobs, and frees them, the spare coders and `buffers`. If that `may_block`, it is
    /// all done on return. Otherwise it is left to the workers.
    pub(super) fn clear(&mut self, buffers: impl Send + 'static, may_block: bool) {
        self.is_broken = false;
        let shared = self.shared.take();
        let state = shared.as_ref().map(|shared| shared.lock());
        let (lineup, waker) = match state {
            Some(Ok(mut state)) => (state.lineup.take(), state.waker.take()),
            None => (None, None),
            Some(Err(_)) => {
                drop(state);
                // What the parent's threads were doing at the fork is unknown.
                return forget(shared);
            }
        };
        drop(waker);
        if may_block {
            drop((lineup, buffers));
            shared.iter().for_each(|shared| shared.wait_until_none_runs());
        } else if lineup.is_some() || self.garbage.strong_count() == 0 {
            // A stream can give up buffers faster than a busy pool frees them, so unless jobs were
            // involved, only one lot may wait and the next is freed here.
            let token = Arc::new(());
            self.garbage = Arc::downgrade(&token);
            Pool::shared().discard(Box::new((lineup, buffers, token)));
        }
    }
}

impl<J: Job> State<J> {
    fn can_start(&self) -> bool {
        self.running < self.threads && self.lineup.as_ref().is_some_and(|jobs| jobs.ready(1) > 0)
    }
}

impl<J: Job> Shared<J> {
    fn new(pool: &'static Pool) -> Arc<Self> {
        let lineup = Some(Lineup::default());
        Arc::new(Self {
            pool,
            state: Mutex::new(State { lineup, threads: 1, running: 0, turns: 0, waker: None }),
            progressed: Condvar::new(),
            oldest_is_done: AtomicBool::new(false),
        })
    }

    /// The lock, for the caller.
    fn lock(&self) -> Result<MutexGuard<'_, State<J>>, Error> {
        if self.pool.is_inherited() {
            return Err(Error::custom(
                "the process was forked while worker threads held part of this stream",
            ));
        }
        Ok(lock(&self.state))
    }

    /// Runs the oldest job that can start, without the lock.
    fn run_next<'a>(&'a self, mut state: MutexGuard<'a, State<J>>) -> MutexGuard<'a, State<J>> {
        let Some((number, mut job, coder)) = state.lineup.as_mut().and_then(Lineup::start) else {
            return state;
        };
        state.running += 1;
        drop(state);
        let result = catch_unwind(AssertUnwindSafe(move || {
            #[cfg(test)]
            assert!(!self.pool.jobs_panic.load(Relaxed), "the test's own panic");
            let mut coder = coder.unwrap_or_else(|| job.new_coder());
            job.run(&mut coder);
            (job, coder)
        }));

        let mut state = lock(&self.state);
        if let Some(lineup) = &mut state.lineup {
            lineup.finish(number, result);
            self.oldest_is_done.store(lineup.oldest_is_done(), Relaxed);
        } else {
            drop((state, result));
            state = lock(&self.state);
        }
        state.running -= 1;
        state
    }

    fn wait_until_none_runs(&self) {
        drop(self.progressed.wait_while(lock(&self.state), |state| state.running > 0));
    }
}

impl<J: Job> Task for Shared<J> {
    fn take_turn(&self) -> bool {
        let mut state = lock(&self.state);
        if state.can_start() {
            state = self.run_next(state);
        }
        let has_more = state.can_start();
        state.turns -= usize::from(!has_more);
        if self.oldest_is_done.load(Relaxed) || state.lineup.is_none() {
            let waker = take(&mut state.waker);
            drop(state);
            self.progressed.notify_one();
            // A waker's panic must not cost the pool a thread.
            drop(catch_unwind(AssertUnwindSafe(|| waker.map(Waker::wake))));
        }
        has_more
    }
}
