//! Turns rows of symbols, one from each lane, into each lane's own bytes.

use crate::cpu::Cpu;
use fearless_simd::{Simd, SimdBase, SimdFrom, u8x16};

/// The rows of a tile.
pub(in crate::entropy::rans) const TILE_ROWS: usize = 128;

/// The side of the squares that the vector form moves.
const SIDE: usize = 16;

/// Copies a tile of [`TILE_ROWS`] rows into `by_lane`, which has the same length.
pub(in crate::entropy::rans) fn transpose(cpu: Cpu, by_row: &[u8], by_lane: &mut [u8]) {
    let lanes = by_row.len() / TILE_ROWS;
    match if lanes < SIDE { Cpu::Plain } else { cpu } {
        Cpu::Plain => {
            for (lane, bytes) in by_lane.as_chunks_mut::<TILE_ROWS>().0.iter_mut().enumerate() {
                for (byte, row) in bytes.iter_mut().zip(by_row.chunks_exact(lanes)) {
                    *byte = row[lane];
                }
            }
        }
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx2(token) => by_squares(token, by_row, by_lane),
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(token) => by_squares(token, by_row, by_lane),
        #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
        Cpu::Neon(token) => by_squares(token, by_row, by_lane),
    }
}

#[allow(dead_code, reason = "some targets have only the plain form")]
fn by_squares<S: Simd>(simd: S, by_row: &[u8], by_lane: &mut [u8]) {
    const DOWN: usize = TILE_ROWS / SIDE;
    let across = by_row.len() / TILE_ROWS / SIDE;
    let (from, to) = (by_row.as_chunks::<SIDE>().0, by_lane.as_chunks_mut::<SIDE>().0);
    simd.vectorize(
        #[inline(always)]
        || {
            for (column, to) in to.as_chunks_mut::<TILE_ROWS>().0.iter_mut().enumerate() {
                for (band, from) in (0..DOWN).zip(from.chunks_exact(SIDE * across)) {
                    let mut square = [u8x16::simd_from(simd, [0; SIDE]); SIDE];
                    for (row, vector) in square.iter_mut().enumerate() {
                        *vector = u8x16::simd_from(simd, from[row * across + column]);
                    }
                    // Each perfect shuffle rotates the eight bits of a byte's position by one.
                    let square = interleave(
                        simd,
                        interleave(simd, interleave(simd, interleave(simd, square))),
                    );
                    for lane in 0..SIDE {
                        square[lane].store_slice(&mut to[lane * DOWN + band]);
                    }
                }
            }
        },
    );
}

#[inline(always)]
fn interleave<S: Simd>(simd: S, square: [u8x16<S>; SIDE]) -> [u8x16<S>; SIDE] {
    let mut mixed = square;
    for at in 0..SIDE / 2 {
        mixed[2 * at] = simd.zip_low_u8x16(square[at], square[at + SIDE / 2]);
        mixed[2 * at + 1] = simd.zip_high_u8x16(square[at], square[at + SIDE / 2]);
    }
    mixed
}
