//! Runs jobs on the threads of one shared pool, and hands them back in order.
//!
//! | File | Job |
//! |---|---|
//! | `pipeline` | What a machine sees: submit a job, take the oldest back, or wait for it |
//! | `schedule` | One machine's jobs, shared with the workers: locking, waking, panics and cancellation |
//! | `lineup` | Which of those jobs may run next, and on which coder |
//! | `pool` | The process's threads, which give every schedule a turn |
//! | `scoped` | Threads of one call, outside the pool, which can borrow the caller's slices |

mod job;
#[cfg(feature = "parallel")]
mod lineup;
mod pipeline;
#[cfg(feature = "parallel")]
mod pool;
#[cfg(feature = "parallel")]
mod schedule;
#[cfg(feature = "parallel")]
pub(crate) mod scoped;
#[cfg(all(test, feature = "parallel"))]
mod tests;
#[cfg(not(feature = "parallel"))]
mod without_threads;

pub(crate) use job::{Caller, Job};
pub(crate) use pipeline::{Pipeline, lookahead};
#[cfg(feature = "parallel")]
pub(crate) use pool::{lock, thread_count};
