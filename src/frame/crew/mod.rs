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

/// The content that a frame has before threads take over, or `None` if they never do.
///
/// Starting threads and their buffers takes as long as a fast method needs for many megabytes,
/// and handing bytes to a thread and back is two copies, which is all that `stored` does.
pub(super) fn threads_from(method: Method) -> Option<u64> {
    match method {
        Method::Stored => None,
        Method::Huffman | Method::Rans => Some(16 << 20),
        _ => Some(0),
    }
}
