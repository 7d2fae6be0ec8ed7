//! The shape of a code's tree in the pivot layout.
//!
//! Only the lengths fix a code's size, so the shape is chosen for speed. The symbols of each
//! length are grouped in powers of two, and a group of 2^D is one flat leaf, D levels higher,
//! that takes one look-up instead of D merges. At each depth the leaves come first.

use super::code::{Code, MAX_LEN};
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

pub(super) struct Tree {
    /// Each node before its zeros' subtree, and that before its ones'.
    pub(super) nodes: Vec<Node>,
    /// The symbol of each rank, and room to load a whole vector from the last.
    pub(super) symbols: [u8; 256 + STEP],
    pub(super) ranks: [u8; 256],
}

/// More nodes than any tree has: each length has at most one leaf of each width, and the widest
/// can come three more times.
pub(super) const MAX_NODES: usize = 2 * (MAX_LEN * (MAX_WIDTH + 1) + 3);

impl Tree {
    pub(super) fn new(code: &Code) -> Self {
        let sorted = code.sorted();
        let mut tree =
            Self { nodes: Vec::with_capacity(64), symbols: [0; 256 + STEP], ranks: [0; 256] };
        // The forks whose ones are still to come, with their depths.
        let mut open = [(0, 0); MAX_LEN];
        let (mut open_len, mut depth_reached, mut rank) = (0, 0, 0);
        for depth in 0..=MAX_LEN {
            for width in 0..=MAX_WIDTH.min(MAX_LEN - depth) {
                if depth + width == 0 {
                    continue;
                }
                for group in groups(sorted.of_length(depth + width), width).chunks_exact(1 << width)
                {
                    for fork_depth in depth_reached..depth {
                        open[open_len] = (tree.nodes.len(), fork_depth);
                        open_len += 1;
                        tree.nodes.push(Node::Fork { threshold: 0 });
                    }
                    if width > 0 {
                        tree.nodes.push(Node::Flat { first: rank as u8, width: width as u8 });
                    }
                    for &symbol in group {
                        tree.symbols[rank] = symbol;
                        tree.ranks[usize::from(symbol)] = rank as u8;
                        rank += 1;
                    }
                    let Some(innermost) = open_len.checked_sub(1) else { return tree };
                    let ((fork, fork_depth), threshold) = (open[innermost], rank as u8);
                    tree.nodes[fork] = match width {
                        0 => Node::LoneFork { threshold },
                        _ => Node::Fork { threshold },
                    };
                    (open_len, depth_reached) = (innermost, fork_depth + 1);
                }
            }
        }
        unreachable!("the code is complete")
    }
}

/// Those of one length's `symbols` that go into leaves of `width`. The widest leaves take theirs
/// first.
fn groups(symbols: &[u8], width: usize) -> &[u8] {
    let end = symbols.len() >> width << width;
    let start = if width == MAX_WIDTH { 0 } else { end & !(1 << width) };
    &symbols[start..end]
}
