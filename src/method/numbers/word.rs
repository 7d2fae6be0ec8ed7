//! Numbers as unsigned integers that wrap, and their way from and to bytes.

use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::method::number_type::{Kind, NumberType};
use alloc::vec::Vec;
use bytemuck::{Pod, cast_slice, cast_slice_mut};
use core::hash::Hash;
use core::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

/// The bits of one number. A number of three bytes is held in a `u32`.
pub(super) trait Word:
    Pod
    + Default
    + Ord
    + Hash
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const BITS: u32;
    const ZERO: Self;

    /// Keeps the low bits.
    fn wrap(value: u64) -> Self;
    fn unsigned(self) -> u64;
    fn signed(self) -> i64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// Shifts right, and copies the top bit.
    fn shift_signed(self, bits: u32) -> Self;
    fn swap_bytes(self) -> Self;
}

macro_rules! words {
    ($($word:ty, $signed:ty;)*) => {$(
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;
            const ZERO: Self = 0;

            #[inline(always)]
            fn wrap(value: u64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn unsigned(self) -> u64 {
                self.into()
            }
            #[inline(always)]
            fn signed(self) -> i64 {
                (self as $signed).into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
            #[inline(always)]
            fn shift_signed(self, bits: u32) -> Self {
                (self as $signed).wrapping_shr(bits) as Self
            }
            #[inline(always)]
            fn swap_bytes(self) -> Self {
                <$word>::swap_bytes(self)
            }
        }
    )*};
}

words! { u8, i8; u16, i16; u32, i32; u64, i64; }

/// Evaluates `$body` with `$word` as the [`Word`] that holds a `$number_type`.
macro_rules! with_word {
    ($number_type:expr, $word:ident => $body:expr) => {
        match $number_type.width {
            1 => {
                type $word = u8;
                $body
            }
            2 => {
                type $word = u16;
                $body
            }
            3 | 4 => {
                type $word = u32;
                $body
            }
            _ => {
                type $word = u64;
                $body
            }
        }
    };
}
pub(super) use with_word;

/// Scratch room for words of any one size at a time.
#[derive(Default)]
pub(super) struct Buffer(Vec<u64>);

impl Buffer {
    /// The words hold whatever the last use left in them.
    pub(super) fn words<W: Word>(&mut self, count: usize) -> &mut [W] {
        &mut cast_slice_mut(scratch(&mut self.0, (count * size_of::<W>()).div_ceil(8)))[..count]
    }
}

/// Replaces each word by `change` of it, in vector code if `change` is simple enough.
#[inline(always)]
pub(super) fn update<W: Word>(cpu: Cpu, words: &mut [W], change: impl Fn(W) -> W) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            for word in words {
                *word = change(*word);
            }
        },
    );
}

/// The same, with each word's partner in `others`.
#[inline(always)]
pub(super) fn combine<W: Word>(
    cpu: Cpu,
    words: &mut [W],
    others: &[W],
    change: impl Fn(W, W) -> W,
) {
    cpu.vectorize(
        #[inline(always)]
        move || {
            for (word, &other) in words.iter_mut().zip(others) {
                *word = change(*word, other);
            }
        },
    );
}

#[inline(always)]
pub(super) fn count_where<W: Word>(cpu: Cpu, words: &[W], test: impl Fn(W) -> bool) -> usize {
    cpu.vectorize(
        #[inline(always)]
        move || words.iter().map(|&word| u32::from(test(word))).sum::<u32>() as usize,
    )
}

/// Turns words that have the bytes of `number_type` into numbers, or back.
pub(super) fn reorder_bytes<W: Word>(cpu: Cpu, number_type: NumberType, words: &mut [W]) {
    if number_type.is_big_endian != cfg!(target_endian = "big") {
        update(cpu, words, W::swap_bytes);
    }
}

/// Reads one number from `bytes` for each of `words`.
pub(super) fn load<W: Word>(cpu: Cpu, number_type: NumberType, bytes: &[u8], words: &mut [W]) {
    if number_type.size() == size_of::<W>() {
        cast_slice_mut(words).copy_from_slice(bytes);
        return reorder_bytes(cpu, number_type, words);
    }
    let kept = if number_type.kind == Kind::Signed { u32::MAX } else { 0xff_ffff };
    for (word, &[a, b, c]) in words.iter_mut().zip(bytes.as_chunks().0) {
        let bytes = if number_type.is_big_endian { [0, c, b, a] } else { [0, a, b, c] };
        *word = W::wrap(((i32::from_le_bytes(bytes) >> 8) as u32 & kept).into());
    }
}

/// Writes `words` as the numbers that fill `bytes`, and leaves them in no useful state.
pub(super) fn store<W: Word>(cpu: Cpu, number_type: NumberType, words: &mut [W], bytes: &mut [u8]) {
    if number_type.size() == size_of::<W>() {
        reorder_bytes(cpu, number_type, words);
        return bytes.copy_from_slice(cast_slice(words));
    }
    if number_type.is_big_endian {
        update(cpu, words, |word| W::wrap(word.unsigned().swap_bytes() >> 40));
    }
    // Four numbers make two stores.
    let low_24 = |word: W| word.unsigned() & 0xff_ffff;
    let (word_groups, last_words) = words.as_chunks::<4>();
    let (byte_groups, last_bytes) = bytes.as_chunks_mut::<12>();
    for (&[a, b, c, d], bytes) in word_groups.iter().zip(byte_groups) {
        let front = low_24(a) | low_24(b) << 24 | low_24(c) << 48;
        let back = (low_24(c) >> 16 | low_24(d) << 8) as u32;
        bytes[..8].copy_from_slice(&front.to_le_bytes());
        bytes[8..].copy_from_slice(&back.to_le_bytes());
    }
    for (word, bytes) in last_words.iter().zip(last_bytes.chunks_mut(3)) {
        bytes.copy_from_slice(&word.unsigned().to_le_bytes()[..3]);
    }
}

/// The median of a few words from all over `words`, which is not empty.
pub(super) fn typical<W: Word>(words: &[W]) -> W {
    let mut picks = [0; 31];
    let picks = &mut picks[..words.len().min(31)];
    let spacing = words.len() / picks.len();
    for (index, pick) in picks.iter_mut().enumerate() {
        // Uneven steps keep the picks from all falling on one channel.
        *pick = words[index * spacing + index * 7919 % spacing].signed();
    }
    W::wrap(*picks.select_nth_unstable(picks.len() / 2).1 as u64)
}

/// The bits up to and including the highest one.
#[inline(always)]
pub(super) fn bit_len(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

/// Numbers 0, -1, 1, -2, ... as 0, 1, 2, 3, ...
#[inline(always)]
pub(super) fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

pub(super) fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}
