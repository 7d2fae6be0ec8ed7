//! The decoder's ways from a slot to its span.
//!
//! The faster ways take longer to build, so each waits for enough content to pay for it. A
//! stream of tiny blocks therefore builds nothing, whatever its tables claim.

use super::model::Model;
use super::weights::Span;
use crate::bits::scratch;
use alloc::vec::Vec;

/// A cell stands for 2 to this power of slots.
pub(super) const CELL_BITS: u32 = 4;

/// More slots than this, a megabyte, miss the cache so often that cells are faster.
const MAX_DIRECT_SLOTS: usize = 1 << 18;

/// Fills run in whole steps of this many items, and the next fill overwrites the excess.
const FILL_STEP: usize = 16;

/// Finds spans by key: the context shifted left by the precision, plus the slot.
#[derive(Clone, Copy)]
pub(super) enum Lookup<'a> {
    /// By bisection of the context's table.
    Search(&'a Model),
    /// Through a cell. Its high half is the index of the span that holds its first slot, and its
    /// low half has a bit for each later slot at which a span starts.
    Ranked { cells: &'a [u32], spans: &'a [Span] },
    /// From a copy of the span for every slot.
    Direct(&'a [Span]),
}

impl Lookup<'_> {
    #[inline(always)]
    pub(super) fn find(self, key: u32) -> Span {
        match self {
            Self::Search(model) => {
                let precision = model.precision();
                let (table, slot) = (model.table((key >> precision) as u8), key % (1 << precision));
                table[table.partition_point(|span| span.start() <= slot) - 1]
            }
            Self::Ranked { cells, spans } => {
                let cell = cells[(key >> CELL_BITS) as usize];
                let passed = (cell << (31 - key % (1 << CELL_BITS))).count_ones();
                spans[((cell >> 16) + passed) as usize]
            }
            Self::Direct(slots) => slots[key as usize],
        }
    }
}

/// What has been built for the current model.
#[derive(Default)]
pub(super) struct Lookups {
    /// The content that the model has decoded.
    served: usize,
    cells: Vec<u32>,
    has_cells: bool,
    slots: Vec<Span>,
    has_slots: bool,
}

impl Lookups {
    /// Call this whenever the model changes.
    pub(super) fn forget(&mut self) {
        (self.served, self.has_cells, self.has_slots) = (0, false, false);
    }

    /// The fastest way that a block of `len` bytes justifies.
    #[inline(always)]
    pub(super) fn for_block<'a>(&'a mut self, model: &'a Model, len: usize) -> Lookup<'a> {
        self.served = self.served.saturating_add(len);
        let keys = key_count(model);
        // Going by this block alone keeps a connection with short messages small.
        if self.has_slots || keys <= MAX_DIRECT_SLOTS.min(2 * len) {
            self.direct(model)
        } else if (keys >> CELL_BITS) / 4 + model.pair_count() <= self.served {
            Lookup::Ranked { cells: self.cells(model), spans: model.spans() }
        } else {
            Lookup::Search(model)
        }
    }

    #[inline(always)]
    pub(super) fn direct(&mut self, model: &Model) -> Lookup<'_> {
        let slots = scratch(&mut self.slots, key_count(model) + FILL_STEP);
        if !self.has_slots {
            for &context in model.contexts() {
                let slots = &mut slots[usize::from(context) << model.precision()..];
                for &span in model.table(context) {
                    fill(&mut slots[span.start() as usize..], span.frequency() as usize, span);
                }
            }
            self.has_slots = true;
        }
        Lookup::Direct(slots)
    }

    /// The cells of [`Lookup::Ranked`].
    #[inline(always)]
    pub(super) fn cells(&mut self, model: &Model) -> &[u32] {
        const CELL: usize = 1 << CELL_BITS;
        let cells = scratch(&mut self.cells, key_count(model) / CELL + FILL_STEP);
        if !self.has_cells {
            for &context in model.contexts() {
                let cells = &mut cells[(usize::from(context) << model.precision()) / CELL..];
                // The bits gather in a register, as reading a cell back would stall on the fill.
                let mut open_cell = 0;
                for (index, span) in model.table_range(context).zip(model.table(context)) {
                    let (start, index) = (span.start() as usize, (index as u32) << 16);
                    let end = start + span.frequency() as usize;
                    let offset = start % CELL;
                    let first_cell = if offset == 0 { index } else { open_cell | 1 << offset };
                    let later_cells = (end - 1) / CELL - start / CELL;
                    cells[start / CELL] = first_cell;
                    fill(&mut cells[start / CELL + 1..], later_cells, index);
                    open_cell = if later_cells == 0 { first_cell } else { index };
                }
            }
            self.has_cells = true;
        }
        cells
    }
}

/// One more than the highest key.
fn key_count(model: &Model) -> usize {
    model.contexts().last().map_or(0, |&last| usize::from(last) + 1) << model.precision()
}

/// Sets the first `len` items, and up to [`FILL_STEP`] more so that most calls take one step.
#[inline(always)]
fn fill<T: Copy>(items: &mut [T], len: usize, value: T) {
    let mut at = 0;
    loop {
        items[at..at + FILL_STEP].fill(value);
        at += FILL_STEP;
        if at >= len {
            return;
        }
    }
}
