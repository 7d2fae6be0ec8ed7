//! Splitting and merging with 16-byte shuffles from tables, for AVX2 and NEON.

use super::vector::{ByWidth, packed_byte, pointer, table};
use crate::cpu::prefetch_address;
use core::cell::Cell;

/// One lane of sixteen bytes, or two. Every method needs the instruction set that implements it.
pub(super) trait Lanes: Copy {
    /// Needs as many readable bytes.
    unsafe fn load(from: *const u8) -> Self;
    /// Needs as many writable bytes.
    unsafe fn store(self, to: *mut u8);
    unsafe fn add(self, other: Self) -> Self;
    /// Within each lane, the byte that each index under 16 picks, and 0 for each from 128 up.
    unsafe fn shuffle(self, indices: Self) -> Self;
}

/// Two lanes, with the same need.
pub(super) trait Vector: Lanes {
    type Lane: Lanes;

    /// Needs 16 readable bytes at each.
    unsafe fn load_lanes(from: [*const u8; 2]) -> Self;
    unsafe fn splat(byte: u8) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    /// A bit for each byte that is `threshold` or more.
    unsafe fn at_least(self, threshold: u8) -> u32;
}

/// A shuffle for each byte of a bitmap.
#[repr(align(64))]
struct Shuffles<const ROWS: usize = 256>([[u8; 16]; ROWS]);

impl<const ROWS: usize> Shuffles<ROWS> {
    fn start(&self) -> *const u8 {
        self.0.as_ptr().cast()
    }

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

/// Sorts eight symbols: the zeros from the front in their order, and the ones from the back.
const fn sorted_place(bits: usize, lane: usize) -> usize {
    let zeros = (bits as u8).count_zeros() as usize;
    if lane < zeros { place_of(!bits, lane) } else { place_of(bits, 7 - lane) }
}

/// The sum of a row of each sorts sixteen symbols that way. The first byte's row leaves a gap of
/// eight after its zeros. The second's is read from an offset that slides it into the gap, which
/// is why each row has eight blanks before it, and the last has a row after it.
static SPLIT_FIRST: Shuffles = Shuffles(table!(|bits, lane| {
    let gap = (bits as u8).count_zeros() as usize;
    if lane < gap || lane >= gap + 8 { sorted_place(bits, lane % 8) } else { 0 }
}));
static SPLIT_SECOND: Shuffles<257> =
    Shuffles(table!(|bits, lane| if lane < 8 { 0 } else { sorted_place(bits, lane - 8) + 8 }));

static REVERSE: [[u8; 16]; 1] = table!(|_row, lane| 15 - lane);

/// Needs the instruction set of `V`, and the lengths that [`super::split`] asserts.
#[inline(always)]
pub(super) unsafe fn split<V: Vector, const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    let words = bits[..ranks.len() / 8].as_chunks_mut().0;
    let (from, mut ones_to, mut zeros_to) = (pointer(ranks), pointer(ranks), pointer(zeros));
    // SAFETY: neither list advances faster than the input, so each store of a lane ends within
    // what has been loaded. A row is read from at most eight bytes past its start.
    unsafe {
        let reverse = V::Lane::load(REVERSE[0].as_ptr());
        let mut upcoming = write_word::<V>(from, threshold, words, 0);
        for step in 0..words.len() {
            let mask = upcoming;
            upcoming = write_word::<V>(from, threshold, words, step + 1);
            for lane in 0..4 {
                let mask = usize::from((mask >> (16 * lane)) as u16);
                let (first, second) = (mask % 256, mask / 256);
                let slid = SPLIT_SECOND.start().add(16 * second + first.count_ones() as usize);
                let order = V::Lane::load(SPLIT_FIRST.start().add(16 * first));
                let order = order.add(V::Lane::load(slid));
                let sorted = V::Lane::load(from.add(64 * step + 16 * lane)).shuffle(order);
                sorted.shuffle(reverse).store(ones_to);
                ones_to = ones_to.add(mask.count_ones() as usize);
                if KEEP_ZEROS {
                    // Its place is made up once a step, which saves an addition a lane.
                    sorted.store(zeros_to.wrapping_add(16 * lane));
                    zeros_to = zeros_to.wrapping_sub(mask.count_ones() as usize);
                }
            }
            zeros_to = zeros_to.wrapping_add(64);
        }
        ones_to.offset_from_unsigned(from)
    }
}

/// Writes word `index` of a split's bitmap, if it has one, and returns it. Needs the instruction
/// set of `V`, and 64 readable ranks for each word.
#[inline(always)]
unsafe fn write_word<V: Vector>(
    ranks: *const u8,
    threshold: u8,
    words: &mut [[u8; 8]],
    index: usize,
) -> u64 {
    let Some(word) = words.get_mut(index) else { return 0 };
    // SAFETY: the word exists, and so its ranks do.
    let (low, high) = unsafe {
        let ranks = ranks.add(64 * index);
        (V::load(ranks).at_least(threshold), V::load(ranks.add(32)).at_least(threshold))
    };
    let mask = u64::from(high) << 32 | u64::from(low);
    *word = mask.to_le_bytes();
    mask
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
