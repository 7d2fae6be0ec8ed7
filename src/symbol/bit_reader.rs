//! Reads bits from the highest of each byte, as the textbooks print them.

use crate::error::{Damage, Error};
use alloc::borrow::Cow;

/// Reads the bits that a [`BitWriter`](super::BitWriter) wrote.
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
    #[must_use]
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
    /// # Errors
    ///
    /// [`Error::OutOfBits`] if there are fewer. Nothing has been read then.
    ///
    /// # Panics
    ///
    /// If `bits` is over 64.
    pub fn read(&mut self, bits: u32) -> Result<u64, Error> {
        assert!(bits <= 64, "a u64 has 64 bits");
        Ok(self.read_wide(bits)? as u64)
    }

    /// The number of bits read.
    #[must_use]
    pub fn position(&self) -> u64 {
        self.dropped_bytes * 8 + self.at
    }

    /// The number of bits at hand and not yet read.
    #[inline]
    #[must_use]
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
