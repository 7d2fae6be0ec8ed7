//! Runs jobs on other threads and hands them back in order.

#[cfg(not(feature = "parallel"))]
mod absent;
#[cfg(feature = "parallel")]
mod threads;

#[cfg(not(feature = "parallel"))]
pub(super) use absent::Crew;
#[cfg(feature = "parallel")]
pub(super) use threads::Crew;

use crate::method::Method;
use core::sync::atomic::AtomicBool;

pub(super) trait Job: Send + 'static {
    /// Does the work, or some of it if `cancelled` gets set.
    #[cfg_attr(
        not(feature = "parallel"),
        expect(dead_code, reason = "there is no crew to call it")
    )]
    fn run(&mut self, cancelled: &AtomicBool);
}

/// Starting threads and their buffers takes as long as a fast method needs for many megabytes.
const WARM_UP: u64 = 16 << 20;

/// The content that a frame has before threads take over, or `None` if they never do: `stored`
/// and `huffman` code a block in about the time that it takes to copy it to a thread and back.
pub(super) fn threads_from(method: Method) -> Option<u64> {
    match method {
        Method::Stored | Method::Huffman => None,
        Method::Rans => Some(WARM_UP),
        _ => Some(0),
    }
}
