//! Bends an optimal code's lengths so that its tree has fewer and wider leaves.
//!
//! Sixteen symbols of one length are one leaf, where fifteen are four. A beam search picks how
//! many symbols each length gets, pricing merges and leaves in bits. The decoder only sees the
//! lengths, so this is no part of the format.

use super::MAX_LEN;
use super::kernels::MAX_WIDTH;
use crate::stats::{FRACTION_BITS, log2};

/// Costs are in the logarithm's units: this is one bit.
const BIT: i64 = 1 << FRACTION_BITS;
/// The price of taking one symbol through one merge.
const MERGE: i64 = BIT / 24;
/// The price of a leaf and its fork, in each piece. Over half of it is their padding.
const LEAF: i64 = 12 * BIT;
/// A shape may cost one bit more for each so many of the optimal code.
const BITS_PER_LOST_BIT: u32 = 220;

/// A shape must save one merge in so many, or the code stays optimal.
const MERGES_PER_SAVED_MERGE: i64 = 32;

const BEAM_WIDTH: usize = 4;

/// How many symbols have each length, from 1.
pub(super) type Shape = [u16; MAX_LEN];

/// What is known about the symbols from one rank on.
#[derive(Clone, Copy, Default)]
struct Tail {
    weight: u32,
    /// Their bits and their share of the code space in the optimal code.
    bits: u32,
    space: u32,
}

/// A shape that is settled down to some length.
#[derive(Clone, Copy, Default)]
struct Partial {
    /// The cost, with an estimate for the symbols left.
    outlook: i64,
    cost: i64,
    /// The bits of the whole code, by the same estimate.
    likely_bits: u32,
    /// The bits that all symbols spend down to that length.
    bits: u32,
    placed: u16,
    /// The nodes at that depth that are not leaves.
    forks: u8,
    /// Its place in the beam of the length before.
    parent: u8,
}

/// Shapes a code, given each symbol's count and optimal length by falling count. Gives `None` to
/// keep it as it is.
#[inline(always)]
pub(super) fn search(falling: &[(u32, u8)], pieces: usize) -> Option<Shape> {
    let mut tails = [Tail::default(); 257];
    let (mut tail, mut optimal) = (Tail::default(), [0; MAX_LEN]);
    for (slot, &(count, len)) in tails.iter_mut().zip(falling).rev() {
        tail.weight += count;
        tail.bits += count * u32::from(len);
        tail.space += 1 << MAX_LEN >> len;
        *slot = tail;
        optimal[usize::from(len) - 1] += 1;
    }
    let most_bits = tail.bits + tail.bits / BITS_PER_LOST_BIT;

    let mut beams = [Beam::default(); MAX_LEN + 1];
    beams[0].offer(Partial { forks: 1, ..Partial::default() }, i64::MAX);
    let mut best = (0, Partial { cost: i64::MAX, ..Partial::default() });
    for len in 1..=MAX_LEN {
        let (earlier, later) = beams.split_at_mut(len);
        for (parent, partial) in earlier[len - 1].kept().iter().enumerate() {
            let place = |count| Partial {
                parent: parent as u8,
                ..partial.place(count, len, &tails, pieces)
            };
            let (placed, slots) = (usize::from(partial.placed), 2 * usize::from(partial.forks));
            if placed + slots == falling.len() {
                let complete = place(slots);
                if complete.cost < best.1.cost && complete.bits <= most_bits {
                    best = (len, complete);
                }
                continue;
            }
            for count in counts_to_try(&falling[placed..], tails[placed].weight, slots) {
                let next = place(count);
                if next.likely_bits <= most_bits {
                    later[0].offer(next, best.1.cost);
                }
            }
        }
    }

    let (mut shape, (longest, mut partial)) = ([0; MAX_LEN], best);
    for len in (0..longest).rev() {
        let parent = beams[len].items[usize::from(partial.parent)];
        shape[len] = partial.placed - parent.placed;
        partial = parent;
    }
    let optimal = merges(&optimal, &tails);
    (longest > 0 && merges(&shape, &tails) < optimal - optimal / MERGES_PER_SAVED_MERGE)
        .then_some(shape)
}

/// The price of all the merges that decoding takes under `shape`.
fn merges(shape: &Shape, tails: &[Tail; 257]) -> i64 {
    let (mut placed, mut price) = (0, 0);
    for (len, count) in (1..).zip(shape.map(usize::from)) {
        let weight = tails[placed].weight - tails[placed + count].weight;
        price += i64::from(weight) * (len * MERGE - i64::from(MERGES_SAVED[count]));
        placed += count;
    }
    price
}

/// How many of `rest` might fill some of `slots`: as many as deserve it, or a power of two nearby.
#[inline(always)]
fn counts_to_try(rest: &[(u32, u8)], weight: u32, slots: usize) -> impl Iterator<Item = usize> {
    // A symbol deserves a slot if it has about 1/sqrt(2) of a slot's weight.
    let share = u64::from(weight) * 23 / 32;
    let deserving = rest.partition_point(|&(count, _)| u64::from(count) * slots as u64 > share);
    // Each slot that stays a fork needs two symbols below it.
    let allowed = (2 * slots).saturating_sub(rest.len())..slots;
    let natural = deserving.clamp(allowed.start, allowed.end - 1);
    let round = 1 << natural.max(1).ilog2();
    let below = if natural < 3 { natural.wrapping_sub(1) } else { round };
    let others = [below, (natural & round) + round].into_iter();
    core::iter::once(natural)
        .chain(others.filter(move |&count| count != natural && allowed.contains(&count)))
}

/// For each number of symbols of one length, the price of the merges that their leaves' widths
/// save each of them on average.
static MERGES_SAVED: [u16; 257] = {
    let (mut saved, mut count) = ([0; 257], 1);
    while count <= 256 {
        let (mut widths, mut width) = ((count >> MAX_WIDTH << MAX_WIDTH) * MAX_WIDTH, 0);
        while width < MAX_WIDTH {
            widths += (count & 1 << width) * width;
            width += 1;
        }
        saved[count] = (widths * MERGE as usize / count) as u16;
        count += 1;
    }
    saved
};

impl Partial {
    /// Gives the next `count` symbols `len` bits.
    #[inline(always)]
    fn place(&self, count: usize, len: usize, tails: &[Tail; 257], pieces: usize) -> Self {
        let (placed, forks) =
            (usize::from(self.placed) + count, 2 * usize::from(self.forks) - count);
        let (before, tail) = (tails[usize::from(self.placed)], tails[placed]);
        let leaves = (count >> MAX_WIDTH) + (count % (1 << MAX_WIDTH)).count_ones() as usize;
        let each = len as i64 * (BIT + MERGE) - i64::from(MERGES_SAVED[count]);
        let cost = self.cost
            + i64::from(before.weight - tail.weight) * each
            + LEAF * (leaves * pieces) as i64;

        // The rest cost what they do in the optimal code, corrected for the space left to them.
        let depth = len as i64 * BIT - i64::from(log2(forks.max(1) as u32));
        let squeeze = depth + i64::from(log2(tail.space.max(1))) - MAX_LEN as i64 * BIT;
        let merges = (depth + 3 * BIT / 2) * MERGE / BIT;
        let outlook =
            cost + i64::from(tail.bits) * BIT + i64::from(tail.weight) * (squeeze + merges);
        let bits = self.bits + before.weight;
        let to_come =
            i64::from(tail.bits) + i64::from(tail.weight) * (squeeze - len as i64 * BIT) / BIT;
        Self {
            outlook,
            likely_bits: bits.saturating_add(to_come.max(0) as u32),
            cost,
            bits,
            placed: placed as u16,
            forks: forks as u8,
            parent: 0,
        }
    }
}

/// The most promising shapes at one length, the best first.
#[derive(Clone, Copy, Default)]
struct Beam {
    items: [Partial; BEAM_WIDTH],
    len: usize,
}

impl Beam {
    fn kept(&self) -> &[Partial] {
        &self.items[..self.len]
    }

    #[inline(always)]
    fn offer(&mut self, new: Partial, to_beat: i64) {
        let twin =
            self.kept().iter().position(|old| (old.placed, old.forks) == (new.placed, new.forks));
        let mut at = twin.unwrap_or(self.len.min(BEAM_WIDTH - 1));
        if new.outlook >= self.kept().get(at).map_or(to_beat, |old| old.outlook) {
            return;
        }
        self.len = self.len.max(at + 1);
        while at > 0 && new.outlook < self.items[at - 1].outlook {
            self.items[at] = self.items[at - 1];
            at -= 1;
        }
        self.items[at] = new;
    }
}
