//! Codes for numbers that need no table.

use super::{BitReader, BitWriter, Codeword};
use crate::error::Error;

const TOO_LARGE: &str = "a universal codeword stands for a number over 2^64";

/// 1, 2, 3, 5, 8, ...: every Fibonacci number up to 2^64.
static FIBONACCI: [u64; 92] = {
    let mut numbers = [1; 92];
    numbers[1] = 2;
    let mut at = 2;
    while at < numbers.len() {
        numbers[at] = numbers[at - 1] + numbers[at - 2];
        at += 1;
    }
    numbers
};

/// A prefix code for every `u64`, in which smaller numbers get shorter codewords.
///
/// The codes start at 1. Zero takes the codeword of 2^64, the longest, so code
/// `n.wrapping_add(1)` where zero is common.
///
/// ```
/// use surprisal::symbol::{BitReader, BitWriter, UniversalCode};
///
/// let mut out = BitWriter::new();
/// UniversalCode::EliasGamma.encode(4, &mut out);
/// UniversalCode::Fibonacci.encode(4, &mut out);
/// assert_eq!(out.to_string(), "001001011");
///
/// let bytes = out.finish();
/// let mut input = BitReader::new(&bytes);
/// assert_eq!(UniversalCode::EliasGamma.decode(&mut input), Ok(4));
/// assert_eq!(UniversalCode::Fibonacci.decode(&mut input), Ok(4));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UniversalCode {
    /// The number in binary, after one zero for each of its bits but the first.
    EliasGamma,
    /// The number's length in the gamma code, then its bits but the first.
    EliasDelta,
    /// The number as a sum of Fibonacci numbers that are not neighbours, smallest first, then a one.
    Fibonacci,
}

impl UniversalCode {
    /// The codeword of `number`.
    #[must_use]
    pub fn codeword(self, number: u64) -> Codeword {
        let number = u128::from(number.wrapping_sub(1)) + 1;
        let top = number.ilog2();
        match self {
            Self::EliasGamma => Codeword::binary(number, 2 * top + 1),
            Self::EliasDelta => {
                let value = u128::from(top + 1) << top | (number ^ 1 << top);
                Codeword::binary(value, 2 * (top + 1).ilog2() + 1 + top)
            }
            Self::Fibonacci => {
                let terms = FIBONACCI.partition_point(|&term| u128::from(term) <= number);
                let (mut value, mut rest) = (1, number);
                for (place, &term) in (1..).zip(FIBONACCI[..terms].iter().rev()) {
                    if let Some(smaller) = rest.checked_sub(term.into()) {
                        rest = smaller;
                        value |= 1 << place;
                    }
                }
                Codeword::binary(value, terms as u32 + 1)
            }
        }
    }

    /// Writes the codeword of `number`.
    pub fn encode(self, number: u64, out: &mut BitWriter) {
        self.codeword(number).write(out);
    }

    /// Reads one number.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBits`] if the input ends too soon, and [`Error::Corrupt`] if the number is too
    /// large. Nothing has been read then.
    pub fn decode(self, input: &mut BitReader<'_>) -> Result<u64, Error> {
        input.atomically(|input| {
            let number = match self {
                Self::EliasGamma => read_gamma(input, 64)?,
                Self::EliasDelta => match read_gamma(input, 6)? as u32 - 1 {
                    top @ ..=64 => 1 << top | input.read_wide(top)?,
                    _ => return Err(input.damage(TOO_LARGE)),
                },
                Self::Fibonacci => read_fibonacci(input)?,
            };
            if number > 1 << 64 { Err(input.damage(TOO_LARGE)) } else { Ok(number as u64) }
        })
    }
}

fn read_gamma(input: &mut BitReader<'_>, most_zeros: u32) -> Result<u128, Error> {
    let zeros = input.peek_wide().leading_zeros();
    if zeros > most_zeros {
        return Err(input.damage_within(u64::from(most_zeros) + 1, TOO_LARGE));
    }
    input.skip(zeros.into())?;
    input.read_wide(zeros + 1)
}

fn read_fibonacci(input: &mut BitReader<'_>) -> Result<u128, Error> {
    let bits = input.peek_wide();
    // Only the last term and the closing one are neighbours.
    let terms = (bits & bits << 1).leading_zeros() as usize + 1;
    let Some(terms) = FIBONACCI.get(..terms) else {
        return Err(input.damage_within(FIBONACCI.len() as u64 + 1, TOO_LARGE));
    };
    input.skip(terms.len() as u64 + 1)?;
    Ok((0..).zip(terms).map(|(at, &term)| (bits << at >> 127) * u128::from(term)).sum())
}
