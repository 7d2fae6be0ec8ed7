//! A string of digits.

use super::BitWriter;
use crate::error::Error;
use core::{fmt, ops::RangeInclusive};

/// The bases that a codeword's digits can have.
pub(super) const BASES: RangeInclusive<u8> = 2..=16;

/// The digits that stand for one symbol: bits, or digits up to base 16 in Jacobs' codes.
///
/// It displays as those digits, with `a` to `f` for ten to fifteen.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Codeword {
    /// The digits as a number.
    pub(super) value: u128,
    pub(super) len: u8,
    pub(super) base: u8,
}

impl Codeword {
    pub(super) fn binary(value: u128, len: u32) -> Self {
        Self { value, len: len as u8, base: 2 }
    }

    /// The digits, in the order in which they are sent.
    #[must_use]
    pub fn digits(self) -> impl ExactSizeIterator<Item = u8> {
        let base = u128::from(self.base);
        (0..self.len).rev().map(move |place| {
            base.checked_pow(place.into()).map_or(0, |unit| (self.value / unit % base) as u8)
        })
    }

    /// The length in bits: the number of digits times log2 of the base.
    #[must_use]
    pub fn bits(self) -> f64 {
        f64::from(self.len) * libm::log2(self.base.into())
    }

    /// The digits in [`digit_bits`] bits each, and the number of those bits. Spelled this way, a
    /// prefix code in any base is a binary prefix code.
    #[inline]
    pub(crate) fn spelled(self) -> (u128, u32) {
        let width = digit_bits(self.base);
        let value = if self.base.is_power_of_two() {
            self.value
        } else {
            self.digits().fold(0, |bits, digit| bits << width | u128::from(digit))
        };
        (value, u32::from(self.len) * width)
    }

    #[inline]
    pub(super) fn write(self, out: &mut BitWriter) {
        let (value, bits) = self.spelled();
        out.write_wide(value, bits);
    }
}

pub(super) fn check_base(base: u8) -> Result<(), Error> {
    if BASES.contains(&base) {
        Ok(())
    } else {
        Err(Error::invalid(format_args!("base {base} is not from 2 to 16")))
    }
}

/// The bits that hold one digit of `base`.
pub(super) const fn digit_bits(base: u8) -> u32 {
    base.next_power_of_two().ilog2()
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters = self.digits().filter_map(|digit| char::from_digit(digit.into(), 16));
        f.pad(&letters.collect::<alloc::string::String>())
    }
}

impl fmt::Debug for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} (base {})", self.base)
    }
}
