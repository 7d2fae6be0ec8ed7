//! The rule of Faller, Gallager and Knuth: before a node gains weight, it trades places with the
//! first node of the same weight.

use super::tree::{Arrival, ESCAPE, Move, Node, NodeKind, Tree, UNSEEN};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug)]
enum Content {
    /// The number of the first child.
    Branch(u32),
    Leaf(u32),
}

#[derive(Clone, Debug)]
pub(super) struct Fgk {
    weights: Vec<u64>,
    contents: Vec<Content>,
    /// The parent of each pair of siblings.
    parents: Vec<u32>,
    leaves: Vec<u32>,
    escape_weight: u64,
}

impl Fgk {
    pub(super) fn new(alphabet_len: usize, escape_weight: u64) -> Self {
        Self {
            weights: alloc::vec![escape_weight],
            contents: alloc::vec![Content::Leaf(ESCAPE)],
            parents: Vec::new(),
            leaves: alloc::vec![UNSEEN; alphabet_len],
            escape_weight,
        }
    }

    fn put(&mut self, number: usize, content: Content) {
        self.contents[number] = content;
        match content {
            Content::Branch(child) => self.parents[child as usize / 2] = number as u32,
            Content::Leaf(ESCAPE) => {}
            Content::Leaf(symbol) => self.leaves[symbol as usize] = number as u32,
        }
    }

    /// Gives `symbol` a leaf of weight 1 under the escape leaf's place, and returns that place.
    fn split_escape(&mut self, symbol: u32) -> usize {
        let branch = self.len() - 1;
        self.weights.extend([1, self.escape_weight]);
        self.contents.extend([Content::Leaf(ESCAPE); 2]);
        self.parents.push(0);
        self.put(branch, Content::Branch(branch as u32 + 1));
        self.put(branch + 1, Content::Leaf(symbol));
        branch
    }

    /// Moves a node to the front of those of its weight, and returns its new number.
    fn move_to_front(&mut self, from: usize, moves: &mut Vec<Move>) -> usize {
        let weight = self.weights[from];
        let to = self.weights[..from].partition_point(|&other| other > weight);
        // Beside an escape leaf of weight 0, a node weighs as much as its parent.
        if to == self.parent(from) {
            return from;
        }
        let (moved, displaced) = (self.contents[from], self.contents[to]);
        self.put(to, moved);
        self.put(from, displaced);
        moves.push(Move::Swap { from, to });
        to
    }
}

impl Tree for Fgk {
    #[inline]
    fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    fn node(&self, number: usize) -> Node {
        let kind = match self.contents[number] {
            Content::Branch(child) => NodeKind::branch(child as usize),
            Content::Leaf(symbol) => NodeKind::leaf(symbol),
        };
        Node { weight: self.weights[number], kind }
    }

    #[inline]
    fn parent(&self, number: usize) -> usize {
        self.parents[(number - 1) / 2] as usize
    }

    #[inline]
    fn leaf(&self, symbol: usize) -> Option<usize> {
        (self.leaves[symbol] != UNSEEN).then_some(self.leaves[symbol] as usize)
    }

    #[inline]
    fn update(&mut self, symbol: usize, arrival: Arrival, moves: &mut Vec<Move>) {
        let mut number = match arrival {
            Arrival::Known(leaf) => leaf,
            Arrival::Last if self.escape_weight == 0 => {
                self.put(self.len() - 1, Content::Leaf(symbol as u32));
                self.len() - 1
            }
            Arrival::New | Arrival::Last => self.split_escape(symbol as u32),
        };
        while number > 0 {
            if self.weights[number - 1] == self.weights[number] {
                number = self.move_to_front(number, moves);
            }
            self.weights[number] += 1;
            number = self.parent(number);
        }
        self.weights[0] += 1;
    }

    fn reset(&mut self) {
        for content in self.contents.drain(..) {
            if let Content::Leaf(symbol) = content
                && symbol != ESCAPE
            {
                self.leaves[symbol as usize] = UNSEEN;
            }
        }
        self.contents.push(Content::Leaf(ESCAPE));
        self.weights.clear();
        self.weights.push(self.escape_weight);
        self.parents.clear();
    }
}
