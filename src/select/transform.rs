//! Picks a block's transform from a sample of it.
//!
//! A histogram for every transform, width and phase would take as long as coding the block. So
//! vector sums of differences first find the likely widths and their phases, and only those are
//! priced by their entropy.

use super::cost::{Pricing, coded_bits, distinct};
use super::sample::{PERIOD, sample};
use crate::cpu::Cpu;
use crate::transform::{MOST_PLANES, Plan, Transform, WIDEST_DELTA};
use alloc::vec::Vec;

/// The widths that are tried. Each divides [`PERIOD`].
const WIDTHS: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// A sample is made of pieces of this many records, from all over the block.
const PIECE_RECORDS: usize = 8;
const PIECES: usize = 16;
/// A close call is decided on this many.
const PIECES_FOR_A_TIE: usize = 128;

/// About what the head and table of a plane take, in bits for each plane and each distinct byte.
const PLANE_BITS: u64 = 80;
const TABLE_BITS: u64 = 3;

/// With shorter planes, their heads and tables cost more than a transform can save.
pub(super) const SHORTEST_PLANE: usize = 32;

impl Transform {
    /// What to do with `block`, if anything.
    pub(crate) fn plan(self, cpu: Cpu, block: &[u8], pricing: Pricing) -> Option<Plan> {
        // A width can be changed after its check, through a mutable pattern.
        let plan = match self {
            _ if block.len() < SHORTEST_PLANE => return None,
            Self::None | Self::Planes { width: ..=1 } => return None,
            Self::Auto => choose(cpu, block, pricing)?,
            Self::Planes { width } => Plan::Planes { width: width.min(MOST_PLANES) },
            Self::Delta { width } => align(cpu, block, width.clamp(1, WIDEST_DELTA)),
            Self::Rle => Plan::Rle,
            Self::Mtf => Plan::Mtf,
        };
        (block.len() >= SHORTEST_PLANE * plan.planes()).then_some(plan)
    }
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
fn align(cpu: Cpu, block: &[u8], width: usize) -> Plan {
    let sample = sample(block, PERIOD / width * width, PIECE_RECORDS, PIECES);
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

fn choose(cpu: Cpu, block: &[u8], pricing: Pricing) -> Option<Plan> {
    let mut scales = Scales { cpu, pricing, block_len: block.len(), room: Vec::new() };
    let small = sample(block, PERIOD, PIECE_RECORDS, PIECES);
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
    let large = sample(block, PERIOD, PIECE_RECORDS, PIECES_FOR_A_TIE);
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
                || (coded_bits(&counts, pricing, seams), distinct(&counts)),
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
