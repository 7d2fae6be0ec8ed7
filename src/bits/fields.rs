//! Reads the fields of an item that may not have arrived whole.

use crate::bits::varint;
use crate::error::{Damage, Error};

/// Why parsing stopped.
pub(crate) enum Stop {
    /// The item takes at least this many bytes, more than are at hand.
    Needs(usize),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A cursor over the bytes at hand of one item.
pub(crate) struct Fields<'a> {
    bytes: &'a [u8],
    pub(crate) taken: usize,
    /// Where in the stream the item starts.
    pub(crate) offset: u64,
}

impl<'a> Fields<'a> {
    pub(crate) fn new(bytes: &'a [u8], offset: u64) -> Self {
        Self { bytes, taken: 0, offset }
    }

    /// The error for an item that breaks a rule.
    pub(crate) fn damage(&self, cause: &'static str) -> Stop {
        Damage(cause).at(self.offset).into()
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.taken..]
    }

    pub(crate) fn peek(&self) -> Result<u8, Stop> {
        self.rest().first().copied().ok_or(Stop::Needs(self.taken + 1))
    }

    pub(crate) fn take(&mut self, len: usize) -> Result<&'a [u8], Stop> {
        let bytes = self.rest().get(..len).ok_or(Stop::Needs(self.taken + len))?;
        self.taken += len;
        Ok(bytes)
    }

    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Stop> {
        let bytes = *self.rest().first_chunk().ok_or(Stop::Needs(self.taken + N))?;
        self.taken += N;
        Ok(bytes)
    }

    pub(crate) fn u32(&mut self) -> Result<u32, Stop> {
        self.array().map(u32::from_le_bytes)
    }

    pub(crate) fn varint(&mut self) -> Result<u64, Stop> {
        let mut rest = self.rest();
        let value = varint::read(&mut rest).map_err(|damage| damage.at(self.offset))?;
        self.taken = self.bytes.len() - rest.len();
        value.ok_or(Stop::Needs(self.bytes.len() + 1))
    }
}
