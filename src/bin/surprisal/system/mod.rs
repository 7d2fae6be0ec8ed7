//! What the command needs of the operating system and `std` lacks. All its `unsafe` is here.
#![allow(unsafe_code, reason = "these are system calls")]

#[cfg(unix)]
mod clock;
mod descriptor;
#[cfg(not(unix))]
mod elsewhere;
#[cfg(unix)]
mod leftover;
#[cfg(unix)]
mod memory;
#[cfg(unix)]
mod signals;

pub use descriptor::{Blocking, close, is_appending, unbuffered, widen_if_pipe};
#[cfg(not(unix))]
pub use elsewhere::*;
#[cfg(unix)]
pub use {
    clock::thread_time,
    leftover::remove_on_sudden_exit,
    memory::{prepare_for_threads, set_out_of_memory_line},
    signals::handle_signals,
};
