//! Outside Unix, signals and a lack of memory keep their usual effects.

use std::path::Path;

pub fn handle_signals() {}

pub fn remove_on_sudden_exit(_: Option<&Path>) {}

pub fn set_out_of_memory_line(_: String) {}

pub fn prepare_for_threads(wanted: usize, _: impl FnOnce() -> u64) -> usize {
    wanted
}

pub fn thread_time() -> Option<std::time::Duration> {
    None
}
