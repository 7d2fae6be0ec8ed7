//! Bit streams that fill each byte from its highest bit, as the textbooks print them.

use crate::error::{Damage, Error};
use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;

/// Collects bits, the first one in the highest bit of the first byte.
///
/// It displays the bits that it holds as zeros and ones.
///
/// ```
/// use surprisal::symbol::BitWriter;
///
/// let mut out = BitWriter::new();
/// out.write(0b1010_0000_11, 10);
/// assert_eq!(out.to_string(), "1010000011");
/// assert_eq!(out.take_bytes(), [0b1010_0000]);
/// assert_eq!(out.finish(), [0b1100_0000]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The bits after `bytes`, from the top down.
    held: u64,
    held_bits: u32,
    taken_bytes: u64,
}

impl BitWriter {
    /// Makes an empty writer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends the lowest `bits` bits of `value`, the highest of them first.
    ///
    /// # Panics
    ///
    /// If `bits` is over 64.
    #[inline]
    pub fn write(&mut self, value: u64, bits: u32) {
        assert!(bits <= 64, "a u64 has 64 bits");
        let aligned = value.unbounded_shl(64 - bits);
        let room = 64 - self.held_bits;
        self.held |= aligned >> self.held_bits;
        self.held_bits += bits;
        if self.held_bits >= 64 {
            self.bytes.extend_from_slice(&self.held.to_be_bytes());
            self.held = aligned.unbounded_shl(room);
            self.held_bits -= 64;
        }
    }

    /// The number of bits written, those taken away included.
    pub fn position(&self) -> u64 {
        (self.taken_bytes + self.bytes.len() as u64) * 8 + u64::from(self.held_bits)
    }

    /// Takes the whole bytes written so far, to send them on. Up to seven bits stay behind.
    pub fn take_bytes(&mut self) -> Vec<u8> {
        self.settle_whole_bytes();
        self.taken_bytes += self.bytes.len() as u64;
        core::mem::take(&mut self.bytes)
    }

    /// Pads with zeros to a whole byte, and returns the bytes not yet taken.
    pub fn finish(mut self) -> Vec<u8> {
        self.padded();
        self.bytes
    }

    pub(crate) fn with_room(bits: u64) -> Self {
        Self { bytes: Vec::with_capacity(bits.div_ceil(8) as usize), ..Self::default() }
    }

    /// Like [`write`](Self::write), for any number of bits.
    #[inline]
    pub(crate) fn write_wide(&mut self, value: u128, bits: u32) {
        if bits > 64 {
            self.write_run(false, bits.saturating_sub(128).into());
            self.write((value >> 64) as u64, bits.min(128) - 64);
        }
        self.write(value as u64, bits.min(64));
    }

    pub(crate) fn write_run(&mut self, bit: bool, mut count: u64) {
        while count > 0 {
            let bits = count.min(64);
            self.write(u64::from(bit).wrapping_neg(), bits as u32);
            count -= bits;
        }
    }

    /// Like [`finish`](Self::finish), but keeps the buffer for [`clear`](Self::clear).
    pub(crate) fn padded(&mut self) -> &[u8] {
        self.write(0, self.held_bits.wrapping_neg() % 8);
        self.settle_whole_bytes();
        &self.bytes
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        (self.held, self.held_bits, self.taken_bytes) = (0, 0, 0);
    }

    fn settle_whole_bytes(&mut self) {
        self.bytes.extend_from_slice(&self.held.to_be_bytes()[..self.held_bits as usize / 8]);
        self.held <<= self.held_bits & !7;
        self.held_bits %= 8;
    }
}

impl fmt::Display for BitWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bytes.iter().try_for_each(|byte| write!(f, "{byte:08b}"))?;
        (0..self.held_bits).try_for_each(|at| write!(f, "{}", self.held << at >> 63))
    }
}

/// Reads the bits that a [`BitWriter`] wrote.
///
/// Input can arrive in pieces. A read or a decoding call that runs short fails with
/// [`Error::OutOfBits`] and changes nothing, so [`feed`](Self::feed) more and call it again.
///
/// ```
/// use surprisal::{Error, symbol::BitReader};
///
/// let mut input = BitReader::new(&[0b1010_0000]);
/// assert!(matches!(input.read(10), Err(Error::OutOfBits { .. })));
/// input.feed(&[0b1100_0000]);
/// assert_eq!(input.read(10), Ok(0b1010_0000_11));
/// ```
#[derive(Clone, Debug, Default)]
pub struct BitReader<'a> {
    bytes: Cow<'a, [u8]>,
    /// Bits read from `bytes`, never more than it has.
    at: u64,
    dropped_bytes: u64,
}

impl<'a> BitReader<'a> {
    /// The bits that [`peek`](Self::peek) is sure to give.
    pub(crate) const PEEK_BITS: u32 = 57;

    /// Starts at the highest bit of the first byte.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes: Cow::Borrowed(bytes), at: 0, dropped_bytes: 0 }
    }

    /// Appends a copy of `bytes` to the input, and lets go of what has been read.
    pub fn feed(&mut self, bytes: &[u8]) {
        let spent = (self.at / 8) as usize;
        // Waiting until half is spent keeps the copying linear.
        if spent >= self.bytes.len() / 2 {
            match &mut self.bytes {
                Cow::Borrowed(all) => *all = &all[spent..],
                Cow::Owned(all) => drop(all.drain(..spent)),
            }
            self.dropped_bytes += spent as u64;
            self.at %= 8;
        }
        self.bytes.to_mut().extend_from_slice(bytes);
    }

    /// Reads a number of `bits` bits, the highest first.
    ///
    /// # Panics
    ///
    /// If `bits` is over 64.
    pub fn read(&mut self, bits: u32) -> Result<u64, Error> {
        assert!(bits <= 64, "a u64 has 64 bits");
        Ok(self.read_wide(bits)? as u64)
    }

    /// The number of bits read.
    pub fn position(&self) -> u64 {
        self.dropped_bytes * 8 + self.at
    }

    /// The number of bits at hand and not yet read.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.bytes.len() as u64 * 8 - self.at
    }

    /// Like [`read`](Self::read), for up to 128 bits.
    #[inline]
    pub(crate) fn read_wide(&mut self, bits: u32) -> Result<u128, Error> {
        let value = self.peek_wide().unbounded_shr(128 - bits);
        self.skip(bits.into())?;
        Ok(value)
    }

    /// The next [`PEEK_BITS`](Self::PEEK_BITS) bits or more from the top down, with zeros for
    /// those past the end.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        self.peek_after(0)
    }

    /// What [`peek`](Self::peek) would give `bits` bits later.
    #[inline(always)]
    pub(crate) fn peek_after(&self, bits: u64) -> u64 {
        let at = self.at + bits;
        let rest = self.bytes.get((at / 8) as usize..).unwrap_or_default();
        let word = rest.first_chunk().copied().unwrap_or_else(|| short_word(rest));
        u64::from_be_bytes(word) << (at % 8)
    }

    /// The next 128 bits, with zeros for those past the end.
    #[inline]
    pub(crate) fn peek_wide(&self) -> u128 {
        let part = |bits: u32| u128::from(self.peek_after(bits.into())) << 64 >> bits;
        part(0) | part(56) | part(112)
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, bits: u64) -> Result<(), Error> {
        if bits > self.remaining() {
            return Err(self.out_of_bits());
        }
        self.at += bits;
        Ok(())
    }

    /// Runs several reads as one: if it fails, nothing has been read.
    pub(crate) fn atomically<T>(
        &mut self,
        reads: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let start = self.at;
        reads(self).inspect_err(|_| self.at = start)
    }

    #[cold]
    pub(crate) fn out_of_bits(&self) -> Error {
        Error::OutOfBits { position: self.position() + self.remaining() }
    }

    #[cold]
    pub(crate) fn damage(&self, cause: &'static str) -> Error {
        Damage(cause).at(self.position() / 8)
    }

    /// The error for `bits` bits that were peeked and make no sense, unless some were missing.
    #[cold]
    pub(crate) fn damage_within(&self, bits: u64, cause: &'static str) -> Error {
        if bits > self.remaining() { self.out_of_bits() } else { self.damage(cause) }
    }
}

#[cold]
fn short_word(bytes: &[u8]) -> [u8; 8] {
    core::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0))
}
