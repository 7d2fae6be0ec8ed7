//! Picks a block's transform from a sample of it.
//!
//! A histogram for every transform, width and phase would take as long as coding the block. So
//! vector sums of differences first find the likely widths and their phases, and only those are
//! priced by their entropy.

use super::{Plan, WIDEST_DELTA};
use crate::cpu::Cpu;
use crate::stats::{ByteCounts, entropy_bits};
use alloc::{borrow::Cow, vec::Vec};

/// How a method turns probabilities into bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pricing {
    /// A prefix code spends at least one bit on a byte.
    WholeBits,
    Entropy,
    /// It finds runs and repeats itself, so only a large gain is worth rearranging them for.
    Contexts,
}

/// The widths that are tried. Each divides [`PERIOD`].
const WIDTHS: [usize; 6] = [1, 2, 3, 4, 6, 8];
const PERIOD: usize = 24;

/// A sample is made of pieces of this many records, from all over the block.
const PIECE_RECORDS: usize = 8;
const PIECES: usize = 16;
/// A close call is decided on this many.
const PIECES_FOR_A_TIE: usize = 128;

/// About what the head and table of a plane take, in bits for each plane and each distinct byte.
const PLANE_BITS: u64 = 80;
const TABLE_BITS: u64 = 3;

/// Pieces of `block`, which start and end at multiples of `record`.
fn sample(block: &[u8], record: usize, pieces: usize) -> Cow<'_, [u8]> {
    let (piece, spacing) = (PIECE_RECORDS * record, block.len() / pieces / record * record);
    if spacing <= piece {
        return Cow::Borrowed(block);
    }
    let mut sample = Vec::with_capacity(pieces * piece);
    for (index, stretch) in block.chunks_exact(spacing).take(pieces).enumerate() {
        // Uneven steps keep the pieces from all falling on one column of a table or an image.
        let skipped = (index + 1) * 40_503 % ((spacing - piece) / record + 1);
        sample.extend_from_slice(&stretch[skipped * record..][..piece]);
    }
    Cow::Owned(sample)
}

/// For each byte of an integer of `width` bytes, how much it changes from one integer to the next.
#[inline(always)]
fn changes(sample: &[u8], width: usize) -> [u32; WIDEST_DELTA] {
    const MOST_LANES: usize = 64 * 3;
    let lanes = MOST_LANES / width * width;
    let mut sums = [0_u16; MOST_LANES];
    for (before, next) in sample.chunks(lanes).zip(sample[width..].chunks(lanes)) {
        for (sum, (before, next)) in sums.iter_mut().zip(before.iter().zip(next)) {
            // A concave measure, as bits are: a few large steps must not hide many small ones.
            let step = (next.wrapping_sub(*before) as i8).unsigned_abs();
            *sum += u16::from(4 * step.min(4) + step.min(24) + step / 8);
        }
    }
    let mut changes = [0; WIDEST_DELTA];
    for lanes in sums.chunks(width) {
        changes.iter_mut().zip(lanes).for_each(|(change, &sum)| *change += u32::from(sum));
    }
    changes
}

/// An integer starts with its most restless byte, right after the calmest of the one before.
fn aligned(changes: &[u32], width: usize) -> Plan {
    let rise = |&at: &usize| i64::from(changes[at]) - i64::from(changes[(at + width - 1) % width]);
    Plan::Delta { width, phase: (0..width).rev().max_by_key(rise).unwrap_or(0) }
}

/// Finds where the integers of `block` start.
pub(super) fn align(cpu: Cpu, block: &[u8], width: usize) -> Plan {
    let sample = sample(block, PERIOD / width * width, PIECES);
    let changes = cpu.vectorize(
        #[inline(always)]
        || changes(&sample, width),
    );
    aligned(&changes, width)
}

/// The plans worth pricing, apart from none.
fn candidates(cpu: Cpu, sample: &[u8], pricing: Pricing) -> Vec<Plan> {
    let (mut widths, mut repeats) = (WIDTHS.map(|width| (width, [0; WIDEST_DELTA])), 0);
    cpu.vectorize(
        #[inline(always)]
        || {
            for (width, found) in &mut widths {
                *found = changes(sample, *width);
            }
            repeats = sample.iter().zip(&sample[1..]).map(|(a, b)| u32::from(a == b)).sum();
        },
    );
    // A multiple of the true width does nearly as well, and must not win by chance.
    widths.sort_by_key(|(width, changes)| changes.iter().sum::<u32>() * (128 + *width as u32));
    let [(first, _), (second, _), ..] = widths;
    let tried = if first > 1 && second % first == 0 { 1 } else { 2 };

    let mut plans = Vec::with_capacity(6);
    for &(width, changes) in &widths[..tried] {
        plans.extend((width > 1).then_some(Plan::Planes { width }));
        plans.push(aligned(&changes, width));
    }
    if pricing != Pricing::Contexts && repeats as usize > sample.len() / 16 {
        plans.extend([Plan::Rle, Plan::Mtf]);
    }
    plans
}

pub(super) fn choose(cpu: Cpu, block: &[u8], pricing: Pricing) -> Option<Plan> {
    let mut scales = Scales { cpu, pricing, block_len: block.len(), room: Vec::new() };
    let small = sample(block, PERIOD, PIECES);
    let plans = [None].into_iter().chain(candidates(cpu, &small, pricing).into_iter().map(Some));
    let mut priced: Vec<_> = plans.map(|plan| (scales.bits(plan, &small), plan)).collect();
    priced.sort_by_key(|&(bits, _)| bits);

    // Plans that only move bytes about err alike, so more bytes would not part them.
    let (least, best) = priced[0];
    let keeps_bytes = |plan| matches!(plan, None | Some(Plan::Planes { .. }));
    let alike = |plan| keeps_bytes(best) && keeps_bytes(plan);
    let margin = (least / 64).max(small.len() as u64 / 8);
    priced.retain(|&(bits, plan)| plan == best || bits < least + margin && !alike(plan));
    if priced.len() == 1 || small.len() == block.len() {
        return best;
    }
    let large = sample(block, PERIOD, PIECES_FOR_A_TIE);
    priced.into_iter().map(|(_, plan)| plan).min_by_key(|&plan| scales.bits(plan, &large))?
}

/// Prices samples of one block.
struct Scales {
    cpu: Cpu,
    pricing: Pricing,
    block_len: usize,
    room: Vec<u8>,
}

impl Scales {
    /// The bits that `sample` takes under `plan`, with its share of the block's tables.
    fn bits(&mut self, plan: Option<Plan>, sample: &[u8]) -> u64 {
        let Self { cpu, pricing, block_len, .. } = *self;
        // A difference across two pieces is none of the block's.
        let has_seams = matches!(plan, Some(Plan::Delta { .. })) && sample.len() < block_len;
        let seams = if has_seams { (sample.len() / (PIECE_RECORDS * PERIOD)) as u32 } else { 0 };
        let price = |plane: &[u8]| {
            let counts = crate::stats::count_bytes(cpu, plane);
            let (bits, distinct) = cpu.vectorize(
                #[inline(always)]
                || plane_bits(&counts, pricing, seams),
            );
            let table =
                (PLANE_BITS + TABLE_BITS * distinct) * sample.len() as u64 / block_len as u64;
            // A sample's entropy falls short of its source's by about a bit for each distinct byte.
            bits + distinct + table
        };
        let Some(plan) = plan else {
            let bits = price(sample);
            return if pricing == Pricing::Contexts { bits - bits / 8 } else { bits };
        };
        let mut planes = plan.apply(cpu, sample, &mut self.room);
        let lens = plan.plane_lens(planes.len());
        let bits: u64 = lens.filter_map(|len| planes.split_off(..len)).map(price).sum();
        // Fewer planes are faster, and their estimate is surer.
        bits + bits * plan.planes() as u64 / 400
    }
}

/// The bits for a plane with these counts, and how many distinct bytes it has. With no more than
/// `strays` other bytes it is taken for constant, and needs no code.
#[inline(always)]
fn plane_bits(counts: &ByteCounts, pricing: Pricing, strays: u32) -> (u64, u64) {
    let distinct = counts.iter().map(|&count| u32::from(count > 0)).sum::<u32>().into();
    let (total, most) = (counts.iter().sum::<u32>(), counts.iter().fold(0, |a, &b| a.max(b)));
    if pricing == Pricing::WholeBits && total - most > strays && most > total / 2 {
        // The first bit tells the commonest byte from all the others.
        let others = counts.map(|count| if count == most { 0 } else { count });
        return (u64::from(total) + entropy_bits(&others), distinct);
    }
    (entropy_bits(counts), distinct)
}
