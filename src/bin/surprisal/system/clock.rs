//! The processor time of one thread.

use std::time::Duration;

/// How long this thread has run, not counting its waits for a core. `None` if the system cannot say.
pub fn thread_time() -> Option<Duration> {
    // SAFETY: a `timespec` is only integers, for which zero is a value.
    let mut time: libc::timespec = unsafe { std::mem::zeroed() };
    // SAFETY: the pointer is to a live `timespec`.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    (status == 0).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}
