//! Living within a limit on memory, as `ulimit -v` sets one, and failing cleanly beyond it.

use super::descriptor::Blocking;
use super::leftover;
use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::num::NonZero;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// The program's code, its libraries and its own buffers.
const BASE_MEMORY: u64 = 32 << 20;

/// The line is made in advance, since there will be no memory to make it with.
static OUT_OF_MEMORY_LINE: Mutex<String> = Mutex::new(String::new());

/// Sets what is printed, line end included, if memory runs out.
pub fn set_out_of_memory_line(line: String) {
    *OUT_OF_MEMORY_LINE.lock().unwrap_or_else(PoisonError::into_inner) = line;
}

/// The system's allocator, except that a refusal is an ordinary failure of the command. Rust
/// would abort.
struct ExitOnRefusal;

#[global_allocator]
static ALLOCATOR: ExitOnRefusal = ExitOnRefusal;

// SAFETY: each method hands its arguments to `System`, and gives back its result or never returns.
unsafe impl GlobalAlloc for ExitOnRefusal {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        exit_if_null(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        exit_if_null(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, len: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        exit_if_null(unsafe { System.realloc(memory, layout, len) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(memory, layout) }
    }
}

fn exit_if_null(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        // Nothing allocates under this lock. It makes any other thread that is refused wait.
        let line = OUT_OF_MEMORY_LINE.lock().unwrap_or_else(PoisonError::into_inner);
        leftover::remove();
        let _ = Blocking(io::stderr()).write_all(line.as_bytes());
        // SAFETY: the call takes no pointers. Unlike `exit`, it runs nothing that could allocate.
        unsafe { libc::_exit(1) }
    }
    memory
}

/// How many of the `wanted` threads fit under the process's limit on memory, if each takes
/// `bytes_each`. A `wanted` of 0 is one for each core.
pub fn prepare_for_threads(wanted: usize, bytes_each: impl FnOnce() -> u64) -> usize {
    let Some(limit) = memory_limit().filter(|_| wanted != 1) else { return wanted };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call takes no pointers. Without it, glibc reserves 64 MiB for each thread.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
    let wanted = match wanted {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        count => count,
    };
    let fitting = limit.saturating_sub(BASE_MEMORY) / bytes_each().max(1);
    fitting.clamp(1, wanted as u64) as usize
}

#[allow(clippy::unnecessary_cast, reason = "`rlim_t` differs between systems")]
fn memory_limit() -> Option<u64> {
    let limit_on = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as u64)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit_on).min()
}
