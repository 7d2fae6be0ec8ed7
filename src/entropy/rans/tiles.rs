//! Feeds a block to the encoding kernels, a tile of spans at a time.
//!
//! Plain loads fill a tile faster than gather instructions would, and for order 1 they also turn
//! the lanes' stretches into rows on the way.

use super::kernels::{self, Full, WordWriter};
use super::model::Model;
use super::pairs::PairGrid;
use super::weights::Span;
use super::{MAX_LANES, Order, lane_count, rest_state};
use crate::cpu::Cpu;
use alloc::vec;

/// The rows of a tile. Those of 64 lanes take 8 KiB.
const TILE_ROWS: usize = 32;

/// Writes all of a payload but its tables, last byte first. The model must have every symbol that
/// the block needs. Order 1 also needs `pairs`, whose counts it overwrites.
pub(super) fn push_block(
    cpu: Cpu,
    model: &Model,
    pairs: Option<PairGrid>,
    bytes: &[u8],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    let lanes = lane_count(bytes.len());
    let states = &mut [rest_state(lanes); MAX_LANES][..lanes];
    let tile = &mut vec![Span::default(); lanes * TILE_ROWS];
    match pairs.filter(|_| model.order() == Order::One) {
        None => push_order_0(cpu, model, bytes, tile, states, words),
        Some(pairs) => push_order_1(cpu, model, pairs, bytes, tile, states, words),
    }
}

fn push_order_0(
    cpu: Cpu,
    model: &Model,
    bytes: &[u8],
    tile: &mut [Span],
    states: &mut [u32],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    let mut table = [Span::default(); 256];
    model.spans().iter().for_each(|&span| table[usize::from(span.symbol())] = span);
    let lanes = states.len();
    let (rows, leftovers) = bytes.split_at(bytes.len() / lanes * lanes);
    let last_lane = &mut states[lanes - 1..];
    kernels::push_bytes(cpu, &table, leftovers, &mut tile[..leftovers.len()], last_lane, words)?;
    for rows in rows.rchunks(tile.len()) {
        kernels::push_bytes(cpu, &table, rows, &mut tile[..rows.len()], states, words)?;
    }
    words.prepend_states(states)
}

fn push_order_1(
    cpu: Cpu,
    model: &Model,
    mut spans: PairGrid,
    bytes: &[u8],
    tile: &mut [Span],
    states: &mut [u32],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    for &context in model.contexts() {
        for span in model.table(context) {
            *spans.at([context, span.symbol()]) = span.bits();
        }
    }
    let (lanes, precision) = (states.len(), model.precision());
    let stretch_len = bytes.len() / lanes;
    let whole = stretch_len * lanes;

    let leftovers = &mut tile[..bytes.len() - whole];
    for (cell, pair) in leftovers.iter_mut().zip(bytes[whole - 1..].windows(2)) {
        *cell = Span::from_bits(spans.get([pair[0], pair[1]]));
    }
    kernels::push_rows(cpu, leftovers, precision, &mut states[lanes - 1..], words)?;

    let rows = stretch_len - 1;
    for first in (0..rows).step_by(TILE_ROWS).rev() {
        let tile = &mut tile[..lanes * TILE_ROWS.min(rows - first)];
        match lanes {
            4 => look_up_pairs::<4>(&spans, bytes, first, tile),
            16 => look_up_pairs::<16>(&spans, bytes, first, tile),
            _ => look_up_pairs::<MAX_LANES>(&spans, bytes, first, tile),
        }
        kernels::push_rows(cpu, tile, precision, states, words)?;
    }
    words.prepend_states(states)?;
    bytes[..whole].rchunks_exact(stretch_len).try_for_each(|stretch| words.prepend(&stretch[..1]))
}

/// Fills `tile` with the rows from `first` on. `LANES` is a multiple of four.
fn look_up_pairs<const LANES: usize>(
    spans: &PairGrid,
    bytes: &[u8],
    first: usize,
    tile: &mut [Span],
) {
    let (tile, _) = tile.as_chunks_mut::<LANES>();
    let (rows, stretch_len) = (tile.len(), bytes.len() / LANES);
    // Four lanes at a time, so that stores fall in the same cache line.
    for lane in (0..LANES).step_by(4) {
        let pairs = |next: usize| bytes[(lane + next) * stretch_len + first..][..=rows].windows(2);
        let fours = pairs(0).zip(pairs(1)).zip(pairs(2)).zip(pairs(3));
        for (row, (((a, b), c), d)) in tile.iter_mut().zip(fours) {
            let four = [a, b, c, d].map(|pair| Span::from_bits(spans.get([pair[0], pair[1]])));
            row[lane..lane + 4].copy_from_slice(&four);
        }
    }
}
