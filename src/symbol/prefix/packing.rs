//! Packs digits whose base is not a power of two.
//!
//! The coders spell each digit in whole bits, so that one table decoder serves every base. On the
//! wire, a group of digits is one number that nearly fills its bits.

use crate::error::Error;
use crate::symbol::codeword::digit_bits;
use crate::symbol::{BitReader, BitWriter, UniversalCode};

/// The digits in a group, by base. Each choice wastes under 0.1%, and is spelled in 128 bits.
const GROUP_DIGITS: [u32; 16] = [0, 0, 0, 41, 0, 31, 41, 26, 0, 29, 31, 26, 29, 27, 26, 22];

/// By base, the spelled digits of each number under 256.
static SPELLED_CHUNKS: [[u16; 256]; 16] = {
    let mut chunks = [[0; 256]; 16];
    let mut at = 3 * 256;
    while at < 16 * 256 {
        let (base, number) = (at / 256, at % 256);
        let leading = chunks[base][number / base] << digit_bits(base as u8);
        chunks[base][number] = leading | (number % base) as u16;
        at += 1;
    }
    chunks
};

/// The bits that [`write`] takes for `digits` digits.
pub(super) fn packed_bits(base: u8, digits: u64) -> u64 {
    if base.is_power_of_two() {
        return digits * u64::from(digit_bits(base));
    }
    let count_bits = UniversalCode::EliasDelta.codeword(digits + 1).len;
    u64::from(count_bits) + bits_in_groups(base, digits) as u64
}

/// Packs the digits that `spell` writes.
pub(super) fn write<R>(
    base: u8,
    out: &mut BitWriter,
    spell: impl FnOnce(&mut BitWriter) -> R,
) -> R {
    if base.is_power_of_two() {
        return spell(out);
    }
    let mut spelled = BitWriter::new();
    let result = spell(&mut spelled);
    let digits = spelled.position() / u64::from(digit_bits(base));
    UniversalCode::EliasDelta.encode(digits + 1, out);

    let mut spelled = BitReader::new(spelled.padded());
    for (count, Group { high, low, bits, .. }) in groups(base, digits) {
        for _ in 0..count {
            let number = u128::from(high.gather(&mut spelled)) * u128::from(low.limit);
            out.write_wide(number + u128::from(low.gather(&mut spelled)), bits);
        }
    }
    result
}

/// Lets `parse` read the spelled digits that [`write`] packed. It must use them all.
pub(super) fn read<T>(
    base: u8,
    input: &mut BitReader<'_>,
    parse: impl FnOnce(&mut BitReader<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    input.atomically(|input| {
        if base.is_power_of_two() {
            return parse(input);
        }
        let mut spelled = unpack(base, input)?;
        let spelled_bits = spelled.position();
        let mut digits = BitReader::new(spelled.padded());
        match parse(&mut digits) {
            Ok(parsed) if digits.position() == spelled_bits => Ok(parsed),
            _ => Err(input.damage("the packed digits do not spell the message")),
        }
    })
}

fn unpack(base: u8, input: &mut BitReader<'_>) -> Result<BitWriter, Error> {
    let digits = UniversalCode::EliasDelta.decode(input)?.wrapping_sub(1);
    if bits_in_groups(base, digits) > input.remaining().into() {
        return Err(input.out_of_bits());
    }
    let mut spelled = BitWriter::with_room(digits * u64::from(digit_bits(base)));
    let chunks = &SPELLED_CHUNKS[usize::from(base)];
    for (count, Group { high, low, limit, bits }) in groups(base, digits) {
        for _ in 0..count {
            let number = input.read_wide(bits)?;
            if number >= limit {
                return Err(input.damage("a group of packed digits is out of range"));
            }
            let quotient = (number / u128::from(low.limit)) as u64;
            high.spell(quotient, chunks, &mut spelled);
            let remainder = (number as u64).wrapping_sub(quotient.wrapping_mul(low.limit));
            low.spell(remainder, chunks, &mut spelled);
        }
    }
    Ok(spelled)
}

/// The full groups that `digits` digits make and the short one after them, each with its number.
fn groups(base: u8, digits: u64) -> [(u64, Group); 2] {
    let full = GROUP_DIGITS[usize::from(base)];
    let (count, rest) = (digits / u64::from(full), digits % u64::from(full));
    [(count, Group::new(base, full)), (1, Group::new(base, rest as u32))]
}

fn bits_in_groups(base: u8, digits: u64) -> u128 {
    let runs = groups(base, digits).into_iter();
    runs.map(|(count, group)| u128::from(count) * u128::from(group.bits)).sum()
}

/// The shape of a group, which is converted in halves so that 64-bit arithmetic is enough.
struct Group {
    high: Half,
    low: Half,
    /// The base to the power of the number of digits.
    limit: u128,
    bits: u32,
}

impl Group {
    fn new(base: u8, digits: u32) -> Self {
        let limit = u128::from(base).pow(digits);
        let bits = u128::BITS - (limit - 1).leading_zeros();
        let [high, low] = [digits.div_ceil(2), digits / 2].map(|digits| Half::new(base, digits));
        Self { high, low, limit, bits }
    }
}

struct Half {
    base: u64,
    digits: u32,
    digit_bits: u32,
    limit: u64,
    /// 2^128 / `limit`, rounded up.
    reciprocal: u128,
    /// A chunk is as many digits as make a number under 256. Only the first can be short.
    first_limit: u64,
    chunk_limit: u64,
    chunk_bits: u32,
    full_chunks: u32,
}

impl Half {
    fn new(base: u8, digits: u32) -> Self {
        let digit_bits = digit_bits(base);
        let base = u64::from(base);
        let limit = base.pow(digits);
        let chunk_digits = 255u64.ilog(base);
        Self {
            base,
            digits,
            digit_bits,
            limit,
            reciprocal: (u128::MAX / u128::from(limit)).wrapping_add(1),
            first_limit: base.pow(digits % chunk_digits),
            chunk_limit: base.pow(chunk_digits),
            chunk_bits: chunk_digits * digit_bits,
            full_chunks: digits / chunk_digits,
        }
    }

    /// Reads spelled digits as a number.
    #[inline]
    fn gather(&self, spelled: &mut BitReader<'_>) -> u64 {
        let word = spelled.read(self.digits * self.digit_bits).expect("the digits were counted");
        let digit = |place| word >> (place * self.digit_bits) & ((1 << self.digit_bits) - 1);
        (0..self.digits).rev().fold(0, |number, place| number * self.base + digit(place))
    }

    /// Writes the digits of `number`. As a fraction of the limit, it gives them up from the top
    /// by multiplication, which is several times as fast as division.
    #[inline]
    fn spell(&self, number: u64, chunks: &[u16; 256], spelled: &mut BitWriter) {
        let mut fraction = ((u128::from(number) * self.reciprocal) >> 64) as u64 + 1;
        let mut next_chunk = |limit: u64| {
            let product = u128::from(fraction) * u128::from(limit);
            fraction = product as u64;
            u64::from(chunks[usize::from((product >> 64) as u8)])
        };
        let mut word = next_chunk(self.first_limit);
        for _ in 0..self.full_chunks {
            word = word << self.chunk_bits | next_chunk(self.chunk_limit);
        }
        spelled.write(word, self.digits * self.digit_bits);
    }
}
