//! The kernels without vectors: the definition that the others are tested against.

use crate::bits::lsb::load_le;
use core::cell::Cell;

pub(super) fn sort_by_length<const ENDS: usize>(
    lengths: &[u8; 256],
    symbols: &mut [u8],
    ends: &mut [u16; ENDS],
) {
    let present = || (0..=255).zip(lengths).filter(|&(_, &len)| len > 0);
    let mut next = [0usize; ENDS];
    present().for_each(|(_, &len)| next[usize::from(len)] += 1);
    let mut total = 0;
    for (next, end) in next.iter_mut().zip(ends) {
        (*next, total) = (total, total + *next);
        *end = total as u16;
    }
    for (symbol, &len) in present() {
        symbols[next[usize::from(len)]] = symbol;
        next[usize::from(len)] += 1;
    }
}

pub(super) fn translate(ranks: &[u8; 256], symbols: &[u8], out: &mut [u8]) {
    for (rank, &symbol) in out.iter_mut().zip(symbols) {
        *rank = ranks[usize::from(symbol)];
    }
}

pub(super) fn split<const KEEP_ZEROS: bool>(
    ranks: &[Cell<u8>],
    threshold: u8,
    zeros: &[Cell<u8>],
    bits: &mut [u8],
) -> usize {
    let (mut zeros_len, mut ones_len) = (0, 0);
    for (eight, byte) in ranks.as_chunks::<8>().0.iter().zip(bits) {
        *byte = 0;
        for (place, rank) in eight.iter().map(Cell::get).enumerate() {
            // Writing to both lists and advancing one avoids a branch that cannot be predicted.
            let bit = rank >= threshold;
            ranks[ones_len].set(rank);
            ones_len += usize::from(bit);
            if KEEP_ZEROS {
                zeros[zeros_len].set(rank);
                zeros_len += usize::from(!bit);
            }
            *byte |= u8::from(bit) << place;
        }
    }
    ones_len
}

pub(super) fn pack(ranks: &[u8], first: u8, width: usize, bits: &mut [u8]) {
    for (group, eight) in ranks.as_chunks::<8>().0.iter().enumerate() {
        let index = |rank: &u8| u64::from(rank.wrapping_sub(first)) % (1 << width);
        let word = eight.iter().rev().fold(0, |word, rank| word << width | index(rank));
        bits[group * width..][..8].copy_from_slice(&word.to_le_bytes());
    }
}

#[inline(always)]
pub(super) fn count_ones(bits: &[u8]) -> usize {
    let (words, tail) = bits.as_chunks();
    let whole: usize =
        words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum();
    whole + load_le(tail, 0).count_ones() as usize
}

pub(super) fn merge<const ZEROS_LISTED: bool>(
    bits: &[u8],
    zeros: &[Cell<u8>],
    symbol: u8,
    ones: &[Cell<u8>],
    out: &[Cell<u8>],
    _: *const u8,
) {
    let (mut zeros_taken, mut ones_taken) = (0, 0);
    for (eight, &byte) in out.as_chunks::<8>().0.iter().zip(bits) {
        for (place, slot) in eight.iter().enumerate() {
            let bit = byte >> place & 1 != 0;
            let zero = if ZEROS_LISTED { zeros[zeros_taken].get() } else { symbol };
            slot.set(core::hint::select_unpredictable(bit, ones[ones_taken].get(), zero));
            ones_taken += usize::from(bit);
            zeros_taken += usize::from(!bit);
        }
    }
}

pub(super) fn unpack(bits: &[u8], width: usize, symbols: &[u8; 64], out: &mut [u8]) {
    for (group, eight) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let word = load_le(bits, group * width);
        for (place, slot) in eight.iter_mut().enumerate() {
            *slot = symbols[(word >> (place * width)) as usize % (1 << width) % 64];
        }
    }
}
