//! Splitting and merging with 16-byte shuffles from tables, for AVX2 and NEON.

use super::vector::{ByWidth, packed_byte, pointer, table};
use core::cell::Cell;

/// Sixteen bytes in a register. Every method needs the instruction set that implements it.
pub(super) trait Vector: Copy {
    /// Needs 16 readable bytes.
    unsafe fn load(from: *const u8) -> Self;
    /// Needs 16 writable bytes.
    unsafe fn store(self, to: *mut u8);
    /// Needs 8 writable bytes.
    unsafe fn store_half<const HIGH: bool>(self, to: *mut u8);
    unsafe fn splat(byte: u8) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    /// The byte that each index under 16 picks, and 0 for each from 128 up.
    unsafe fn shuffle(self, indices: Self) -> Self;
    /// A bit for each byte that is `threshold` or more.
    unsafe fn at_least(self, threshold: Self) -> u16;
}

/// A shuffle for each byte of a bitmap.
#[repr(align(64))]
struct Shuffles([[u8; 16]; 256]);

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
static SPLIT: Shuffles = Shuffles(table!(|bits, lane| if lane < 8 {
    place_of(bits, lane)
} else {
    place_of(!bits, lane - 8)
}));

/// Needs the instruction set of `V`, and the lengths that [`super::split`] asserts.
#[inline(always)]
pub(super) unsafe fn split<V: Vector, const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    // SAFETY: neither list advances faster than the input, so each store of eight bytes ends
    // within what has been loaded.
    unsafe {
        let (threshold, halves) = (V::splat(threshold), [V::splat(0), V::splat(8)]);
        let (mut ones_to, mut zeros_to) = (pointer(ranks), pointer(zeros));
        for (step, word) in bits[..ranks.len() / 8].as_chunks_mut::<8>().0.iter_mut().enumerate() {
            for (quarter, pair) in word.as_chunks_mut().0.iter_mut().enumerate() {
                let sixteen = V::load(pointer(ranks).add(64 * step + 16 * quarter));
                let mask = sixteen.at_least(threshold);
                *pair = mask.to_le_bytes();
                for (byte, half) in [(mask as u8, halves[0]), ((mask >> 8) as u8, halves[1])] {
                    let sorted =
                        sixteen.shuffle(V::load(SPLIT.0[usize::from(byte)].as_ptr()).add(half));
                    let ones = u32::from(byte).count_ones() as usize;
                    sorted.store_half::<false>(ones_to);
                    ones_to = ones_to.add(ones);
                    if KEEP_ZEROS {
                        sorted.store_half::<true>(zeros_to);
                        zeros_to = zeros_to.add(8 - ones);
                    }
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
) {
    // SAFETY: neither list advances faster than `out`, and each is at least as long.
    unsafe {
        let (symbol, complement) = (V::splat(symbol), V::splat(0xff));
        let mut ones_taken = 0;
        for (step, word) in bits[..out.len() / 8].as_chunks::<8>().0.iter().enumerate() {
            for (quarter, &pair) in word.as_chunks().0.iter().enumerate() {
                let done = 64 * step + 16 * quarter;
                let sources = V::load(MERGE_FIRST.0[usize::from(pair[0])].as_ptr())
                    .add(V::load(MERGE_SECOND.0[usize::from(pair[1])].as_ptr()));
                let next_ones = V::load(pointer(ones).add(ones_taken));
                let merged = if ZEROS_LISTED {
                    let next_zeros = V::load(pointer(zeros).add(done - ones_taken));
                    next_ones.shuffle(sources).xor(next_zeros.shuffle(sources.xor(complement)))
                } else {
                    next_ones.xor(symbol).shuffle(sources).xor(symbol)
                };
                merged.store(pointer(out).add(done));
                ones_taken += u32::from(u16::from_le_bytes(pair)).count_ones() as usize;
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
