//! The layout of long blocks: the codewords' bits, sorted by the tree node that they pass.
//!
//! A table decoder waits for each codeword's length before it can start the next. Here each fork
//! has a bitmap of the way that its symbols go, so the encoder splits lists of symbols down the
//! tree, and the decoder merges them back up, a whole vector at a time. The idea is Marcin
//! Żukowski's PivCo-Huffman. No counts are stored: a bitmap's ones give its children's lengths.
//!
//! The lists share one buffer. A fork's ones live inside its own list and its zeros above it, so
//! what a piece touches stays in cache.

use super::kernels::{self, STEP, Zeros};
use super::tree::{MAX_NODES, Node, Tree};
use crate::bits::scratch;
use crate::cpu::{Cpu, prefetch_pages};
use crate::error::Damage;
use alloc::vec::Vec;
use core::cell::Cell;

/// Longer pieces leave the level-2 cache, and shorter ones spend more on the small nodes.
const MAX_PIECE: usize = 64 << 10;

/// The most lists that can be stacked: one for the root, and one for each step to the side of the
/// zeros, which at least halves the leaves that are left.
const MAX_STACKED: usize = 9;

pub(super) fn pieces(block_len: usize) -> usize {
    block_len.div_ceil(MAX_PIECE)
}

/// Pieces are equal but for the last, and whole vectors.
fn piece_len(block_len: usize) -> usize {
    block_len.div_ceil(pieces(block_len)).next_multiple_of(STEP)
}

/// The most that whole-byte nodes add to a block's codewords.
pub(super) fn most_padding(block_len: usize) -> usize {
    // 256 symbols make at most 74 leaves and 73 forks, and each wastes up to 7 bits.
    pieces(block_len) * 129
}

pub(super) fn decoder_memory(block_len: usize) -> usize {
    let lists = (MAX_STACKED * 5 / 4 + 2) * block_len.min(MAX_PIECE) + 2 * STEP * MAX_NODES;
    lists + 2 * MAX_NODES * (size_of::<Node>() + size_of::<Job>())
}

#[derive(Default)]
pub(crate) struct Scratch {
    lists: Lists,
    jobs: Vec<Job>,
    /// A copy of the payload's last node, which a kernel may read past.
    padded: Vec<u8>,
}

#[derive(Default)]
struct Lists(Vec<u8>);

impl Lists {
    /// At least `len` bytes that start on a cache line, and keep their content as they grow.
    #[inline]
    fn room(&mut self, len: usize) -> &mut [u8] {
        if !self.holds(len) {
            self.grow(len);
        }
        let start = self.start();
        &mut self.0[start..]
    }

    /// The same without their content, so that two buffers are never held at once.
    #[inline]
    fn room_anew(&mut self, len: usize) -> &mut [u8] {
        if !self.holds(len) {
            *self = Self::default();
        }
        self.room(len)
    }

    fn holds(&self, len: usize) -> bool {
        self.0.len() >= len + STEP
    }

    fn start(&self) -> usize {
        self.0.as_ptr().addr().wrapping_neg() % STEP
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let old = core::mem::replace(self, Self(alloc::vec![0; len + len / 4 + STEP]));
        let (start, kept) = (self.start(), old.0.len().saturating_sub(STEP));
        self.0[start..][..kept].copy_from_slice(&old.0[old.start().min(old.0.len())..][..kept]);
    }
}

fn cells(bytes: &mut [u8]) -> &[Cell<u8>] {
    Cell::from_mut(bytes).as_slice_of_cells()
}

/// The symbols that pass a node: where they are in [`Lists`], and how many.
#[derive(Clone, Copy, Default)]
struct List {
    at: usize,
    len: usize,
}

impl List {
    fn whole_vectors(self) -> usize {
        self.len.next_multiple_of(STEP)
    }

    fn end(self) -> usize {
        self.at + self.whole_vectors()
    }
}

/// Hands each node its list, in the tree's order.
struct Walk {
    next: List,
    waiting: [List; MAX_STACKED + 1],
    waiting_len: usize,
}

impl Walk {
    fn new(root: List) -> Self {
        Self { next: root, waiting: Default::default(), waiting_len: 1 }
    }

    /// Leaves `node`, whose children, if it has any, are `zeros` and `ones`.
    #[inline(always)]
    fn descend(&mut self, node: Node, zeros: List, ones: List) {
        self.next = match node {
            Node::LoneFork { .. } => ones,
            Node::Fork { .. } => {
                self.waiting[self.waiting_len] = ones;
                self.waiting_len += 1;
                zeros
            }
            Node::Flat { .. } => {
                self.waiting_len -= 1;
                self.waiting[self.waiting_len]
            }
        };
    }
}

/// Memory for the merges to fetch as they go: they work in cache, and would otherwise
/// leave the bus idle while the first pass over new bytes waits for it.
struct Upcoming {
    /// Two stretches with their lengths, the more urgent first.
    stretches: [(*const u8, usize); 2],
}

impl Upcoming {
    /// What the merge into `list` is to fetch.
    fn take(&mut self, list: &[Cell<u8>]) -> *const u8 {
        let Some((next, left)) = self.stretches.iter_mut().find(|(_, left)| *left > 0) else {
            return list.as_ptr().cast();
        };
        *left = left.saturating_sub(list.len());
        core::mem::replace(next, next.wrapping_add(list.len()))
    }
}

/// Writes `content`, and returns the bytes taken, or `None` unless `out` has two vectors to spare
/// beyond them.
pub(super) fn encode(
    cpu: Cpu,
    tree: &Tree,
    content: &[u8],
    scratch: &mut Scratch,
    out: &mut [u8],
) -> Option<usize> {
    let rank_of = tree.ranks();
    content.chunks(piece_len(content.len())).try_fold(0, |written, piece| {
        // The same stretch of the next window, if the buffer goes on.
        prefetch_pages(piece.as_ptr().wrapping_add(super::BLOCK_LEN), piece.len());
        let out = &mut out[written..];
        Some(written + encode_piece(cpu, tree, &rank_of, piece, &mut scratch.lists, out)?)
    })
}

fn encode_piece(
    cpu: Cpu,
    tree: &Tree,
    rank_of: &[u8; 256],
    piece: &[u8],
    lists: &mut Lists,
    out: &mut [u8],
) -> Option<usize> {
    let root = List { at: 0, len: piece.len() };
    let ranks = lists.room(2 * root.end());
    let (whole, tail) = piece.split_at(piece.len() - piece.len() % STEP);
    kernels::translate(cpu, rank_of, whole, ranks);
    for (rank, &symbol) in ranks[whole.len()..].iter_mut().zip(tail) {
        *rank = rank_of[usize::from(symbol)];
    }

    let (mut walk, mut written) = (Walk::new(root), 0);
    for &node in &tree.nodes {
        let (list, out) = (walk.next, &mut out[written..]);
        if out.len() < list.whole_vectors() / 8 * node.width() + STEP {
            return None;
        }
        let room = &mut lists.room(list.end() + list.whole_vectors())[list.at..];
        let (ranks, above) = room.split_at_mut(list.whole_vectors());
        let (bits, mut ones) = match node {
            Node::Fork { threshold } => {
                (list.len, kernels::split(cpu, cells(ranks), threshold, Some(cells(above)), out))
            }
            Node::LoneFork { threshold } => {
                (list.len, kernels::split(cpu, cells(ranks), threshold, None, out))
            }
            Node::Flat { first, width } => {
                kernels::pack(cpu, ranks, first, width.into(), out);
                (list.len * usize::from(width), 0)
            }
        };
        // The kernels ran on to the end of a vector, over leftovers.
        let last_word = out[bits / 64 * 8..].first_chunk_mut().expect("a vector to spare");
        let (word, kept) = (u64::from_le_bytes(*last_word), (1 << (bits % 64)) - 1);
        *last_word = (word & kept).to_le_bytes();
        if kept != 0 && !matches!(node, Node::Flat { .. }) {
            ones -= (word & !kept).count_ones() as usize;
        }
        written += bits.div_ceil(8);
        walk.descend(
            node,
            List { at: list.end(), len: list.len - ones },
            List { at: list.at, len: ones },
        );
    }
    Some(written)
}

/// One node's work in the decoder.
#[derive(Clone, Copy)]
struct Job {
    node: Node,
    list: List,
    bits_at: usize,
    zeros_at: usize,
    ones_at: usize,
}

/// Fills `out`, and returns what is left of `payload`.
pub(super) fn decode<'a>(
    cpu: Cpu,
    tree: &Tree,
    mut payload: &'a [u8],
    scratch: &mut Scratch,
    out: &mut [u8],
) -> Result<&'a [u8], Damage> {
    for piece in out.chunks_mut(piece_len(out.len())) {
        let (taken, lists_len) = plan_piece(cpu, tree, payload, piece.len(), &mut scratch.jobs)?;
        let upcoming = Upcoming {
            stretches: [
                (piece.as_ptr(), piece.len()),
                (payload[taken..].as_ptr(), taken + taken / 8),
            ],
        };
        // What the next piece's merges will fetch, if the buffers go on.
        prefetch_pages(piece.as_ptr_range().end, piece.len());
        prefetch_pages(payload.as_ptr().wrapping_add(2 * taken), taken + taken / 8);
        decode_piece(cpu, tree, payload, upcoming, lists_len, scratch, piece);
        payload = &payload[taken..];
    }
    Ok(payload)
}

/// Goes down the tree to find each node's bits and list. Returns the bytes of payload and of
/// [`Lists`] that the piece takes.
fn plan_piece(
    cpu: Cpu,
    tree: &Tree,
    payload: &[u8],
    len: usize,
    jobs: &mut Vec<Job>,
) -> Result<(usize, usize), Damage> {
    jobs.clear();
    let (mut walk, mut taken, mut lists_len) = (Walk::new(List { at: 0, len }), 0, len + STEP);
    for &node in &tree.nodes {
        let list = walk.next;
        if list.len == 0 {
            walk.descend(node, list, list);
            continue;
        }
        let bits = list.len * node.width();
        let bytes = payload[taken..]
            .get(..bits.div_ceil(8))
            .ok_or(Damage("a block's bits run past its end"))?;
        let ones_len =
            if matches!(node, Node::Flat { .. }) { 0 } else { kernels::count_ones(cpu, bytes) };
        if bytes[bytes.len() - 1] >> 1 >> ((bits - 1) % 8) != 0 {
            return Err(Damage("padding bits are not zero"));
        }
        // A merge never catches up with ones that sit at the end of its own list. The root's list
        // is the caller's buffer if it is whole vectors, and then they can start anywhere.
        let zeros_len = list.len - ones_len;
        let in_place = taken > 0 || !len.is_multiple_of(STEP);
        let ones = List {
            at: if in_place { List { len: zeros_len, ..list }.end() } else { 0 },
            len: ones_len,
        };
        let zeros = List { at: ones.end(), len: zeros_len };
        jobs.push(Job { node, list, bits_at: taken, zeros_at: zeros.at, ones_at: ones.at });
        lists_len = lists_len.max(zeros.at + list.whole_vectors());
        taken += bytes.len();
        walk.descend(node, zeros, ones);
    }
    Ok((taken, lists_len))
}

/// Goes back up the tree, each node after its children.
fn decode_piece(
    cpu: Cpu,
    tree: &Tree,
    payload: &[u8],
    mut upcoming: Upcoming,
    lists_len: usize,
    buffers: &mut Scratch,
    out: &mut [u8],
) {
    let lists = buffers.lists.room_anew(lists_len);
    let direct = out.len().is_multiple_of(STEP);
    for job in buffers.jobs.iter().rev() {
        let (is_root, place) = (direct && job.bits_at == 0, job.list.at..job.list.end());
        let width = job.node.width();
        let (mut bits, read_len) = (&payload[job.bits_at..], place.len() / 8 * width + STEP);
        if bits.len() < read_len {
            let padded = scratch(&mut buffers.padded, read_len);
            padded[..bits.len()].copy_from_slice(bits);
            bits = padded;
        }
        if let Node::Flat { first, .. } = job.node {
            let symbols =
                tree.symbols[usize::from(first)..].first_chunk().expect("room for a vector");
            let list = if is_root { &mut *out } else { &mut lists[place] };
            kernels::unpack(cpu, bits, width, symbols, list);
            continue;
        }
        let lists = cells(lists);
        let list = if is_root { cells(out) } else { &lists[place] };
        let zeros = match job.node {
            Node::LoneFork { threshold } => Zeros::Symbol(tree.symbols[usize::from(threshold) - 1]),
            _ => Zeros::List(&lists[job.zeros_at..]),
        };
        kernels::merge(cpu, bits, zeros, &lists[job.ones_at..], list, upcoming.take(list));
    }
    if !direct {
        out.copy_from_slice(&lists[..out.len()]);
    }
}
