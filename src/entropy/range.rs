//! The byte-wise range coder under `arithmetic`, `mix` and `bwt`.
//!
//! Whole bytes move in and out with one wide load or store and no branch. The encoder keeps the
//! last settled byte in its register, so a carry reaches memory only when that byte is 0xFF.
//! The decoder reads zeros past the payload's end, so a payload never ends in one.

use crate::error::Damage;
use core::hint::select_unpredictable;

/// The range is under 2^56, and at least 2^48 after a shift.
const WINDOW_BITS: u32 = 56;
const FULL_RANGE: u64 = (1 << WINDOW_BITS) - 1;

/// The room that an encoder needs beyond its payload.
pub(crate) const MARGIN: usize = 16;

/// The whole bytes, in bits, by which `range` can grow within the window.
#[inline(always)]
fn spare_bits(range: u64) -> u32 {
    (range.leading_zeros() - (64 - WINDOW_BITS)) & 56
}

pub(crate) struct RangeEncoder<'a> {
    /// The payload starts at index 1, after a byte that stands for the integer part.
    buffer: &'a mut [u8],
    /// Where the top byte of `low` belongs. It runs on past the end of a full buffer.
    at: usize,
    low: u64,
    range: u64,
}

impl<'a> RangeEncoder<'a> {
    pub(crate) fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, at: 0, low: 0, range: FULL_RANGE }
    }

    /// Keeps `size` of the range's 2^`bits` slots, from `start`. The `bits` of the calls between
    /// two shifts add up to 32 at most.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, start: u32, size: u32, bits: u32) {
        let slot = self.range >> bits;
        self.range = slot * u64::from(size);
        self.raise(slot * u64::from(start));
    }

    #[inline(always)]
    fn raise(&mut self, by: u64) {
        let (low, carried) = self.low.overflowing_add(by);
        self.low = low;
        if carried {
            carry(self.buffer, self.at);
        }
    }

    /// Moves the settled bytes out.
    #[inline(always)]
    pub(crate) fn shift(&mut self) {
        if let Some(word) = self.buffer.get_mut(self.at..).and_then(<[u8]>::first_chunk_mut) {
            *word = self.low.to_be_bytes();
        }
        let bits = spare_bits(self.range);
        self.at += bits as usize / 8;
        self.low <<= bits;
        self.range <<= bits;
    }

    /// The information coded so far, in bits.
    pub(crate) fn bits(&self) -> f64 {
        8.0 * self.at as f64 + f64::from(WINDOW_BITS) - libm::log2(self.range as f64)
    }

    /// Whether the payload has outgrown the buffer.
    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.at + 8 > self.buffer.len()
    }

    /// After a shift, gives the shortest payload that lies in the range, if the buffer held it.
    #[inline(always)]
    pub(crate) fn finish(mut self) -> Option<&'a [u8]> {
        if self.is_full() {
            return None;
        }
        let to_no_more_bytes = self.low.wrapping_neg() & FULL_RANGE;
        let to_one_more_byte = to_no_more_bytes & (FULL_RANGE >> 8);
        self.raise(if to_no_more_bytes < self.range { to_no_more_bytes } else { to_one_more_byte });
        self.buffer[self.at..self.at + 8].copy_from_slice(&self.low.to_be_bytes());
        let payload = &self.buffer[1..self.at + 2];
        Some(&payload[..payload.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)])
    }
}

/// Adds one to the number that ends before `at`.
#[cold]
fn carry(buffer: &mut [u8], at: usize) {
    for byte in buffer.iter_mut().take(at).rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
}

pub(crate) struct RangeDecoder<'a> {
    payload: &'a [u8],
    /// The next byte to read. It runs on past the end.
    at: usize,
    /// How far the payload's value is above the low end of the range.
    offset: u64,
    range: u64,
}

impl<'a> RangeDecoder<'a> {
    const FIRST_READ: usize = WINDOW_BITS as usize / 8;

    #[inline(always)]
    pub(crate) fn new(payload: &'a [u8]) -> Self {
        let offset = word_at(payload, 0) >> (64 - WINDOW_BITS);
        Self { payload, at: Self::FIRST_READ, offset, range: FULL_RANGE }
    }

    /// Which of 2^`bits` slots holds the value. Damage can put it just past the last one, and
    /// then the caller stops with [`OUTSIDE`]. Otherwise [`Self::narrow`] comes next.
    #[inline(always)]
    pub(crate) fn slot(&mut self, bits: u32) -> u32 {
        self.range >>= bits;
        (self.offset / self.range) as u32
    }

    /// Keeps `size` slots from `start`, which include the one that [`Self::slot`] gave.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, start: u32, size: u32) {
        self.offset -= self.range * u64::from(start);
        self.range *= u64::from(size);
    }

    /// Whether the value is in the first `size` of 2^`bits` slots. Keeps those slots or the others,
    /// with no division.
    #[inline(always)]
    pub(crate) fn is_in_first(&mut self, size: u32, bits: u32) -> bool {
        let slot = self.range >> bits;
        let first = slot * u64::from(size);
        let is_in = self.offset < first;
        self.range = select_unpredictable(is_in, first, (slot << bits) - first);
        self.offset -= select_unpredictable(is_in, 0, first);
        is_in
    }

    /// Moves new bytes in.
    #[inline(always)]
    pub(crate) fn shift(&mut self) {
        let bits = spare_bits(self.range);
        let next = word_at(self.payload, self.at) >> (64 - WINDOW_BITS);
        self.offset = self.offset << bits | next >> (WINDOW_BITS - bits);
        self.range <<= bits;
        self.at += bits as usize / 8;
    }

    /// After a shift, checks that the payload is no longer than an encoder makes it.
    #[inline(always)]
    pub(crate) fn finish(&self) -> Result<(), Damage> {
        let longest = self.at - Self::FIRST_READ + 1;
        if self.payload.len() > longest || self.payload.last() == Some(&0) {
            return Err(Damage("a range-coded payload has bytes left over"));
        }
        Ok(())
    }
}

pub(crate) const OUTSIDE: Damage = Damage("a range-coded value belongs to no symbol");

#[inline(always)]
fn word_at(payload: &[u8], at: usize) -> u64 {
    #[cold]
    fn padded(payload: &[u8], at: usize) -> u64 {
        (at..at + 8).fold(0, |word, at| word << 8 | u64::from(*payload.get(at).unwrap_or(&0)))
    }
    match payload.get(at..).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_be_bytes(*word),
        None => padded(payload, at),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_data::Rng;
    use alloc::{vec, vec::Vec};

    /// The start and size of a symbol among 2^16 slots.
    type Span = (u32, u32);

    fn encode(spans: &[Span]) -> Vec<u8> {
        let mut buffer = vec![0xa5; 2 * spans.len() + MARGIN];
        let mut encoder = RangeEncoder::new(&mut buffer);
        for &(start, size) in spans {
            encoder.narrow(start, size, 16);
            encoder.shift();
        }
        encoder.finish().unwrap().to_vec()
    }

    fn decodes_to(payload: &[u8], spans: &[Span]) -> bool {
        let mut decoder = RangeDecoder::new(payload);
        for &(start, size) in spans {
            if !(start..start + size).contains(&decoder.slot(16)) {
                return false;
            }
            decoder.narrow(start, size);
            decoder.shift();
        }
        decoder.finish().is_ok()
    }

    fn random_spans(len: usize, rng: &mut Rng) -> Vec<Span> {
        let span = |_| {
            let bits = rng.below(17);
            let size = 1 + rng.below(1 << bits);
            (rng.below((1 << 16) - size + 1) as u32, size as u32)
        };
        (0..len).map(span).collect()
    }

    #[test]
    fn no_shorter_payload_decodes_alike() {
        let mut rng = Rng(1);
        for len in (0..3000).map(|round| round % 20) {
            let spans = random_spans(len, &mut rng);
            let payload = encode(&spans);
            assert!(decodes_to(&payload, &spans));
            // The nearest shorter values are the payload cut short, and that plus one.
            let Some((_, shorter)) = payload.split_last() else { continue };
            let mut above = shorter.to_vec();
            carry(&mut above, shorter.len());
            for mut rival in [shorter.to_vec(), above] {
                while rival.pop_if(|byte| *byte == 0).is_some() {}
                assert!(!decodes_to(&rival, &spans));
            }
        }
    }

    #[test]
    fn a_carry_crosses_any_number_of_bytes() {
        // Spans that keep one half inside the range leave 7F FF FF ... undecided.
        let mut decoder = RangeDecoder::new(&[0x80]);
        let mut spans = Vec::new();
        for _ in 0..300_000 {
            let start = decoder.slot(16).saturating_sub(100).min((1 << 16) - 255);
            decoder.narrow(start, 255);
            decoder.shift();
            spans.push((start, 255));
        }
        assert_eq!(encode(&spans), [0x80], "the carry comes at the finish");
        for (last, run_of) in [((0, 1), 0xff), ((0xffff, 1), 0)] {
            let spans = [&spans[..], &[last, (12_345, 1)]].concat();
            let payload = encode(&spans);
            assert!(payload[1..290_000].iter().all(|&byte| byte == run_of));
            assert!(decodes_to(&payload, &spans));
        }
    }

    #[test]
    fn a_full_buffer_gives_no_payload() {
        let mut buffer = [0; 40];
        let mut encoder = RangeEncoder::new(&mut buffer);
        for (start, size) in random_spans(1000, &mut Rng(2)) {
            encoder.narrow(start, size, 16);
            encoder.shift();
        }
        assert_eq!(encoder.finish(), None);
    }

    #[test]
    fn spare_bytes_and_values_past_the_last_slot_are_noticed() {
        let spans = random_spans(50, &mut Rng(3));
        let payload = encode(&spans);
        assert!(!decodes_to(&[&payload[..], &[0]].concat(), &spans));
        assert!(!decodes_to(&[&payload[..], &[0, 0, 0, 0, 0, 0, 0, 1]].concat(), &spans));
        assert_eq!(RangeDecoder::new(&[0xff; 8]).slot(16), 1 << 16);
    }
}
