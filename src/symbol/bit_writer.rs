//! Writes bits from the highest of each byte, as the textbooks print them.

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
    #[must_use]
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
    #[must_use]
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
    #[must_use]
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
