//! A coded length for each byte of content, to carry an outcome from one block to another.

const FRACTION_BITS: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rate(u64);

impl Rate {
    pub(crate) fn new(coded_len: usize, content_len: usize) -> Self {
        Self(((coded_len as u64) << FRACTION_BITS) / content_len as u64)
    }

    /// The bytes that `len` bytes of content take at this rate.
    pub(crate) fn of(self, len: usize) -> usize {
        ((self.0 * len as u64) >> FRACTION_BITS) as usize
    }

    /// Whether the two are within an eighth of each other.
    pub(crate) fn is_near(self, other: Self) -> bool {
        self.0.abs_diff(other.0) <= self.0.max(other.0) / 8
    }

    /// Whether it is a sixteenth under `other`, or more.
    pub(crate) fn is_well_under(self, other: Self) -> bool {
        self.0 < other.0 - other.0 / 16
    }
}
