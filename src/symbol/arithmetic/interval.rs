//! The registers that the encoder and the decoder both keep.
//!
//! The textbook doubles the interval one bit at a time. But the E1 and E2 scalings always come
//! first, one for each leading bit that the two ends share, and the E3 scalings follow, so two
//! counts of leading zeros and one shift do the work of that loop.

use super::MAX_TOTAL;
use crate::error::Error;
use core::ops::{Range, RangeInclusive};

pub(super) const REGISTER_BITS: u32 = 31;
const TOP: u32 = (1 << REGISTER_BITS) - 1;
pub(super) const HALF: u32 = 1 << (REGISTER_BITS - 1);
const QUARTER: u32 = HALF / 2;

// A scaled interval is wider than a quarter, so every count gets a part of it.
const _: () = assert!(MAX_TOTAL <= QUARTER);

/// A doubling of the arithmetic coder's interval, which keeps it wide enough to divide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "the algorithm has these three")]
pub enum Scaling {
    /// The interval is in the lower half: sends a zero, and a one for each pending bit.
    E1,
    /// The interval is in the upper half: sends a one, and a zero for each pending bit.
    E2,
    /// The interval is in the middle half: one more bit is pending.
    E3,
}

/// What one symbol did to the interval of an [`ArithmeticEncoder`](super::ArithmeticEncoder).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Narrowing {
    pub(super) narrowed: Interval,
    /// The number of E1 and E2 scalings.
    pub(super) settled: u32,
    /// The number of E3 scalings.
    pub(super) straddled: u32,
}

impl Narrowing {
    /// The symbol's part of the interval, before any scaling.
    #[must_use]
    pub fn interval(&self) -> RangeInclusive<u32> {
        self.narrowed.low..=self.narrowed.high
    }

    /// The scalings that followed, in order.
    pub fn scalings(&self) -> impl Iterator<Item = Scaling> + use<> {
        let bits = self.settled_bits();
        let halves = (0..self.settled).rev();
        let halves =
            halves.map(move |at| if bits >> at & 1 == 0 { Scaling::E1 } else { Scaling::E2 });
        halves.chain(core::iter::repeat_n(Scaling::E3, self.straddled as usize))
    }

    #[inline]
    pub(super) fn settled_bits(&self) -> u32 {
        self.narrowed.low >> (REGISTER_BITS - self.settled)
    }

    #[inline]
    pub(super) fn scaled(&self) -> Interval {
        let Interval { low, high } = self.narrowed;
        let shift = self.settled + self.straddled;
        Interval { low: (low << shift) & (HALF - 1), high: !(!high << shift) & TOP | HALF }
    }
}

/// Both ends belong to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Interval {
    pub(super) low: u32,
    pub(super) high: u32,
}

impl Default for Interval {
    fn default() -> Self {
        Self { low: 0, high: TOP }
    }
}

impl Interval {
    /// The width of one count. Dividing before multiplying keeps to 32 bits, as Iombo does.
    #[inline]
    pub(super) fn unit(self, total: u32) -> Result<u32, Error> {
        match total {
            1..=MAX_TOTAL => Ok((self.high - self.low + 1) / total),
            _ => Err(bad_total(total)),
        }
    }

    /// Narrows to a `span` that is not empty and ends within the total.
    #[inline]
    pub(super) fn narrow(self, unit: u32, span: Range<u32>) -> Narrowing {
        let (low, high) = (self.low + unit * span.start, self.low + unit * span.end - 1);
        let settled = (low ^ high).leading_zeros() - 1;
        // Past the first bit that differs, each one in `low` over a zero in `high` is an E3.
        let straddled = ((u64::from(low & !high) << 34) << settled).leading_ones();
        Narrowing { narrowed: Self { low, high }, settled, straddled }
    }

    /// The two bits that lie in a scaled interval whatever follows them.
    pub(super) fn closing_bits(self) -> u32 {
        if self.low < QUARTER { 0b01 } else { 0b10 }
    }
}

#[cold]
fn bad_total(total: u32) -> Error {
    Error::invalid(format_args!("the model's total is {total}: it must be from 1 to {MAX_TOTAL}"))
}
