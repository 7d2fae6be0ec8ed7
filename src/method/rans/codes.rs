//! The encoder's view of a model: the span of each byte.
//!
//! Looking spans up is kept apart from the arithmetic. Plain loads fill a tile of them faster
//! than gather instructions would, and one vector kernel then serves both orders.

use super::kernel::{self, Full, WordWriter};
use super::model::Model;
use super::weights::{BIT, Cost, Span};
use super::{MAX_LANES, MAX_PRECISION, Order, lane_count, rest_state};
use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::stats::ByteCounts;
use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

/// The rows of a tile. Those of 64 lanes take 8 KiB.
const TILE_ROWS: usize = 32;

/// Stands in the symbol field of each span that exists, so that a blank one shows.
const PRESENT: u8 = 1;

/// Checking carried order-1 tables takes a pass over the block. Past this length it saves little.
const MAX_ORDER_1_REUSE: usize = 64 << 10;

#[derive(Clone)]
pub(super) enum Codes {
    Order0(Box<[Span; 256]>),
    Order1(Box<PairCodes>),
}

/// A grid with a row for each context and a column for each symbol. The first row and the first
/// column are blank, for the bytes outside the alphabet.
#[derive(Clone)]
pub(super) struct PairCodes {
    precision: u32,
    row_starts: [u32; 256],
    columns: [u16; 256],
    grid: Vec<Span>,
}

impl PairCodes {
    fn new(model: &Model) -> Self {
        let alphabet = model.contexts();
        let width = alphabet.len() + 1;
        let (mut row_starts, mut columns) = ([0; 256], [0; 256]);
        for (&byte, place) in alphabet.iter().zip(1..) {
            row_starts[usize::from(byte)] = u32::from(place) * width as u32;
            columns[usize::from(byte)] = place;
        }
        let mut grid = vec![Span::default(); width * width];
        for (row, &context) in grid.chunks_exact_mut(width).skip(1).zip(alphabet) {
            for span in model.table(context) {
                row[usize::from(columns[usize::from(span.symbol())])] = span.with_symbol(PRESENT);
            }
        }
        Self { precision: model.precision(), row_starts, columns, grid }
    }

    /// The spans of all of `bytes` but the first, which is only a context.
    #[inline(always)]
    fn spans(&self, bytes: &[u8]) -> impl Iterator<Item = Span> {
        let mut context = bytes[0];
        let grid = self.grid.as_slice();
        bytes[1..].iter().map(move |&byte| {
            let row_start = self.row_starts[usize::from(context)] as usize;
            context = byte;
            grid[row_start + usize::from(self.columns[usize::from(byte)])]
        })
    }
}

impl Codes {
    pub(super) fn new(model: &Model) -> Self {
        if model.order() == Order::One {
            return Self::Order1(Box::new(PairCodes::new(model)));
        }
        let mut spans = Box::new([Span::default(); 256]);
        for span in model.spans() {
            spans[usize::from(span.symbol())] = span.with_symbol(PRESENT);
        }
        Self::Order0(spans)
    }

    /// What the block would cost, or `None` if these codes will not do for it.
    pub(super) fn cost(&self, bytes: &[u8], counts: &ByteCounts) -> Option<Cost> {
        let lanes = lane_count(bytes.len());
        let cost = |span: Span, bits| (span.symbol() == PRESENT).then(|| span.cost(bits));
        match self {
            Self::Order0(spans) => {
                let (mut total, mut lacking) = (0, false);
                for (span, &count) in spans.iter().zip(counts) {
                    total += Cost::from(count) * span.cost(MAX_PRECISION);
                    lacking |= (count > 0) & (span.symbol() != PRESENT);
                }
                (!lacking).then_some(total)
            }
            Self::Order1(_) if bytes.len() > MAX_ORDER_1_REUSE => None,
            Self::Order1(pairs) => (0..lanes)
                .flat_map(|lane| pairs.spans(lane_content(bytes, lanes, lane)))
                .map(|span| cost(span, pairs.precision))
                .chain([Some(lanes as Cost * 8 * BIT)])
                .sum(),
        }
    }

    /// Writes all of the payload but its tables, last byte first. `tile` is scratch.
    pub(super) fn push(
        &self,
        cpu: Cpu,
        bytes: &[u8],
        words: &mut WordWriter<'_>,
        tile: &mut Vec<Span>,
    ) -> Result<(), Full> {
        let lanes = lane_count(bytes.len());
        let states = &mut [rest_state(lanes); MAX_LANES][..lanes];
        let whole = bytes.len() / lanes * lanes;
        let tile = scratch(tile, lanes * TILE_ROWS);
        let (precision, rows) = match self {
            Self::Order0(_) => (MAX_PRECISION, whole / lanes),
            Self::Order1(pairs) => (pairs.precision, whole / lanes - 1),
        };

        // The bytes that do not fill a row belong to the last lane.
        let leftovers = &mut tile[..bytes.len() % lanes];
        match self {
            Self::Order0(spans) => look_up(spans, &bytes[whole..], leftovers),
            Self::Order1(pairs) => {
                let spans = pairs.spans(&bytes[whole - 1..]);
                leftovers.iter_mut().zip(spans).for_each(|(cell, span)| *cell = span);
            }
        }
        kernel::push_rows(cpu, leftovers, precision, &mut states[lanes - 1..], words)?;

        for first in (0..rows).step_by(TILE_ROWS).rev() {
            let tile = &mut tile[..lanes * TILE_ROWS.min(rows - first)];
            match self {
                Self::Order0(spans) => look_up(spans, &bytes[first * lanes..], tile),
                Self::Order1(pairs) => match lanes {
                    1 => look_up_pairs::<1>(pairs, bytes, first, tile),
                    4 => look_up_pairs::<4>(pairs, bytes, first, tile),
                    16 => look_up_pairs::<16>(pairs, bytes, first, tile),
                    _ => look_up_pairs::<MAX_LANES>(pairs, bytes, first, tile),
                },
            }
            kernel::push_rows(cpu, tile, precision, states, words)?;
        }

        words.prepend_states(states)?;
        if let Self::Order1(_) = self {
            (0..lanes)
                .rev()
                .try_for_each(|lane| words.prepend(&lane_content(bytes, lanes, lane)[..1]))?;
        }
        Ok(())
    }
}

/// The stretch of an order-1 block that a lane codes.
fn lane_content(bytes: &[u8], lanes: usize, lane: usize) -> &[u8] {
    let rows = bytes.len() / lanes;
    let rest = &bytes[lane * rows..];
    if lane == lanes - 1 { rest } else { &rest[..rows] }
}

// Inlined into a kernel with AVX-512, this loop would become gather instructions.
#[inline(never)]
fn look_up(spans: &[Span; 256], bytes: &[u8], tile: &mut [Span]) {
    for (cell, &byte) in tile.iter_mut().zip(bytes) {
        *cell = spans[usize::from(byte)];
    }
}

/// Fills `tile` with the rows from `first` on.
fn look_up_pairs<const LANES: usize>(
    pairs: &PairCodes,
    bytes: &[u8],
    first: usize,
    tile: &mut [Span],
) {
    let (tile, _) = tile.as_chunks_mut::<LANES>();
    for (lane, content) in (0..LANES).zip(bytes.chunks_exact(bytes.len() / LANES)) {
        for (row, span) in tile.iter_mut().zip(pairs.spans(&content[first..])) {
            row[lane] = span;
        }
    }
}
