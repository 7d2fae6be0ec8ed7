//! The process's one pool of worker threads.
//!
//! It is not a rayon pool, for three reasons. Tasks here take turns in one queue, where rayon would
//! prefer a thread's own work and so let one stream starve the others. Threads start only as they
//! are needed and end when they are idle. And the child of a `fork` gets a pool that works.

use alloc::{boxed::Box, collections::VecDeque, sync::Arc};
use core::cell::Cell;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use core::time::Duration;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

const MAX_THREADS: usize = 256;

/// A worker ends after this long without work.
const IDLE_TIME: Duration = Duration::from_secs(5);

std::thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    /// Stands in for the shared pool, so that a test can hold its workers up.
    #[cfg(test)]
    pub(super) static TEST_POOL: Cell<Option<&'static Pool>> = const { Cell::new(None) };
}

/// Work that is done a piece at a time.
pub(super) trait Task: Send + Sync {
    /// Does one piece without panicking, and tells whether the task wants another turn.
    fn take_turn(&self) -> bool;
}

pub(super) struct Pool {
    process: u32,
    state: Mutex<State>,
    has_work: Condvar,
    /// More tasks are waiting than there can be threads.
    is_crowded: AtomicBool,
    /// The pool of a forked child, which inherits this one without its threads.
    successor: OnceLock<Box<Pool>>,
    /// Makes every job panic, as no input can.
    #[cfg(test)]
    pub(super) jobs_panic: AtomicBool,
}

#[derive(Default)]
struct State {
    tasks: VecDeque<Arc<dyn Task>>,
    /// Large buffers that an executor's thread should not spend its time on freeing.
    garbage: VecDeque<Box<dyn Send>>,
    /// One for each core, or as many as any one coder has asked for.
    most_threads: usize,
    threads: usize,
    busy: usize,
    /// That of a worker, if not the default. No system can grant `isize::MAX`.
    #[cfg(test)]
    stack_size: Option<usize>,
}

impl Pool {
    pub(super) fn shared() -> &'static Self {
        static FIRST: OnceLock<Pool> = OnceLock::new();
        #[cfg(test)]
        if let Some(pool) = TEST_POOL.get() {
            return pool;
        }
        let mut pool = FIRST.get_or_init(|| Self::new(cores()));
        while let Some(successor) = pool.successor.get() {
            pool = successor;
        }
        if pool.is_inherited() {
            pool = pool.successor.get_or_init(|| Box::new(Self::new(cores())));
        }
        pool
    }

    pub(super) fn new(most_threads: usize) -> Self {
        Self {
            process: process_id(),
            state: Mutex::new(State { most_threads, ..State::default() }),
            has_work: Condvar::new(),
            is_crowded: AtomicBool::new(false),
            successor: OnceLock::new(),
            #[cfg(test)]
            jobs_panic: AtomicBool::new(false),
        }
    }

    /// Whether this process is a fork of the one whose pool this is. Its locks may then be held for
    /// good, by threads that are not here.
    pub(super) fn is_inherited(&self) -> bool {
        self.process != process_id()
    }

    #[cfg(test)]
    pub(super) fn refuse_threads(&self) {
        lock(&self.state).stack_size = Some(isize::MAX as usize);
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.is_crowded.load(Relaxed)
    }

    /// Queues `task`, for a coder that may use `threads`. Gives `false`, and queues nothing, if the
    /// pool has no thread and the system refuses one.
    pub(super) fn spawn(&'static self, task: Arc<dyn Task>, threads: usize) -> bool {
        let mut state = lock(&self.state);
        state.most_threads = state.most_threads.max(threads);
        let has_worker = self.call_worker(&mut state);
        if has_worker {
            state.tasks.push_back(task);
            self.note_backlog(&state);
        }
        has_worker
    }

    /// Has the next free worker drop `garbage`.
    pub(super) fn discard(&'static self, garbage: Box<dyn Send>) {
        let mut state = lock(&self.state);
        if self.call_worker(&mut state) {
            state.garbage.push_back(garbage);
        }
    }

    /// Wakes or starts a worker for one more piece of work, and tells whether the pool has any.
    fn call_worker(&'static self, state: &mut State) -> bool {
        if state.threads - state.busy > state.tasks.len() + state.garbage.len() {
            self.has_work.notify_one();
        } else if state.threads < state.most_threads {
            let builder = thread::Builder::new().name("surprisal".into());
            #[cfg(test)]
            let builder = state.stack_size.into_iter().fold(builder, thread::Builder::stack_size);
            state.threads += usize::from(builder.spawn(|| self.work()).is_ok());
        }
        state.threads > 0
    }

    fn note_backlog(&self, state: &State) {
        self.is_crowded.store(state.tasks.len() > state.most_threads, Relaxed);
    }

    fn work(&self) {
        IS_WORKER.set(true);
        let mut state = lock(&self.state);
        loop {
            if let Some(garbage) = state.garbage.pop_front() {
                (state, ()) = self.unlocked(state, || drop(garbage));
            } else if let Some(task) = state.tasks.pop_front() {
                let unfinished;
                (state, unfinished) = self.unlocked(state, || task.take_turn().then_some(task));
                state.tasks.extend(unfinished);
            } else {
                let is_idle = |state: &mut State| state.tasks.len() + state.garbage.len() == 0;
                let waited = self.has_work.wait_timeout_while(state, IDLE_TIME, is_idle);
                (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
                if is_idle(&mut state) {
                    state.threads -= 1;
                    return;
                }
            }
        }
    }

    /// Counts this worker as busy while it does `work` without the lock.
    fn unlocked<'a, T>(
        &'a self,
        mut state: MutexGuard<'a, State>,
        work: impl FnOnce() -> T,
    ) -> (MutexGuard<'a, State>, T) {
        state.busy += 1;
        self.note_backlog(&state);
        drop(state);
        let result = work();
        let mut state = lock(&self.state);
        state.busy -= 1;
        (state, result)
    }
}

/// Whether this thread is a pool's. Other code gets to run on one only through a waker.
pub(super) fn on_worker() -> bool {
    IS_WORKER.get()
}

/// How many threads a coder gets that asks for `threads`, 0 meaning one for each core.
pub(crate) fn thread_count(threads: usize) -> usize {
    if threads == 0 { cores() } else { threads }.min(MAX_THREADS)
}

fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// No job runs under a lock, so a poisoned one still guards sound state.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Only Unix forks, and some other targets have no process ids.
fn process_id() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}
