//! The shape of a code's tree in the pivot layout.
//!
//! Only the lengths fix a code's size, so the shape is chosen for speed. The symbols of each
//! length are grouped in powers of two, and a group of 2^D is one flat leaf, D levels higher,
//! that takes one look-up instead of D merges. At each depth the leaves come first.

use super::MAX_LEN;
use super::code::Sorted;
use super::kernels::{MAX_WIDTH, STEP};
use alloc::vec::Vec;

/// A symbol's rank is its place among the leaves from left to right, so a fork is one comparison.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// One bit a symbol: 1 for the ranks from `threshold` up. Its two subtrees follow it.
    Fork { threshold: u8 },
    /// The same, where the zeros are all the symbol of rank `threshold - 1`. Only the subtree of
    /// the ones follows. A lone symbol is first at its depth, so it is never on the other side.
    LoneFork { threshold: u8 },
    /// `width` bits a symbol, counted from the rank `first`.
    Flat { first: u8, width: u8 },
}

impl Node {
    /// The bits of each symbol that passes it.
    #[inline(always)]
    pub(super) fn width(self) -> usize {
        if let Self::Flat { width, .. } = self { width.into() } else { 1 }
    }
}

pub(super) struct Tree {
    /// Each node before its zeros' subtree, and that before its ones'.
    pub(super) nodes: Vec<Node>,
    /// The symbol of each rank, and room to load a whole vector from the last.
    pub(super) symbols: [u8; 256 + STEP],
    ranks: usize,
}

/// More nodes than any tree has: each length has at most one leaf of each width, and the widest
/// can come three more times.
pub(super) const MAX_NODES: usize = 2 * (MAX_LEN * (MAX_WIDTH + 1) + 3);

impl Tree {
    pub(super) fn new(sorted: &Sorted) -> Self {
        // For each depth, a bit for each width of leaf there.
        let mut widths_at = [0u8; MAX_LEN + 1];
        for len in 1..=MAX_LEN {
            let count = sorted.of_length(len).len();
            let widths =
                (count % (1 << MAX_WIDTH)) as u8 | u8::from(count >> MAX_WIDTH > 0) << MAX_WIDTH;
            for width in 0..=MAX_WIDTH.min(len) {
                widths_at[len - width] |= widths & 1 << width;
            }
        }

        let mut tree = Self { nodes: Vec::with_capacity(64), symbols: [0; 256 + STEP], ranks: 0 };
        let mut forks = OpenForks::default();
        for (depth, mut widths) in widths_at.into_iter().enumerate() {
            while widths != 0 {
                let width = widths.trailing_zeros() as usize;
                widths &= widths - 1;
                // The widest leaves take their symbols first.
                let all = sorted.range_of_length(depth + width);
                let end = all.len() >> width << width;
                let start = if width == MAX_WIDTH { 0 } else { end - (1 << width) };
                for first in (all.start + start..all.start + end).step_by(1 << width) {
                    tree.symbols[tree.ranks..][..STEP]
                        .copy_from_slice(&sorted.symbols[first..][..STEP]);
                    tree.add_leaf(depth, width, &mut forks);
                }
            }
        }
        tree
    }

    /// Adds the leftmost free node at `depth`, and the forks on the way down to it.
    #[inline(always)]
    fn add_leaf(&mut self, depth: usize, width: usize, forks: &mut OpenForks) {
        for fork_depth in forks.free_depth..depth {
            forks.places[fork_depth] = self.nodes.len();
            forks.depths |= 1 << fork_depth;
            self.nodes.push(Node::Fork { threshold: 0 });
        }
        if width > 0 {
            self.nodes.push(Node::Flat { first: self.ranks as u8, width: width as u8 });
        }
        self.ranks += 1 << width;
        if let Some(innermost) = forks.depths.checked_ilog2() {
            let threshold = self.ranks as u8;
            self.nodes[forks.places[innermost as usize]] =
                if width == 0 { Node::LoneFork { threshold } } else { Node::Fork { threshold } };
            forks.depths ^= 1 << innermost;
            forks.free_depth = innermost as usize + 1;
        }
    }

    /// The rank of each symbol.
    pub(super) fn ranks(&self) -> [u8; 256] {
        let mut ranks = [0; 256];
        for (rank, &symbol) in self.symbols[..self.ranks].iter().enumerate() {
            ranks[usize::from(symbol)] = rank as u8;
        }
        ranks
    }
}

/// The forks whose ones are still to come.
#[derive(Default)]
struct OpenForks {
    /// A bit for each depth that has one.
    depths: u32,
    /// Its place among the nodes.
    places: [usize; MAX_LEN],
    /// The depth of the leftmost free node.
    free_depth: usize,
}
