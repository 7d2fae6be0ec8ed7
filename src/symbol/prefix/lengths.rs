//! Optimal code lengths: Huffman's merging, and package-merge where that runs too deep.

use crate::bits::scratch;
use alloc::vec::Vec;

/// Builds code lengths, and keeps its scratch space from one code to the next.
#[derive(Debug, Default)]
pub(crate) struct LengthBuilder {
    keys: Vec<u64>,
    weights: Vec<u64>,
    merger: Merger,
}

impl LengthBuilder {
    /// Gives each symbol its length in an optimal code of at most `limit` bits.
    ///
    /// An absent symbol gets 0 and a lone symbol gets 1. `2^limit` must cover those present.
    pub(crate) fn for_counts(&mut self, counts: &[u32], limit: u8, lengths: &mut [u8]) {
        let keys = scratch(&mut self.keys, counts.len());
        let mut present = 0;
        for (symbol, &count) in counts.iter().enumerate() {
            keys[present] = u64::from(count) << 32 | symbol as u64;
            present += usize::from(count > 0);
        }
        let keys = &mut keys[..present];
        keys.sort_unstable();
        self.weights.clear();
        self.weights.extend(keys.iter().map(|key| key >> 32));

        lengths.fill(0);
        self.merger.assign(&self.weights, limit, |rank, length| {
            lengths[keys[rank] as u32 as usize] = length;
        });
    }

    /// The symbols that were present in the last [`for_counts`](Self::for_counts), by falling count.
    pub(crate) fn symbols_by_falling_count(&self) -> impl Iterator<Item = usize> {
        self.keys[..self.weights.len()].iter().rev().map(|&key| key as u32 as usize)
    }

    /// Gives lengths as [`for_counts`](Self::for_counts) does, for positive weights in rising order
    /// whose total fits in 64 bits.
    pub(crate) fn for_sorted(&mut self, weights: &[u64], limit: u8, lengths: &mut [u8]) {
        self.merger.assign(weights, limit, |rank, length| lengths[rank] = length);
    }
}

#[derive(Debug, Default)]
struct Merger {
    /// For each depth from 1, how many leaves lie at that depth or deeper.
    leaves_from_depth: Vec<usize>,
    nodes: Vec<u64>,
    merged: Vec<u64>,
    /// For each node of each pass, how many leaves went into the nodes before it.
    leaves_before: Vec<u32>,
}

impl Merger {
    fn assign(&mut self, weights: &[u64], limit: u8, mut set: impl FnMut(usize, u8)) {
        self.leaves_from_depth.clear();
        if weights.len() <= 2 {
            self.leaves_from_depth.push(weights.len());
        } else {
            self.merge_freely(weights);
            if self.leaves_from_depth.len() > usize::from(limit) {
                self.merge_packages(weights, usize::from(limit));
            }
        }
        let mut deeper = 0;
        for (above, &leaves) in self.leaves_from_depth.iter().enumerate().rev() {
            (deeper..leaves).for_each(|rank| set(rank, above as u8 + 1));
            deeper = leaves;
        }
    }

    /// Huffman's algorithm on two queues. A leaf wins a tie, which keeps the tree shallowest.
    fn merge_freely(&mut self, weights: &[u64]) {
        let root = weights.len() - 2;
        let nodes = scratch(&mut self.nodes, root + 1);
        let leaves_before = scratch(&mut self.leaves_before, root + 2);
        nodes.fill(u64::MAX);
        leaves_before[0] = 0;
        let mut queues = Queues { leaves: weights, leaf: 0, node: 0 };
        for made in 0..=root {
            nodes[made] = queues.take_pair(nodes);
            leaves_before[made + 1] = queues.leaf as u32;
        }
        // Nodes are made deepest first, so those at a depth or below it are a prefix.
        let mut parents = root + 1;
        while parents > 0 {
            let leaves = leaves_before[parents] as usize;
            self.leaves_from_depth.push(leaves);
            parents = 2 * parents - leaves;
        }
    }

    /// Larmore and Hirschberg's package-merge, one pass a level from the deepest.
    fn merge_packages(&mut self, weights: &[u64], limit: usize) {
        let row_len = weights.len();
        debug_assert!(limit >= 64 || row_len as u64 <= 1 << limit);
        let leaves_before = scratch(&mut self.leaves_before, limit * row_len);
        self.nodes.clear();
        for row in leaves_before.chunks_exact_mut(row_len) {
            let pairs = (row_len + self.nodes.len()) / 2;
            let mut queues = Queues { leaves: weights, leaf: 0, node: 0 };
            row[0] = 0;
            self.merged.clear();
            self.merged.extend(row[1..=pairs].iter_mut().map(|leaves| {
                let package = queues.take_pair(&self.nodes);
                *leaves = queues.leaf as u32;
                package
            }));
            core::mem::swap(&mut self.nodes, &mut self.merged);
        }
        self.leaves_from_depth.clear();
        let mut parents = row_len - 1;
        for row in leaves_before.chunks_exact(row_len).rev() {
            let leaves = row[parents] as usize;
            self.leaves_from_depth.push(leaves);
            parents = 2 * parents - leaves;
        }
    }
}

/// Positions in the rising lists of leaves and of merged nodes.
struct Queues<'a> {
    leaves: &'a [u64],
    leaf: usize,
    node: usize,
}

impl Queues<'_> {
    /// Removes the two lightest items. Only a package can saturate, and it then outweighs every
    /// leaf, which is all that the order needs.
    #[inline(always)]
    fn take_pair(&mut self, nodes: &[u64]) -> u64 {
        let at = |list: &[u64], index: usize| list.get(index).copied().unwrap_or(u64::MAX);
        let (leaf, next_leaf) = (at(self.leaves, self.leaf), at(self.leaves, self.leaf + 1));
        let (node, next_node) = (at(nodes, self.node), at(nodes, self.node + 1));
        let leaves_taken = usize::from(leaf <= next_node && self.leaf < self.leaves.len())
            + usize::from(next_leaf <= node && self.leaf + 1 < self.leaves.len());
        self.leaf += leaves_taken;
        self.node += 2 - leaves_taken;
        leaf.min(next_node).saturating_add(next_leaf.min(node))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_data::Rng;
    use alloc::{collections::BTreeMap, vec};

    /// The least cost by exhaustive search: at each depth, place a leaf or split every free slot.
    fn least_cost(falling: &[u64], limit: u8) -> u64 {
        type Memo = BTreeMap<(usize, usize, u8), Option<u64>>;
        fn search(rest: &[u64], slots: usize, levels: u8, memo: &mut Memo) -> Option<u64> {
            if slots >= rest.len() || slots == 0 {
                return (slots >= rest.len()).then_some(0);
            }
            if let Some(&cost) = memo.get(&(rest.len(), slots, levels)) {
                return cost;
            }
            let place = search(&rest[1..], slots - 1, levels, memo);
            let split = levels.checked_sub(1).and_then(|left| search(rest, 2 * slots, left, memo));
            let split = split.map(|cost| cost + rest.iter().sum::<u64>());
            let cost = place.into_iter().chain(split).min();
            memo.insert((rest.len(), slots, levels), cost);
            cost
        }
        falling.iter().sum::<u64>() + search(falling, 2, limit - 1, &mut Memo::new()).unwrap()
    }

    fn assert_optimal(counts: &[u32], limit: u8) {
        let mut lengths = vec![0; counts.len()];
        LengthBuilder::default().for_counts(counts, limit, &mut lengths);
        assert!(lengths.iter().all(|&length| length <= limit));
        let space: u64 = lengths.iter().map(|length| 1 << (limit - length)).sum();
        assert_eq!(space, 1 << limit, "the code is complete");
        let mut falling: Vec<u64> = counts.iter().map(|&count| count.into()).collect();
        let cost: u64 = falling.iter().zip(&lengths).map(|(n, &bits)| n * u64::from(bits)).sum();
        falling.sort_by(|a, b| b.cmp(a));
        assert_eq!(cost, least_cost(&falling, limit), "{counts:?} within {limit} bits");
    }

    #[test]
    fn fibonacci_counts_get_a_complete_optimal_code_within_any_limit() {
        let mut counts = vec![1, 1];
        while counts.len() < 40 {
            counts.push(counts[counts.len() - 1] + counts[counts.len() - 2]);
        }
        (6..=40).for_each(|limit| assert_optimal(&counts, limit));
    }

    #[test]
    fn random_counts_get_a_complete_optimal_code() {
        let mut rng = Rng(1);
        for _ in 0..300 {
            let len = 2 + rng.below(31);
            let counts: Vec<u32> = (0..len).map(|_| 1 + (5000 >> rng.below(16))).collect();
            assert_optimal(&counts, 5 + rng.below(6) as u8);
        }
    }

    #[test]
    fn ties_absent_symbols_and_huge_weights() {
        let mut builder = LengthBuilder::default();
        let mut lengths = [9; 5];
        builder.for_counts(&[4, 2, 2, 1, 1], 15, &mut lengths);
        assert_eq!(lengths, [2, 2, 2, 3, 3]);
        builder.for_counts(&[0, 0, 7, 0, 0], 15, &mut lengths);
        assert_eq!(lengths, [0, 0, 1, 0, 0]);
        builder.for_sorted(&[1, 1, 2, 4, u64::MAX - 8], 3, &mut lengths);
        assert_eq!(lengths, [3, 3, 3, 3, 1]);
    }
}
