//! Plans an order-1 block: which contexts get a table of their own, and at what precision.

use super::model::Description;
use super::pairs::PairGrid;
use super::weights::{BIT, Cost, Weights};
use super::{MAX_PRECISION, MIN_PRECISION, lane_count};
use crate::stats::{ByteCounts, log2};
use alloc::vec;
use alloc::vec::Vec;

/// Coarser tables decode faster, since more of them stay in cache. They may cost 1 part in this.
const COARSENESS_TOLERANCE: Cost = 250;

/// With more busy contexts than this, even coarse tables do not stay in cache.
const MAX_BUSY_CONTEXTS: usize = 128;

/// Order-1 tables for a block, and what they and the content would cost.
pub(super) fn plan(pairs: &PairGrid, counts: &ByteCounts) -> Option<(Description, Cost)> {
    let len = counts.iter().sum::<u32>() as usize;
    let alphabet: Vec<u8> = (0..=255).filter(|&byte| counts[usize::from(byte)] > 0).collect();
    // Planning takes time for every pair of the alphabet, and so few bytes would not repay it.
    if alphabet.len().pow(2) > 16 * len {
        return None;
    }
    let log_len = log2(len as u32);
    let plain_costs: Vec<Cost> =
        alphabet.iter().map(|&byte| (log_len - log2(counts[usize::from(byte)])).into()).collect();
    let (mut tables, choices) = group_contexts(pairs, &alphabet, &plain_costs);

    let busy = |&&count: &&u32| count as usize > len / 1024;
    let precision = if counts.iter().filter(busy).count() > MAX_BUSY_CONTEXTS {
        MAX_PRECISION
    } else {
        coarsen(&mut tables)
    };
    let mut cost = lane_count(len) as Cost * 8 * BIT;
    cost += tables.iter().map(|table| table.content_cost).sum::<Cost>();
    let tables = tables.into_iter().map(|table| table.weights).collect();
    let description = Description::Order1 { precision, alphabet, tables, choices };
    description.write(super::Order::One, &mut cost);
    Some((description, cost))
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
fn group_contexts(
    pairs: &PairGrid,
    alphabet: &[u8],
    plain_costs: &[Cost],
) -> (Vec<Table>, Vec<u8>) {
    /// About what naming the shared table costs over announcing a new one.
    const NAMING_COST: Cost = 4 * BIT;
    let width = plain_costs.len();
    let (mut tables, mut choices) = (Vec::new(), Vec::with_capacity(width));
    let mut shared_counts = vec![0; width];
    let mut shared_choice = None;
    for &context in alphabet {
        let mut row: Vec<u32> = alphabet.iter().map(|&byte| pairs.get([context, byte])).collect();
        if row.iter().all(|&count| count == 0) {
            if !tables.is_empty() {
                choices.push(0);
                continue;
            }
            // There is no earlier table to name, and a table needs a symbol.
            row[0] = 1;
        }
        let plain_cost: Cost =
            row.iter().zip(plain_costs).map(|(&count, cost)| Cost::from(count) * cost).sum();
        let own = Table::fit(row);
        if own.content_cost + own.weights.table_cost(width) < plain_cost + NAMING_COST {
            choices.push(tables.len() as u8);
            tables.push(own);
            continue;
        }
        shared_counts.iter_mut().zip(&own.counts).for_each(|(sum, count)| *sum += count);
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
