//! Vitter's algorithm Lambda: among nodes of one weight, the branches come before the leaves.
//!
//! No node stores its place. The branches keep their order among themselves, and the children of
//! the k-th are the numbers 2k + 1 and 2k + 2. A *block* holds all the leaves or all the branches
//! of one weight, and knows where it starts, so a slide past a block of any size takes one step.

use super::tree::{Arrival, ESCAPE, Move, Node, NodeKind, Tree, UNSEEN};
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug)]
struct Block {
    /// Twice the weight, plus one for branches. Blocks stand in falling order of this.
    key: u64,
    /// The number of its first node.
    first: u32,
    /// That node's place among the leaves, or among the branches.
    first_rank: u32,
}

const LEAF: usize = 0;
const BRANCH: usize = 1;

impl Block {
    fn kind(self) -> usize {
        self.key as usize & 1
    }

    fn rank_of(self, number: usize) -> usize {
        number - self.first as usize + self.first_rank as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Vitter {
    blocks: Vec<Block>,
    spare_blocks: Vec<u32>,
    block_by_number: Vec<u32>,
    /// For the leaves, and for the branches.
    block_by_rank: [Vec<u32>; 2],
    symbol_by_rank: Vec<u32>,
    rank_by_symbol: Vec<u32>,
}

impl Vitter {
    pub(super) fn new(alphabet_len: usize) -> Self {
        let mut tree = Self {
            blocks: Vec::new(),
            spare_blocks: Vec::new(),
            block_by_number: Vec::new(),
            block_by_rank: Default::default(),
            symbol_by_rank: Vec::new(),
            rank_by_symbol: alloc::vec![UNSEEN; alphabet_len],
        };
        tree.reset();
        tree
    }

    #[inline]
    fn block_at(&self, number: usize) -> Block {
        self.blocks[self.block_by_number[number] as usize]
    }

    #[inline]
    fn number_of(&self, kind: usize, rank: usize) -> usize {
        let block = self.blocks[self.block_by_rank[kind][rank] as usize];
        rank - block.first_rank as usize + block.first as usize
    }

    fn put_symbol(&mut self, rank: usize, symbol: u32) {
        self.symbol_by_rank[rank] = symbol;
        self.rank_by_symbol[symbol as usize] = rank as u32;
    }

    fn add_block(&mut self, block: Block) -> u32 {
        let id = self.spare_blocks.pop().unwrap_or_else(|| {
            self.blocks.push(block);
            self.blocks.len() as u32 - 1
        });
        self.blocks[id as usize] = block;
        id
    }

    /// Puts a branch in the escape leaf's place, over that leaf and a new one of weight 0.
    fn split_escape(&mut self) {
        let number = self.len() - 1;
        let leaves = self.block_by_number[number];
        let first_rank = self.block_by_rank[BRANCH].len() as u32;
        let branch = self.add_block(Block { key: BRANCH as u64, first: number as u32, first_rank });
        self.blocks[leaves as usize].first += 1;
        self.block_by_number[number] = branch;
        self.block_by_number.extend([leaves; 2]);
        self.block_by_rank[BRANCH].push(branch);
        self.block_by_rank[LEAF].push(leaves);
        self.symbol_by_rank.push(ESCAPE);
    }

    /// Swaps a leaf with the first of its block, and returns its new number.
    fn move_to_front(&mut self, from: usize, moves: &mut Vec<Move>) -> usize {
        let block = self.block_at(from);
        let to = block.first as usize;
        if to != from {
            let (rank, first_rank) = (block.rank_of(from), block.first_rank as usize);
            let (moved, displaced) = (self.symbol_by_rank[rank], self.symbol_by_rank[first_rank]);
            self.put_symbol(first_rank, moved);
            self.put_symbol(rank, displaced);
            moves.push(Move::Swap { from, to });
        }
        to
    }

    /// Adds one to the first node of a block. Returns the place whose parent gains that weight.
    #[inline]
    fn increment(&mut self, from: usize, moves: &mut Vec<Move>) -> usize {
        let id = self.block_by_number[from];
        let key = self.blocks[id as usize].key;
        let is_alone = self.block_by_number.get(from + 1) != Some(&id);
        if is_alone && (from == 0 || self.block_at(from - 1).key > key + 2) {
            self.blocks[id as usize].key += 2;
            return from;
        }
        self.change_block(from, is_alone, moves)
    }

    fn change_block(&mut self, from: usize, is_alone: bool, moves: &mut Vec<Move>) -> usize {
        let id = self.block_by_number[from];
        let old = self.blocks[id as usize];
        debug_assert_eq!(old.first as usize, from);
        if is_alone {
            self.spare_blocks.push(id);
        } else {
            self.blocks[id as usize].first += 1;
            self.blocks[id as usize].first_rank += 1;
        }
        let block_before = |tree: &Self, number: usize, key: u64| {
            let id = tree.block_by_number[number.checked_sub(1)?];
            (tree.blocks[id as usize].key == key).then_some(id)
        };
        let mut to = from;
        if let Some(passed) = block_before(self, from, old.key + 1) {
            to = self.blocks[passed as usize].first as usize;
            self.blocks[passed as usize].first += 1;
            self.block_by_number[from] = passed;
            moves.push(Move::Slide { from, to });
        }
        let new = Block { key: old.key + 2, first: to as u32, ..old };
        let joined = block_before(self, to, new.key).unwrap_or_else(|| self.add_block(new));
        self.block_by_number[to] = joined;
        self.block_by_rank[old.kind()][old.first_rank as usize] = joined;
        // A leaf passes nodes of its old weight, and a branch passes nodes of its new one.
        if old.kind() == LEAF { to } else { from }
    }
}

impl Tree for Vitter {
    #[inline]
    fn len(&self) -> usize {
        self.block_by_number.len()
    }

    #[inline]
    fn node(&self, number: usize) -> Node {
        let block = self.block_at(number);
        let kind = match block.kind() {
            LEAF => NodeKind::leaf(self.symbol_by_rank[block.rank_of(number)]),
            _ => NodeKind::branch(2 * block.rank_of(number) + 1),
        };
        Node { weight: block.key / 2, kind }
    }

    #[inline]
    fn parent(&self, number: usize) -> usize {
        self.number_of(BRANCH, (number - 1) / 2)
    }

    #[inline]
    fn leaf(&self, symbol: usize) -> Option<usize> {
        let rank = self.rank_by_symbol[symbol];
        (rank != UNSEEN).then(|| self.number_of(LEAF, rank as usize))
    }

    #[inline]
    fn update(&mut self, symbol: usize, arrival: Arrival, moves: &mut Vec<Move>) {
        let last_rank = self.symbol_by_rank.len() - 1;
        let leaf = match arrival {
            Arrival::Known(leaf) => self.move_to_front(leaf, moves),
            Arrival::New => {
                self.split_escape();
                self.put_symbol(last_rank, symbol as u32);
                self.len() - 2
            }
            Arrival::Last => {
                self.put_symbol(last_rank, symbol as u32);
                self.len() - 1
            }
        };
        // The escape leaf's sibling weighs as much as their parent, which it must not pass.
        let waits = leaf + 2 == self.len() && self.symbol_by_rank.last() == Some(&ESCAPE);
        let mut number = if waits { leaf } else { self.increment(leaf, moves) };
        while number > 0 {
            number = self.increment(self.parent(number), moves);
        }
        if waits {
            let rank = self.rank_by_symbol[symbol] as usize;
            self.increment(self.number_of(LEAF, rank), moves);
        }
    }

    fn reset(&mut self) {
        for symbol in self.symbol_by_rank.drain(..).filter(|&symbol| symbol != ESCAPE) {
            self.rank_by_symbol[symbol as usize] = UNSEEN;
        }
        self.blocks.clear();
        self.spare_blocks.clear();
        self.block_by_number.clear();
        self.block_by_rank.iter_mut().for_each(Vec::clear);

        let escape = self.add_block(Block { key: LEAF as u64, first: 0, first_rank: 0 });
        self.block_by_number.push(escape);
        self.block_by_rank[LEAF].push(escape);
        self.symbol_by_rank.push(ESCAPE);
    }
}
