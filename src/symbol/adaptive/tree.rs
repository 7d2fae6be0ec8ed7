//! What the coder asks of a tree, and what an observer sees of it.
//!
//! Nodes are numbered from the root, which is 0, by falling weight. Siblings are an odd number,
//! reached by a one, and the even number after it, reached by a zero. The escape leaf is last.

/// A node of an [`AdaptiveHuffman`](super::AdaptiveHuffman) tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Node {
    /// How often the symbols at or below it have been coded, plus the escape leaf's weight.
    pub weight: u64,
    /// What it holds.
    pub kind: NodeKind,
}

/// What a [`Node`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "the trees have these three")]
pub enum NodeKind {
    /// An inner node, with the numbers of its children.
    Branch {
        /// The child that a zero leads to.
        zero: usize,
        /// The child that a one leads to.
        one: usize,
    },
    /// The leaf of a symbol.
    Symbol(usize),
    /// The leaf that stands for every symbol not yet seen.
    Escape,
}

/// A change of places that keeps an [`AdaptiveHuffman`](super::AdaptiveHuffman) tree in order.
///
/// A node takes its subtree with it. The numbers are those at the time of the move, and `to` is
/// the smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "an observer must follow every move")]
pub enum Move {
    /// Two nodes of equal weight trade places.
    Swap {
        /// The number of the node whose weight is about to grow.
        from: usize,
        /// The number that it gets.
        to: usize,
    },
    /// A node passes several, each of which gets the next higher number. Only Vitter's rule does this.
    Slide {
        /// The number of the node whose weight is about to grow.
        from: usize,
        /// The number that it gets.
        to: usize,
    },
}

/// How a symbol gets its leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrival {
    /// It has one, with this number.
    Known(usize),
    /// The escape leaf splits in two.
    New,
    /// It is the last symbol to be seen, so it takes the escape leaf's place.
    Last,
}

/// Stands for the escape leaf where a symbol is stored.
pub(super) const ESCAPE: u32 = u32::MAX;

/// In a table by symbol, one that has no leaf yet.
pub(super) const UNSEEN: u32 = u32::MAX;

pub(super) trait Tree {
    fn len(&self) -> usize;

    fn node(&self, number: usize) -> Node;

    /// The parent of any node but the root.
    fn parent(&self, number: usize) -> usize;

    /// The leaf of a symbol of the alphabet, if it has been seen.
    fn leaf(&self, symbol: usize) -> Option<usize>;

    /// Adds one to the weight of `symbol`, and appends the moves that this takes.
    fn update(&mut self, symbol: usize, arrival: Arrival, moves: &mut alloc::vec::Vec<Move>);

    /// Goes back to a lone escape leaf, in time that is bounded by the number of nodes.
    fn reset(&mut self);
}

impl NodeKind {
    #[inline]
    pub(super) fn branch(one: usize) -> Self {
        Self::Branch { zero: one + 1, one }
    }

    #[inline]
    pub(super) fn leaf(symbol: u32) -> Self {
        if symbol == ESCAPE { Self::Escape } else { Self::Symbol(symbol as usize) }
    }
}
