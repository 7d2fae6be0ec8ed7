//! The codes in force, which both sides rebuild from the symbols that have passed.
//!
//! Symbols are only listed as they pass, and counted once there are enough. Until then the codes
//! are read in place from the prior, so a lone message builds nothing and forgetting is free.

use super::code::{MAX_TOTAL, Table, Weights};
use super::fields::{CODES, PIECE_LEN};
use super::prior::Prior;
use alloc::vec::Vec;

/// The list is counted before a piece, once it has this many symbols and half as many as all
/// earlier batches, or [`LARGEST_BATCH`].
const FIRST_BATCH: usize = 256;
const LARGEST_BATCH: usize = 8192;

/// Only this many symbols at the end of a batch are counted. By then the codes have settled, and a
/// sample keeps them fresh for less work.
const MOST_COUNTED: usize = 2048;

/// A code is rebuilt when its total is this many times what it was built from, or twice
/// [`MAX_TOTAL`]. So rebuilds soon become rare, and halving lets old symbols fade.
const GROWTH: u32 = 4;

/// What a symbol adds to its weight.
pub(in crate::method::lz) const INCREMENT: u16 = 32;

/// Three symbols stand for two bytes or more, except in a piece's last sequence, and a count of
/// literals comes first.
const fn most_symbols(piece_len: usize) -> usize {
    3 * piece_len / 2 + 4
}

pub(super) struct Codes<T> {
    /// The symbols that are not counted yet, each below the number of its code, and then leftovers.
    list: Vec<u16>,
    pub(super) listed: usize,
    /// The symbols of all earlier batches.
    earlier: usize,
    /// Both are empty until the first count. `built_from` has the total of each code's weights then.
    weights: Vec<Weights>,
    built_from: Vec<u32>,
    /// Empty until the first rebuild.
    tables: Vec<T>,
}

/// Where a piece lists its symbols.
pub(super) struct List<'a> {
    entries: &'a mut [u16],
    pub(super) len: usize,
}

impl List<'_> {
    #[inline(always)]
    pub(super) fn push(&mut self, code: usize, symbol: u8) {
        self.entries[self.len] = (code as u16) << 8 | u16::from(symbol);
        self.len += 1;
    }
}

#[inline(always)]
fn total(weights: &Weights) -> u32 {
    weights.iter().map(|&weight| u32::from(weight)).sum()
}

impl<T: Table> Codes<T> {
    /// The most heap. The list doubles as it grows.
    pub(super) const MEMORY: usize = 3
        * (LARGEST_BATCH + most_symbols(PIECE_LEN)).next_power_of_two()
        + CODES * (size_of::<Weights>() + size_of::<u32>() + size_of::<T>());

    pub(super) fn new() -> Self {
        let (list, weights, built_from, tables) = Default::default();
        Self { list, listed: 0, earlier: 0, weights, built_from, tables }
    }

    /// Gives the tables for a piece of `len` bytes, and the list for its symbols, whose length
    /// then belongs in `listed`. `first` are this side's tables of `prior`.
    #[inline(always)]
    pub(super) fn begin_piece<'a>(
        &'a mut self,
        prior: &Prior,
        first: &'a [T],
        len: usize,
    ) -> (&'a [T; CODES], List<'a>) {
        if self.listed >= (self.earlier / 2).clamp(FIRST_BATCH, LARGEST_BATCH) {
            self.count(prior, first);
        }
        let room = self.listed + most_symbols(len);
        if self.list.len() < room {
            self.list.resize(room.next_power_of_two(), 0);
        }
        let tables = if self.tables.is_empty() { first } else { &self.tables };
        let tables = tables.first_chunk().expect("there is a table for each code");
        (tables, List { entries: &mut self.list, len: self.listed })
    }

    /// The code and the value of each symbol that is not counted yet.
    pub(super) fn symbols(&self) -> impl Iterator<Item = (usize, u8)> {
        self.list[..self.listed].iter().map(|&entry| (usize::from(entry >> 8), entry as u8))
    }

    #[inline(never)]
    fn count(&mut self, prior: &Prior, first: &[T]) {
        if self.weights.is_empty() {
            self.weights.extend_from_slice(&prior.weights);
            self.built_from.extend(prior.weights.iter().map(total));
        }
        let all_weights = self.weights.as_flattened_mut();
        for &entry in &self.list[self.listed.saturating_sub(MOST_COUNTED)..self.listed] {
            let weight = &mut all_weights[usize::from(entry)];
            *weight = weight.saturating_add(INCREMENT);
        }
        self.earlier = self.earlier.saturating_add(core::mem::take(&mut self.listed));

        for (code, (weights, built_from)) in
            self.weights.iter_mut().zip(&mut self.built_from).enumerate()
        {
            if total(weights) < (GROWTH * *built_from).min(2 * MAX_TOTAL) {
                continue;
            }
            while total(weights) > MAX_TOTAL {
                weights.iter_mut().for_each(|weight| *weight -= *weight / 2);
            }
            *built_from = total(weights);
            if self.tables.is_empty() {
                self.tables.extend_from_slice(first);
            }
            self.tables[code] = T::build(weights, &prior.classes);
        }
    }

    /// The encoder may have counted the first pieces of a block before it knew that the block
    /// would not shrink. The decoder never sees those symbols, so both sides start over.
    pub(super) fn note_learned(&mut self, block_len: usize) {
        if block_len > PIECE_LEN {
            self.forget();
        }
    }

    pub(super) fn forget(&mut self) {
        (self.listed, self.earlier) = (0, 0);
        self.weights.clear();
        self.built_from.clear();
        self.tables.clear();
    }
}
