//! Runs jobs on other threads and hands them back in order.

#[cfg(not(feature = "parallel"))]
mod absent;
#[cfg(feature = "parallel")]
mod schedule;

#[cfg(not(feature = "parallel"))]
pub(crate) use absent::Crew;
#[cfg(feature = "parallel")]
pub(crate) use schedule::Crew;

use core::sync::atomic::AtomicBool;

pub(crate) trait Job: Send + 'static {
    /// Does the work, or some of it if `cancelled` gets set.
    #[cfg_attr(
        not(feature = "parallel"),
        expect(dead_code, reason = "there is no crew to call it")
    )]
    fn run(&mut self, cancelled: &AtomicBool);
}
