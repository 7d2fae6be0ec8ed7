//! Splitting and merging with 16-byte shuffles from tables, for AVX2 and NEON.

use super::vector::{ByWidth, packed_byte, pointer, table};
use crate::cpu::prefetch_address;
use core::cell::Cell;

/// Two lanes of sixteen bytes. Every method needs the instruction set that implements it.
pub(super) trait Vector: Copy {
    /// Needs 32 readable bytes.
    unsafe fn load(from: *const u8) -> Self;
    /// Needs 16 readable bytes at each.
    unsafe fn load_lanes(from: [*const u8; 2]) -> Self;
    /// Needs 32 writable bytes.
    unsafe fn store(self, to: *mut u8);
    /// Stores the low or the high half of a lane. Needs 8 writable bytes.
    unsafe fn store_half<const HIGH: bool>(self, lane: usize, to: *mut u8);
    unsafe fn splat(byte: u8) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    /// Within each lane, the byte that each index under 16 picks, and 0 for each from 128 up.
    unsafe fn shuffle(self, indices: Self) -> Self;
    /// A bit for each byte that is `threshold` or more.
    unsafe fn at_least(self, threshold: u8) -> u32;
}

/// A shuffle for each byte of a bitmap.
#[repr(align(64))]
struct Shuffles([[u8; 16]; 256]);

impl Shuffles {
    /// The rows for byte `FIRST` of `bits` and for the byte two further on. Needs the instruction
    /// set of `V`.
    #[inline(always)]
    unsafe fn rows<V: Vector, const FIRST: u32>(&self, bits: u32) -> V {
        let row = |byte: u32| self.0[usize::from((bits >> (8 * byte)) as u8)].as_ptr();
        // SAFETY: a row is one lane long.
        unsafe { V::load_lanes([row(FIRST), row(FIRST + 2)]) }
    }
}

/// Where the symbol at `place` comes from: its index among the ones, or the complement of its
/// index among the zeros, which start at `zeros_before`.
const fn source(bits: usize, place: usize, zeros_before: usize) -> usize {
    let ones_before = (bits & ((1 << place) - 1)).count_ones() as usize;
    if bits >> place & 1 != 0 { ones_before } else { !(zeros_before + place - ones_before) }
}

/// The place of one number `nth`, from 0.
const fn place_of(mut bits: usize, mut nth: usize) -> usize {
    while nth > 0 {
        bits &= bits.wrapping_sub(1);
        nth -= 1;
    }
    bits.trailing_zeros() as usize % 8
}

/// The sum of a row of each is the merge for two bytes. The first byte's count of ones moves the
/// second's ones forward and its zeros back, which their complements turn into the same addition.
static MERGE_FIRST: Shuffles = Shuffles(table!(|bits, lane| if lane < 8 {
    source(bits, lane, 0)
} else {
    bits.count_ones() as usize
}));
static MERGE_SECOND: Shuffles =
    Shuffles(table!(|bits, lane| if lane < 8 { 0 } else { source(bits, lane - 8, 8) }));

/// Puts the ones among eight symbols in the low half, and the zeros in the high half.
const fn sorted_place(bits: usize, lane: usize) -> usize {
    if lane < 8 { place_of(bits, lane) } else { place_of(!bits, lane - 8) }
}

static SPLIT_FIRST: Shuffles = Shuffles(table!(|bits, lane| sorted_place(bits, lane)));
static SPLIT_SECOND: Shuffles = Shuffles(table!(|bits, lane| sorted_place(bits, lane) + 8));

/// Needs the instruction set of `V`, and the lengths that [`super::split`] asserts.
#[inline(always)]
pub(super) unsafe fn split<V: Vector, const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    // SAFETY: neither list advances faster than the input, so each store of eight bytes ends
    // within what has been loaded. A list that is not empty has two vectors or more.
    unsafe {
        let (mut ones_to, mut zeros_to) = (pointer(ranks), pointer(zeros));
        let Some(last) = ranks.len().checked_sub(32) else { return 0 };
        let mut upcoming = [V::load(pointer(ranks)), V::load(pointer(ranks).add(32))];
        for (step, word) in bits[..ranks.len() / 8].as_chunks_mut().0.iter_mut().enumerate() {
            let next = upcoming[0];
            upcoming = [upcoming[1], V::load(pointer(ranks).add(last.min(32 * step + 64)))];
            let mask = next.at_least(threshold);
            *word = mask.to_le_bytes();
            let sorted = [
                next.shuffle(SPLIT_FIRST.rows::<V, 0>(mask)),
                next.shuffle(SPLIT_SECOND.rows::<V, 1>(mask)),
            ];
            for (eighth, byte) in mask.to_le_bytes().into_iter().enumerate() {
                let (sorted, ones) = (sorted[eighth % 2], u32::from(byte).count_ones() as usize);
                sorted.store_half::<false>(eighth / 2, ones_to);
                ones_to = ones_to.add(ones);
                if KEEP_ZEROS {
                    sorted.store_half::<true>(eighth / 2, zeros_to);
                    zeros_to = zeros_to.add(8 - ones);
                }
            }
        }
        ones_to.offset_from_unsigned(pointer(ranks))
    }
}

/// Needs the instruction set of `V`, and the lengths that [`super::merge`] asserts.
#[inline(always)]
pub(super) unsafe fn merge<V: Vector, const ZEROS_LISTED: bool>(
    bits: &[u8],
    zeros: &[Cell<u8>],
    symbol: u8,
    ones: &[Cell<u8>],
    out: &[Cell<u8>],
    ahead: *const u8,
) {
    // SAFETY: neither list advances faster than `out`, and each is at least as long.
    unsafe {
        let (symbol, complement) = (V::splat(symbol), V::splat(0xff));
        let (mut ones_from, mut zeros_from) =
            (pointer(ones).cast_const(), pointer(zeros).cast_const());
        for (step, words) in bits[..out.len() / 8].as_chunks::<8>().0.iter().enumerate() {
            prefetch_address::<false>(ahead.wrapping_add(64 * step));
            for (half, &word) in words.as_chunks().0.iter().enumerate() {
                let mask = u32::from_le_bytes(word);
                let (low_ones, all_ones) =
                    ((mask << 16).count_ones() as usize, mask.count_ones() as usize);
                let sources = MERGE_FIRST.rows::<V, 0>(mask).add(MERGE_SECOND.rows::<V, 1>(mask));
                let next_ones = V::load_lanes([ones_from, ones_from.add(low_ones)]);
                let merged = if ZEROS_LISTED {
                    let next_zeros = V::load_lanes([zeros_from, zeros_from.add(16 - low_ones)]);
                    next_ones.shuffle(sources).xor(next_zeros.shuffle(sources.xor(complement)))
                } else {
                    next_ones.xor(symbol).shuffle(sources).xor(symbol)
                };
                merged.store(pointer(out).add(64 * step + 32 * half));
                (ones_from, zeros_from) = (ones_from.add(all_ones), zeros_from.add(32 - all_ones));
            }
        }
    }
}

/// Gives each pair of 16 packed symbols the two bytes that hold its bits.
pub(super) static PAIR_BYTES: ByWidth<16> =
    table!(|width, lane| lane / 2 * 2 * width / 8 + lane % 2);

/// The bit at which `pair` starts in those two bytes.
pub(super) const fn pair_shift(width: usize, pair: usize) -> usize {
    pair * 2 * width % 8
}

/// Closes the gap between the packed bytes of two groups of eight symbols.
pub(super) static GATHER: ByWidth<16> = table!(|width, lane| packed_byte(width, lane) % 16);
