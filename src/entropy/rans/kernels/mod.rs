//! The inner loops. Each takes whole rows: one symbol for every lane.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "a bounds check on each lane would slow decoding")]
mod gather;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod plain;
#[cfg(target_arch = "x86_64")]
mod planes;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
mod transpose;

pub(super) use plain::{Full, LaneStates, WordWriter};
pub(super) use transpose::{TILE_ROWS, transpose};

use super::lookup::Lookup;
use super::model::Model;
use super::weights::Span;
use super::{MAX_LANES, MAX_PRECISION, Order};
use crate::cpu::Cpu;

/// The vector kernels take lanes in groups of this many.
const GROUP: usize = 16;

/// Pushes rows of bytes by an order-0 table. `tile` is scratch, as long as `bytes`.
pub(super) fn push_bytes(
    cpu: Cpu,
    table: &[Span; 256],
    bytes: &[u8],
    tile: &mut [Span],
    states: &mut [u32],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    let looked_up = match if states.len() < GROUP { Cpu::Plain } else { cpu } {
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(token) => return avx2::push_bytes(token, table, bytes, states, words),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(token) => planes::look_up(token, table, bytes, tile),
        _ => 0,
    };
    for (cell, &byte) in tile[looked_up..].iter_mut().zip(&bytes[looked_up..]) {
        *cell = table[usize::from(byte)];
    }
    push_rows(cpu, tile, MAX_PRECISION, states, words)
}

/// Pushes rows of spans onto `states`, from the last row and the last lane.
pub(super) fn push_rows(
    cpu: Cpu,
    spans: &[Span],
    precision: u32,
    states: &mut [u32],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    match if states.len() < GROUP { Cpu::Plain } else { cpu } {
        Cpu::Plain => plain::push_rows(spans, precision, states, words),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(token) => avx2::push_rows(token, spans, precision, states, words),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(token) => avx512::push_rows(token, spans, precision, states, words),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Cpu::Neon(token) => neon::push_rows(token, spans, precision, states, words),
    }
}

/// Whether the model can be decoded from registers, which needs [`Lookup::Ranked`].
pub(super) fn permutes(cpu: Cpu, model: &Model, lanes: usize) -> bool {
    let has_permutes = match cpu {
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(_) => true,
        _ => false,
    };
    // A lone symbol's frequency does not fit that kernel's 12 bits.
    has_permutes && lanes == MAX_LANES && model.order() == Order::Zero && model.spans().len() > 1
}

/// Fills `out` with rows of symbols.
pub(super) fn pop_rows(cpu: Cpu, lookup: Lookup<'_>, lanes: &mut LaneStates<'_>, out: &mut [u8]) {
    let done = match if lanes.count() < GROUP { Cpu::Plain } else { cpu } {
        Cpu::Plain => 0,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(token) => avx2::pop_rows(token, lookup, lanes, out),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(token) => match lookup {
            Lookup::Ranked { cells, spans } if permutes(cpu, lanes.model, lanes.count()) => {
                planes::pop_rows(token, cells, spans, lanes, out)
            }
            _ => avx512::pop_rows(token, lookup, lanes, out),
        },
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Cpu::Neon(token) => neon::pop_rows(token, lookup, lanes, out),
    };
    if done < out.len() {
        cpu.vectorize(
            #[inline(always)]
            || plain::pop_rows(lookup, lanes, &mut out[done..]),
        );
    }
}
