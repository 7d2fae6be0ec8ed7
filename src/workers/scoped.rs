//! Threads that end with the call that starts them, and so can work on the caller's slices.
//!
//! The pool cannot do this, since its jobs may outlive their caller and must own their bytes.

use super::pool::lock;
use alloc::{collections::VecDeque, vec::Vec};
use std::panic::resume_unwind;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

/// Less content than this is not worth starting threads and their coders for.
pub(crate) const LEAST_SHARED: usize = 2 << 20;

/// Runs `work` on this thread and on up to `threads - 1` others at once: fewer if the system
/// refuses some. A panic of theirs continues here.
pub(crate) fn run_on(threads: usize, work: impl Fn() + Sync) {
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().name("surprisal".into()).spawn_scoped(scope, &work);
        let others: Vec<_> = (1..threads).map(spawn).map_while(Result::ok).collect();
        work();
        for other in others {
            other.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

/// Hands out numbered pieces of work, and passes their results to a `Sink` in order.
///
/// No thread waits for its turn. One that finishes early leaves its result, and the thread that
/// finishes the oldest piece passes on all that are ready.
pub(crate) struct InOrder<T, Sink> {
    state: Mutex<State<T, Sink>>,
    has_room: Condvar,
    count: usize,
    /// The most pieces that may be started and not yet passed on.
    lookahead: usize,
}

struct State<T, Sink> {
    /// The number of the first of `results`, which has `None` for a piece that is under way.
    oldest: usize,
    results: VecDeque<Option<T>>,
    sink: Sink,
    is_stopped: bool,
}

impl<T, Sink> InOrder<T, Sink> {
    pub(crate) fn new(count: usize, lookahead: usize, sink: Sink) -> Self {
        let state = State { oldest: 0, results: VecDeque::new(), sink, is_stopped: false };
        Self { state: Mutex::new(state), has_room: Condvar::new(), count, lookahead }
    }

    /// One thread's share: does pieces with `work` until none is left.
    ///
    /// Results go to `pass` one at a time and in order, so it must be quick. What it returns goes
    /// to `complete`, which runs beside the other threads. If it returns `None`, all stop.
    pub(crate) fn work<U>(
        &self,
        mut work: impl FnMut(usize) -> T,
        pass: impl Fn(&mut Sink, T) -> Option<U>,
        complete: impl Fn(U),
    ) {
        let _guard = StopOnPanic(self);
        while let Some(number) = self.start() {
            self.finish(number, work(number));
            while let Some(passed) = self.pass_oldest(&pass) {
                complete(passed);
            }
        }
    }

    /// The sink, unless the work was stopped.
    pub(crate) fn into_sink(self) -> Option<Sink> {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        (!state.is_stopped).then_some(state.sink)
    }

    fn start(&self) -> Option<usize> {
        let is_full =
            |state: &mut State<T, Sink>| !state.is_stopped && state.results.len() >= self.lookahead;
        let waited = self.has_room.wait_while(lock(&self.state), is_full);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        let number = state.oldest + state.results.len();
        if state.is_stopped || number == self.count {
            return None;
        }
        state.results.push_back(None);
        Some(number)
    }

    fn finish(&self, number: usize, result: T) {
        let mut state = lock(&self.state);
        let at = number - state.oldest;
        state.results[at] = Some(result);
    }

    fn pass_oldest<U>(&self, pass: impl Fn(&mut Sink, T) -> Option<U>) -> Option<U> {
        let mut state = lock(&self.state);
        if state.is_stopped {
            return None;
        }
        let result = state.results.front_mut()?.take()?;
        state.results.pop_front();
        state.oldest += 1;
        let passed = pass(&mut state.sink, result);
        state.is_stopped = passed.is_none();
        self.has_room.notify_all();
        passed
    }
}

/// Keeps the other threads from waiting for a piece that will never be finished.
struct StopOnPanic<'a, T, Sink>(&'a InOrder<T, Sink>);

impl<T, Sink> Drop for StopOnPanic<'_, T, Sink> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.state).is_stopped = true;
            self.0.has_room.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use core::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::panic::{AssertUnwindSafe, catch_unwind};

    /// Waits until `started` pieces have begun, which takes other threads.
    fn await_pieces(started: &AtomicUsize, count: usize) {
        let deadline = std::time::Instant::now() + core::time::Duration::from_secs(60);
        while started.load(SeqCst) < count {
            assert!(std::time::Instant::now() < deadline, "no other thread is working");
            thread::yield_now();
        }
    }

    #[test]
    fn others_go_ahead_of_a_slow_piece_as_far_as_allowed_and_results_keep_their_order() {
        let (pieces, started) = (InOrder::new(50, 5, Vec::new()), AtomicUsize::new(0));
        let work = |number| {
            started.fetch_add(1, SeqCst);
            if number == 0 {
                await_pieces(&started, 5);
                (0..100).for_each(|_| thread::yield_now());
                assert_eq!(started.load(SeqCst), 5);
            }
            number
        };
        let pass = |sink: &mut Vec<usize>, number| {
            sink.push(number);
            Some(())
        };
        run_on(3, || pieces.work(work, pass, drop));
        assert_eq!(pieces.into_sink(), Some((0..50).collect()));
    }

    #[test]
    fn a_sink_that_refuses_stops_all_threads() {
        let (pieces, started) = (InOrder::new(1000, 4, ()), AtomicUsize::new(0));
        let work = |number| {
            started.fetch_add(1, SeqCst);
            number
        };
        run_on(3, || pieces.work(work, |(), number| (number != 10).then_some(()), drop));
        assert!(started.load(SeqCst) <= 14);
        assert_eq!(pieces.into_sink(), None);
    }

    #[test]
    fn a_panic_on_any_thread_reaches_the_caller_and_leaves_none_waiting() {
        for on_caller in [true, false] {
            let (pieces, started) = (InOrder::new(1000, 4, ()), AtomicUsize::new(0));
            let caller = thread::current().id();
            let work = |_| {
                started.fetch_add(1, SeqCst);
                await_pieces(&started, 2);
                if (thread::current().id() == caller) == on_caller {
                    resume_unwind(alloc::boxed::Box::new(7_u8));
                }
            };
            let run = || run_on(2, || pieces.work(work, |(), ()| Some(()), drop));
            let panic = catch_unwind(AssertUnwindSafe(run)).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&7_u8));
        }
    }
}
