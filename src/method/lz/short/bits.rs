//! The bit stream of a short block, which fills each byte from its highest bit. Canonical
//! codewords then need no reversing, which would be much of the cost of rebuilding a code.

use crate::bits::lsb::load_le;
use crate::error::Damage;
use core::hint::select_unpredictable;

/// Counts on past the end of its slice, so that only its length has to be checked.
pub(super) struct Writer<'a> {
    out: &'a mut [u8],
    whole_bytes: usize,
    /// Its lowest `held_bits` bits are not part of a whole byte yet.
    held: u64,
    held_bits: u32,
}

impl<'a> Writer<'a> {
    /// The last eight bytes of `out` are not usable.
    pub(super) fn new(out: &'a mut [u8]) -> Self {
        Self { out, whole_bytes: 0, held: 0, held_bits: 0 }
    }

    /// Appends `value`, which must fit in `bits` bits.
    #[inline(always)]
    pub(super) fn put(&mut self, value: u32, bits: u32) {
        self.held = self.held << bits | u64::from(value);
        self.held_bits += bits;
        if let Some(word) = self.out.get_mut(self.whole_bytes..self.whole_bytes + 8) {
            word.copy_from_slice(&(self.held << 1 << (63 - self.held_bits)).to_be_bytes());
        }
        self.whole_bytes += (self.held_bits / 8) as usize;
        self.held_bits %= 8;
    }

    /// The length in bytes, with the last one padded by zeros.
    pub(super) fn len(&self) -> usize {
        self.whole_bytes + usize::from(self.held_bits > 0)
    }
}

/// Reads zeros past the payload's end, so that only [`finish`](Self::finish) has to check.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    /// The payload, padded with zeros if it is under eight bytes.
    bytes: &'a [u8],
    /// The first byte that is not counted in `held_bits`.
    next: usize,
    /// The next bit is the highest.
    held: u64,
    held_bits: u32,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(super) fn new(payload: &'a [u8], spare: &'a mut [u8; 8]) -> Self {
        let mut bytes = payload;
        if payload.len() < spare.len() {
            *spare = load_le(payload, 0).to_le_bytes();
            bytes = spare;
        }
        Self { bytes, next: 0, held: 0, held_bits: 0 }
    }

    /// Makes 56 bits or more ready. Much of a message lies in its last eight bytes, so those are
    /// read without a branch.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        let from = self.next.min(self.bytes.len() - 8);
        let word = u64::from_be_bytes(*self.bytes[from..].first_chunk().expect("eight bytes"));
        let passed = self.next - from;
        let word = select_unpredictable(passed < 8, word << (passed % 8 * 8), 0);
        self.held |= word >> self.held_bits;
        self.next += (63 - self.held_bits as usize) / 8;
        self.held_bits |= 56;
    }

    /// The bits that are ready, from the highest.
    #[inline(always)]
    pub(super) fn peek(&self) -> u64 {
        self.held
    }

    /// Passes over bits that are ready.
    #[inline(always)]
    pub(super) fn skip(&mut self, bits: u32) {
        self.held <<= bits;
        self.held_bits -= bits;
    }

    /// Reads bits that are ready.
    #[inline(always)]
    pub(super) fn take(&mut self, bits: u32) -> u64 {
        let value = self.held >> 1 >> (63 - bits);
        self.skip(bits);
        value
    }

    /// Checks that the bits have ended in the payload's last byte, before a padding of zeros.
    #[inline(always)]
    pub(super) fn finish(self, payload_len: usize) -> Result<(), Damage> {
        let position = 8 * self.next - self.held_bits as usize;
        match (8 * payload_len).checked_sub(position) {
            None => Err(Damage("a block's bits run past its end")),
            Some(8..) => Err(Damage("a block has bytes left over")),
            Some(_) if self.held != 0 => Err(Damage("padding bits are not zero")),
            Some(_) => Ok(()),
        }
    }
}
