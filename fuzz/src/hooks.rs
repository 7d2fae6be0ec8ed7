//! The library's switches. They exist only under `--cfg fuzzing`: any other build, such as clippy's,
//! has one path and keeps its checksums.

#[cfg(fuzzing)]
pub use surprisal::fuzzing::ignore_checksums;
#[cfg(fuzzing)]
use surprisal::fuzzing::{force_path, paths};

#[cfg(not(fuzzing))]
pub fn ignore_checksums(_: bool) {}

#[cfg(not(fuzzing))]
fn force_path(_: usize) {}

#[cfg(not(fuzzing))]
fn paths() -> usize {
    1
}

/// Runs `work` with the plain code, as path 0, and with each set of vector instructions that this
/// processor has. All must give the same, and that is returned.
#[track_caller]
pub fn same_on_every_path<T: PartialEq>(mut work: impl FnMut(usize) -> T) -> T {
    force_path(0);
    let plain = work(0);
    for path in 1..paths() {
        force_path(path);
        assert!(work(path) == plain, "path {path} differs from the plain one");
    }
    plain
}
