//! Switches for the targets in `fuzz/`. They exist only under `--cfg fuzzing`, are no part of the
//! API, and change nothing until they are set.

use crate::cpu::Cpu;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const UNFORCED: usize = usize::MAX;

static PATH: AtomicUsize = AtomicUsize::new(UNFORCED);
static IGNORES_CHECKSUMS: AtomicBool = AtomicBool::new(false);

/// How many instruction sets this processor offers the kernels.
pub fn paths() -> usize {
    Cpu::all().len()
}

/// Makes the coders built from now on use one of the [`paths`]. 0 is the plain one, and any number
/// past the last is the fastest.
pub fn force_path(path: usize) {
    PATH.store(path, Relaxed);
}

/// Makes every checksum of a frame pass, so that none shields the code behind it.
pub fn ignore_checksums(ignore: bool) {
    IGNORES_CHECKSUMS.store(ignore, Relaxed);
}

pub(crate) fn forced_cpu() -> Option<Cpu> {
    let path = Some(PATH.load(Relaxed)).filter(|&path| path != UNFORCED)?;
    Cpu::all().get(path).copied()
}

pub(crate) fn ignores_checksums() -> bool {
    IGNORES_CHECKSUMS.load(Relaxed)
}
