//! Bit streams that fill each byte from its lowest bit.

use crate::error::Damage;

/// The most bits that one call can put or peek.
pub(crate) const MAX_BITS: u32 = 56;

/// Writes into a slice that has eight spare bytes past the last bit.
pub(crate) struct BitWriter<'a> {
    out: &'a mut [u8],
    whole_bytes: usize,
    held: u64,
    held_bits: u32,
}

impl<'a> BitWriter<'a> {
    pub(crate) fn new(out: &'a mut [u8]) -> Self {
        Self { out, whole_bytes: 0, held: 0, held_bits: 0 }
    }

    /// Appends `value`, which must fit in `bits` bits.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: u64, bits: u32) {
        debug_assert!(bits <= MAX_BITS && value >> bits == 0);
        self.held |= value << self.held_bits;
        self.held_bits += bits;
        self.out[self.whole_bytes..][..8].copy_from_slice(&self.held.to_le_bytes());
        self.whole_bytes += (self.held_bits / 8) as usize;
        self.held >>= self.held_bits & !7;
        self.held_bits %= 8;
    }

    /// Appends `count` zeros and a one.
    #[inline(always)]
    pub(crate) fn put_unary(&mut self, count: u32) {
        self.put(1 << count, count + 1);
    }

    /// Appends a number from 1 up: the place of its top bit in unary, then the bits below that.
    #[inline(always)]
    pub(crate) fn put_gamma(&mut self, value: u32) {
        let top = value.ilog2();
        self.put_unary(top);
        self.put(u64::from(value ^ (1 << top)), top);
    }

    /// Pads with zeros to a whole byte, and returns the length in bytes.
    pub(crate) fn finish(self) -> usize {
        self.whole_bytes + usize::from(self.held_bits > 0)
    }
}

/// Reads zeros past the end of its input, so that only [`finish`](Self::finish) has to check.
pub(crate) struct BitReader<'a> {
    input: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub(crate) fn new(input: &'a [u8]) -> Self {
        Self { input, position: 0 }
    }

    /// The whole input, and how many of its bits have been read.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn place(&self) -> (&'a [u8], usize) {
        (self.input, self.position)
    }

    /// The next [`MAX_BITS`] bits or more, the first one lowest.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        load_le(self.input, self.position / 8) >> (self.position % 8)
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, bits: u32) {
        self.position += bits as usize;
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, bits: u32) -> u64 {
        let value = self.peek() & ((1 << bits) - 1);
        self.skip(bits);
        value
    }

    /// Reads what [`BitWriter::put_gamma`] wrote.
    #[inline(always)]
    pub(crate) fn take_gamma(&mut self) -> Result<u32, Damage> {
        let top = self.peek().trailing_zeros();
        if top > 31 {
            return Err(Damage("a number in a table is too large"));
        }
        self.skip(top + 1);
        Ok(1 << top | self.take(top) as u32)
    }

    /// Checks the padding of the last byte read, and returns the bytes after it.
    pub(crate) fn finish(self) -> Result<&'a [u8], Damage> {
        let rest = self.input.get(self.position.div_ceil(8)..);
        let padding = self.peek() & ((1 << (self.position.wrapping_neg() % 8)) - 1);
        match rest {
            None => Err(Damage("a block's bits run past its end")),
            Some(_) if padding != 0 => Err(Damage("padding bits are not zero")),
            Some(rest) => Ok(rest),
        }
    }
}

/// The eight bytes from `at`, with zeros for those past the end.
#[inline(always)]
pub(crate) fn load_le(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    match rest.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_come_back_in_order() {
        let mut bytes = [0xff; 32];
        let mut writer = BitWriter::new(&mut bytes);
        writer.put(0b101, 3);
        writer.put_gamma(u32::MAX);
        writer.put((1 << MAX_BITS) - 2, MAX_BITS);
        let len = writer.finish();
        assert_eq!((len, bytes[0]), (16, 0b101));

        let mut reader = BitReader::new(&bytes[..len]);
        assert_eq!(reader.take(3), 0b101);
        assert_eq!(reader.take_gamma(), Ok(u32::MAX));
        assert_eq!(reader.take(MAX_BITS), (1 << MAX_BITS) - 2);
        assert_eq!(reader.finish(), Ok(&[][..]));
    }

    #[test]
    fn overruns_and_stray_padding_are_damage() {
        for (input, bits) in [(&[0][..], 9), (&[0x80], 7)] {
            let mut reader = BitReader::new(input);
            reader.skip(bits);
            assert!(reader.finish().is_err());
        }
    }
}
