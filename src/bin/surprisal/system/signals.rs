//! Ends the process on a signal without leaving a temporary file. It needs no thread.

use super::leftover;
use libc::{
    SIG_DFL, SIG_IGN, SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2,
    SIGXCPU, SIGXFSZ, c_int, sighandler_t,
};
use std::{mem, ptr};

const FATAL: [c_int; 9] =
    [SIGHUP, SIGINT, SIGQUIT, SIGABRT, SIGUSR1, SIGUSR2, SIGALRM, SIGTERM, SIGXCPU];

pub fn handle_signals() {
    // What `nohup` or the shell has set to be ignored stays so.
    for signal in FATAL.into_iter().filter(|&signal| !is_ignored(signal)) {
        set_handler(signal, clean_up_and_die as extern "C" fn(c_int) as sighandler_t);
    }
    // A write past the limit on file size then fails with an error of its own.
    set_handler(SIGXFSZ, SIG_IGN);
}

/// Dies of the signal itself, so that the shell sees the cause.
///
/// Ctrl-C also ends the producer of a pipe. Since this never returns, the content so far is not
/// renamed as if it were whole.
extern "C" fn clean_up_and_die(signal: c_int) {
    leftover::remove();
    set_handler(signal, SIG_DFL);
    // SAFETY: a signal handler may make both calls, and they take no pointers.
    unsafe {
        libc::raise(signal);
        // Process 1, as in a container, survives that. This is the status that a shell would show.
        libc::_exit(128 + signal);
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: `sigaction` is plain data, for which zeroes are valid. With a null new action the
    // call only writes the current one there.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == SIG_IGN
    }
}

fn set_handler(signal: c_int, handler: sighandler_t) {
    // SAFETY: zeroes are a valid `sigaction`, and the callers pass only `SIG_DFL`, `SIG_IGN` or a
    // function that is safe to run as a handler.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        // The handler raises its own signal, which must not wait for it to return.
        action.sa_flags = libc::SA_NODEFER;
        libc::sigaction(signal, &action, ptr::null_mut());
    }
}
