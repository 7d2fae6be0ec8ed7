//! Plans an order-1 block: which contexts get a table of their own, and at what precision.

use super::model::Description;
use super::weights::{BIT, Cost, Weights};
use super::{MAX_PRECISION, MIN_PRECISION, lane_count};
use crate::stats::{ByteCounts, log2};
use alloc::vec;
use alloc::vec::Vec;

/// Below this length, order 1 hardly ever pays for its tables.
const MIN_LEN: usize = 1024;

/// Coarser tables decode faster, since more of them stay in cache. They may cost 1 part in this.
const COARSENESS_TOLERANCE: Cost = 250;

/// With more busy contexts than this, even coarse tables do not stay in cache.
const MAX_BUSY_CONTEXTS: usize = 128;

/// Order-1 tables for a block, and what they and the content would cost.
pub(super) fn plan(bytes: &[u8], counts: &ByteCounts) -> Option<(Description, Cost)> {
    let alphabet: Vec<u8> = (0..=255).filter(|&byte| counts[usize::from(byte)] > 0).collect();
    let width = alphabet.len();
    if bytes.len() < MIN_LEN || width * width > 16 * bytes.len() {
        return None;
    }
    let pairs = count_pairs(bytes, &alphabet);
    let log_len = log2(bytes.len() as u32);
    let plain_costs: Vec<Cost> =
        alphabet.iter().map(|&byte| (log_len - log2(counts[usize::from(byte)])).into()).collect();
    let (mut tables, choices) = group_contexts(&pairs, &plain_costs);

    let busy = |&&count: &&u32| count as usize > bytes.len() / 1024;
    let precision = if counts.iter().filter(busy).count() > MAX_BUSY_CONTEXTS {
        MAX_PRECISION
    } else {
        coarsen(&mut tables)
    };
    let mut cost = lane_count(bytes.len()) as Cost * 8 * BIT;
    cost += tables.iter().map(|table| table.content_cost).sum::<Cost>();
    let tables = tables.into_iter().map(|table| table.weights).collect();
    let description = Description::Order1 { precision, alphabet, tables, choices };
    description.write(super::Order::One, &mut cost);
    Some((description, cost))
}

/// How often each byte follows each other within a lane, both by their places in `alphabet`.
fn count_pairs(bytes: &[u8], alphabet: &[u8]) -> Vec<u32> {
    let width = alphabet.len();
    let mut place = [0u8; 256];
    for (at, &byte) in alphabet.iter().enumerate() {
        place[usize::from(byte)] = at as u8;
    }
    let place = |byte: u8| usize::from(place[usize::from(byte)]);
    let mut pairs = vec![0u32; width * width];

    let (words, rest) = bytes[1..].as_chunks::<8>();
    let mut previous = place(bytes[0]);
    for word in words {
        // In a run, each increment would wait for the one before.
        if *word == [alphabet[previous]; 8] {
            pairs[previous * width + previous] += 8;
            continue;
        }
        for &byte in word {
            pairs[previous * width + place(byte)] += 1;
            previous = place(byte);
        }
    }
    for &byte in rest {
        pairs[previous * width + place(byte)] += 1;
        previous = place(byte);
    }

    // A lane's first byte is not coded.
    let lanes = lane_count(bytes.len());
    for start in (1..lanes).map(|lane| lane * (bytes.len() / lanes)) {
        pairs[place(bytes[start - 1]) * width + place(bytes[start])] -= 1;
    }
    // The first context has no earlier table to name, so it needs a symbol for its own.
    if pairs[..width].iter().all(|&count| count == 0) {
        pairs[0] = 1;
    }
    pairs
}

/// A table, with the counts that it is for.
struct Table {
    counts: Vec<u32>,
    weights: Weights,
    content_cost: Cost,
}

impl Table {
    fn fit(counts: Vec<u32>) -> Self {
        let weights = Weights::fit(&counts, MAX_PRECISION);
        Self { content_cost: weights.content_cost(&counts, MAX_PRECISION), weights, counts }
    }

    fn refit(&mut self, precision: u32) -> Cost {
        self.weights.refit(&self.counts, precision);
        self.content_cost = self.weights.content_cost(&self.counts, precision);
        self.content_cost
    }
}

/// Gives each context a table of its own if that beats `plain_costs`, the order-0 cost of each
/// symbol. The others share one. Returns the tables, and the one that each context uses.
fn group_contexts(pairs: &[u32], plain_costs: &[Cost]) -> (Vec<Table>, Vec<u8>) {
    /// About what naming the shared table costs over announcing a new one.
    const NAMING_COST: Cost = 4 * BIT;
    let width = plain_costs.len();
    let (mut tables, mut choices) = (Vec::new(), Vec::with_capacity(width));
    let mut shared_counts = vec![0; width];
    let mut shared_choice = None;
    for row in pairs.chunks_exact(width) {
        if row.iter().all(|&count| count == 0) {
            choices.push(0);
            continue;
        }
        let plain_cost: Cost =
            row.iter().zip(plain_costs).map(|(&count, cost)| Cost::from(count) * cost).sum();
        let own = Table::fit(row.to_vec());
        if own.content_cost + own.weights.table_cost(width) < plain_cost + NAMING_COST {
            choices.push(tables.len() as u8);
            tables.push(own);
            continue;
        }
        shared_counts.iter_mut().zip(row).for_each(|(sum, count)| *sum += count);
        // The first sharer's table holds the place.
        choices.push(*shared_choice.get_or_insert_with(|| {
            tables.push(own);
            (tables.len() - 1) as u8
        }));
    }
    if let Some(choice) = shared_choice {
        tables[usize::from(choice)] = Table::fit(shared_counts);
    }
    (tables, choices)
}

/// Refits the tables at the lowest precision that costs little, and returns it.
fn coarsen(tables: &mut [Table]) -> u32 {
    let finest: Cost = tables.iter().map(|table| table.content_cost).sum();
    let allowed = finest + finest / COARSENESS_TOLERANCE;
    (MIN_PRECISION..=MAX_PRECISION)
        .find(|&bits| tables.iter_mut().map(|table| table.refit(bits)).sum::<Cost>() <= allowed)
        .unwrap_or(MAX_PRECISION)
}
