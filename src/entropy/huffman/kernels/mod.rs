//! The inner loops of the pivot layout, one set for each kind of processor.
//!
//! Every list is whole vectors of [`STEP`] symbols, so no kernel has a tail. A fork's lists are cells
//! because its ones overlap its own list. Its kernels move through them by what the bits say, with no
//! bounds checks: the functions here check lengths that are enough for any bits.
//!
//! The narrow split makes its masks a step ahead. Its stores' addresses depend on them, and a
//! processor that will not let a load pass such a store would otherwise run one step at a time.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod narrow;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod plain;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod vector;

use crate::cpu::Cpu;
use core::cell::Cell;

pub(super) const STEP: usize = 64;

/// The widest flat leaf: its symbols fit one 64-byte look-up.
pub(super) const MAX_WIDTH: usize = 6;

/// What a merge puts where the bit is 0.
#[derive(Clone, Copy)]
pub(super) enum Zeros<'a> {
    List(&'a [Cell<u8>]),
    Symbol(u8),
}

/// Calls the kernel of that name for `cpu`. The vector kernels need what their callers assert.
macro_rules! run {
    ($cpu:expr, $kernel:ident $(::<$flag:tt>)? ($($argument:expr),*)) => {
        match $cpu {
            Cpu::Plain => plain::$kernel$(::<$flag>)?($($argument),*),
            // SAFETY: the token proves the instruction set, and the caller checked the lengths.
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(_) => unsafe { avx2::$kernel$(::<$flag>)?($($argument),*) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx512(_) => unsafe { avx512::$kernel$(::<$flag>)?($($argument),*) },
            // SAFETY: as above.
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Cpu::Neon(_) => unsafe { neon::$kernel$(::<$flag>)?($($argument),*) },
        }
    };
}

/// Lists the symbols by length and then by value, and sets where each length ends. Those of
/// length 0 are left out, and none is longer than `ends` covers.
#[inline]
pub(super) fn sort_by_length<const ENDS: usize>(
    cpu: Cpu,
    lengths: &[u8; 256],
    symbols: &mut [u8; 256 + STEP],
    ends: &mut [u16; ENDS],
) {
    match cpu {
        // SAFETY: the token proves the instruction set.
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(_) => unsafe { avx512::sort_by_length(lengths, symbols, ends) },
        _ => plain::sort_by_length(lengths, symbols, ends),
    }
}

/// Puts the rank of each symbol at the front of `out`.
#[inline]
pub(super) fn translate(cpu: Cpu, ranks: &[u8; 256], symbols: &[u8], out: &mut [u8]) {
    assert!(symbols.len().is_multiple_of(STEP) && out.len() >= symbols.len());
    run!(cpu, translate(ranks, symbols, out))
}

/// Writes a 1 for each rank from `threshold` up and a 0 for the others, and returns how many are
/// ones. Those move to the front of `ranks`, and the others to `zeros` if it is given.
#[inline]
pub(super) fn split(
    cpu: Cpu,
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: Option<&[Cell<u8>]>,
    bits: &mut [u8],
) -> usize {
    assert!(ranks.len().is_multiple_of(STEP) && bits.len() >= ranks.len() / 8);
    match zeros {
        Some(zeros) => {
            assert!(zeros.len() >= ranks.len());
            run!(cpu, split::<true>(ranks, threshold, zeros, bits))
        }
        None => run!(cpu, split::<false>(ranks, threshold, ranks, bits)),
    }
}

/// Writes the low `width` bits of each rank's distance from `first`.
#[inline]
pub(super) fn pack(cpu: Cpu, ranks: &[u8], first: u8, width: usize, bits: &mut [u8]) {
    assert!((1..=MAX_WIDTH).contains(&width));
    assert!(ranks.len().is_multiple_of(STEP) && bits.len() >= ranks.len() / 8 * width + STEP);
    run!(cpu, pack(ranks, first, width, bits))
}

#[inline]
pub(super) fn count_ones(cpu: Cpu, bits: &[u8]) -> usize {
    run!(cpu, count_ones(bits))
}

/// Fills `out` with the next of `zeros` for each 0 and the next of `ones` for each 1. On the
/// way it may prefetch as many bytes from `ahead`, which is never read.
#[inline]
pub(super) fn merge(
    cpu: Cpu,
    bits: &[u8],
    zeros: Zeros<'_>,
    ones: &[Cell<u8>],
    out: &[Cell<u8>],
    ahead: *const u8,
) {
    assert!(
        out.len().is_multiple_of(STEP) && bits.len() >= out.len() / 8 && ones.len() >= out.len()
    );
    match zeros {
        Zeros::List(zeros) => {
            assert!(zeros.len() >= out.len());
            run!(cpu, merge::<true>(bits, zeros, 0, ones, out, ahead))
        }
        Zeros::Symbol(symbol) => run!(cpu, merge::<false>(bits, ones, symbol, ones, out, ahead)),
    }
}

/// Fills `out` with the symbol that each `width` bits pick.
#[inline]
pub(super) fn unpack(cpu: Cpu, bits: &[u8], width: usize, symbols: &[u8; STEP], out: &mut [u8]) {
    assert!((1..=MAX_WIDTH).contains(&width));
    assert!(out.len().is_multiple_of(STEP) && bits.len() >= out.len() / 8 * width + STEP);
    run!(cpu, unpack(bits, width, symbols, out))
}
