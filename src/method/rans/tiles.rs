//! Feeds a block to the encoding kernels, a tile of spans at a time.
//!
//! Looking spans up is kept apart from the arithmetic. Plain loads fill a tile of them faster
//! than gather instructions would, and one vector kernel then serves both orders.

use super::kernel::{self, Full, WordWriter};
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
    let stretch_len = bytes.len() / lanes;
    let whole = stretch_len * lanes;
    let Some(mut spans) = pairs.filter(|_| model.order() == Order::One) else {
        let mut spans = [Span::default(); 256];
        model.spans().iter().for_each(|&span| spans[usize::from(span.symbol())] = span);
        let leftovers = bytes[whole..].iter().map(|&byte| spans[usize::from(byte)]);
        let fill =
            |first, tile: &mut _| kernel::look_up(cpu, &spans, &bytes[first * lanes..], tile);
        return push_tiles(cpu, model, lanes, stretch_len, fill, leftovers, words);
    };

    for &context in model.contexts() {
        for span in model.table(context) {
            *spans.at([context, span.symbol()]) = span.bits();
        }
    }
    let leftovers = bytes[whole - 1..].windows(2);
    let leftovers = leftovers.map(|pair| Span::from_bits(spans.get([pair[0], pair[1]])));
    let fill = |first, tile: &mut _| match lanes {
        4 => look_up_pairs::<4>(&spans, bytes, first, tile),
        16 => look_up_pairs::<16>(&spans, bytes, first, tile),
        _ => look_up_pairs::<MAX_LANES>(&spans, bytes, first, tile),
    };
    push_tiles(cpu, model, lanes, stretch_len - 1, fill, leftovers, words)?;
    bytes[..whole].rchunks_exact(stretch_len).try_for_each(|stretch| words.prepend(&stretch[..1]))
}

/// Writes the words and the states. `fill` makes a tile of the rows from a given one on.
fn push_tiles(
    cpu: Cpu,
    model: &Model,
    lanes: usize,
    rows: usize,
    fill: impl Fn(usize, &mut [Span]),
    leftovers: impl ExactSizeIterator<Item = Span>,
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    let states = &mut [rest_state(lanes); MAX_LANES][..lanes];
    let tile = &mut vec![Span::default(); lanes * TILE_ROWS][..];

    // The bytes that do not fill a row belong to the last lane.
    let last_rows = &mut tile[..leftovers.len()];
    last_rows.iter_mut().zip(leftovers).for_each(|(cell, span)| *cell = span);
    kernel::push_rows(cpu, last_rows, model.precision(), &mut states[lanes - 1..], words)?;

    for first in (0..rows).step_by(TILE_ROWS).rev() {
        let tile = &mut tile[..lanes * TILE_ROWS.min(rows - first)];
        fill(first, tile);
        kernel::push_rows(cpu, tile, model.precision(), states, words)?;
    }
    words.prepend_states(states)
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
