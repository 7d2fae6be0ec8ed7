//! Turns a path through either kind of tree into bits, and back.

use super::fgk::Fgk;
use super::tree::{Arrival, Move, Node, NodeKind, Tree};
use super::vitter::Vitter;
use crate::error::Error;
use crate::symbol::{BitReader, BitWriter, alphabet};
use alloc::vec::Vec;

/// A Huffman code that needs no table: both sides grow the same tree, symbol by symbol.
///
/// The tree starts as a lone escape leaf. A symbol's first use is sent as the path to that leaf and
/// then the symbol itself, in the fewest bits that hold every symbol of the alphabet. The weights
/// have 63 bits or more, and are never rescaled.
///
/// ```
/// use surprisal::symbol::{AdaptiveHuffman, BitReader, BitWriter};
///
/// let (mut encoder, mut out) = (AdaptiveHuffman::vitter(1000)?, BitWriter::new());
/// for symbol in [999, 7, 999, 999] {
///     encoder.encode(symbol, &mut out)?;
/// }
/// assert_eq!(encoder.nodes().next().unwrap().weight, 4);
///
/// let bytes = out.finish();
/// let (mut decoder, mut input) = (AdaptiveHuffman::vitter(1000)?, BitReader::new(&bytes));
/// assert_eq!(decoder.decode(&mut input), Ok(999));
/// assert_eq!(decoder.decode(&mut input), Ok(7));
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AdaptiveHuffman {
    tree: AnyTree,
    alphabet_len: usize,
    /// The zeros that lead to the escape leaf while it is alone.
    lone_escape_bits: u32,
    moves: Vec<Move>,
}

#[derive(Clone, Debug)]
enum AnyTree {
    Fgk(Fgk),
    Vitter(Vitter),
}

/// Chooses the kind of tree once a symbol, not once a node.
macro_rules! with_tree {
    ($any:expr, $tree:ident => $body:expr) => {
        match $any {
            AnyTree::Fgk($tree) => $body,
            AnyTree::Vitter($tree) => $body,
        }
    };
}

impl AdaptiveHuffman {
    /// The algorithm of Faller, Gallager and Knuth.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the alphabet is empty or has over 2^28 symbols.
    pub fn fgk(alphabet_len: usize) -> Result<Self, Error> {
        Self::new(alphabet_len, 0, || AnyTree::Fgk(Fgk::new(alphabet_len, 0)))
    }

    /// Iombo's variant of FGK: the escape leaf weighs 1, never leaves, and costs a bit even when
    /// it is alone. Nodes have Vitter's implicit numbering, but not his ordering: a leaf may come
    /// on either side of a branch of the same weight.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the alphabet is empty or has over 2^28 symbols.
    pub fn iombo(alphabet_len: usize) -> Result<Self, Error> {
        Self::new(alphabet_len, 1, || AnyTree::Fgk(Fgk::new(alphabet_len, 1)))
    }

    /// Vitter's algorithm Lambda, which keeps the shallowest of the Huffman trees.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the alphabet is empty or has over 2^28 symbols.
    pub fn vitter(alphabet_len: usize) -> Result<Self, Error> {
        Self::new(alphabet_len, 0, || AnyTree::Vitter(Vitter::new(alphabet_len)))
    }

    fn new(
        alphabet_len: usize,
        lone_escape_bits: u32,
        tree: impl FnOnce() -> AnyTree,
    ) -> Result<Self, Error> {
        alphabet::check_len(alphabet_len)?;
        Ok(Self { tree: tree(), alphabet_len, lone_escape_bits, moves: Vec::new() })
    }

    /// Writes `symbol` and updates the tree.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the symbol is outside the alphabet.
    #[inline]
    pub fn encode(&mut self, symbol: usize, out: &mut BitWriter) -> Result<(), Error> {
        if symbol >= self.alphabet_len {
            return Err(alphabet::uncodable(symbol));
        }
        let leaf = with_tree!(&self.tree, tree => {
            let leaf = tree.leaf(symbol);
            write_path(tree, leaf.unwrap_or(tree.len() - 1), out);
            leaf
        });
        if leaf.is_none() {
            out.write(symbol as u64, self.bits_after_escape());
        }
        self.update(symbol, leaf);
        Ok(())
    }

    /// Reads one symbol and updates the tree.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBits`] if the input ends too soon, and [`Error::Corrupt`] if no encoder could
    /// have written it. Nothing has changed then.
    #[inline]
    pub fn decode(&mut self, input: &mut BitReader<'_>) -> Result<usize, Error> {
        let (symbol, leaf) = input.atomically(|input| {
            if let Some((symbol, leaf)) = with_tree!(&self.tree, tree => read_path(tree, input)?) {
                return Ok((symbol, Some(leaf)));
            }
            let symbol = input.read(self.bits_after_escape())? as usize;
            if symbol >= self.alphabet_len || self.leaf(symbol).is_some() {
                return Err(input.damage("an escape is not followed by a new symbol"));
            }
            Ok((symbol, None))
        })?;
        self.update(symbol, leaf);
        Ok(symbol)
    }

    /// The nodes by number: the root is 0, weights never rise, and siblings are neighbours.
    ///
    /// The papers count the other way, from the lightest node up to the root.
    #[must_use]
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> {
        (0..self.node_count()).map(|number| with_tree!(&self.tree, tree => tree.node(number)))
    }

    /// The moves that the last symbol caused, in order.
    #[must_use]
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// Updates the tree as if a symbol of the alphabet had been coded.
    pub(crate) fn learn(&mut self, symbol: usize) {
        self.update(symbol, self.leaf(symbol));
    }

    /// Forgets every symbol, and keeps the memory.
    pub(crate) fn reset(&mut self) {
        self.moves.clear();
        with_tree!(&mut self.tree, tree => tree.reset());
    }

    fn node_count(&self) -> usize {
        with_tree!(&self.tree, tree => tree.len())
    }

    fn leaf(&self, symbol: usize) -> Option<usize> {
        with_tree!(&self.tree, tree => tree.leaf(symbol))
    }

    fn bits_after_escape(&self) -> u32 {
        let symbol_bits = self.alphabet_len.next_power_of_two().ilog2();
        symbol_bits + if self.node_count() == 1 { self.lone_escape_bits } else { 0 }
    }

    #[inline]
    fn update(&mut self, symbol: usize, leaf: Option<usize>) {
        let arrival = match leaf {
            Some(leaf) => Arrival::Known(leaf),
            None if self.node_count() / 2 + 1 == self.alphabet_len => Arrival::Last,
            None => Arrival::New,
        };
        self.moves.clear();
        with_tree!(&mut self.tree, tree => tree.update(symbol, arrival, &mut self.moves));
    }
}

/// A Huffman tree whose weights fit 64 bits is under 128 deep.
#[inline]
fn write_path(tree: &impl Tree, mut number: usize, out: &mut BitWriter) {
    let (mut path, mut len) = (0u128, 0);
    while number > 0 {
        path |= (number as u128 & 1) << len;
        len += 1;
        number = tree.parent(number);
    }
    out.write_wide(path, len);
}

/// The symbol and the number of the leaf that the next bits lead to, or `None` for the escape leaf.
#[inline]
fn read_path(tree: &impl Tree, input: &mut BitReader<'_>) -> Result<Option<(usize, usize)>, Error> {
    let (mut path, mut len, mut number) = (input.peek_wide(), 0, 0);
    let found = loop {
        match tree.node(number).kind {
            NodeKind::Branch { zero, .. } => number = zero - (path >> 127) as usize,
            NodeKind::Symbol(symbol) => break Some((symbol, number)),
            NodeKind::Escape => break None,
        }
        path <<= 1;
        len += 1;
    };
    input.skip(len)?;
    Ok(found)
}
