//! A buffer in front of a coder, so that a one-byte write costs what it costs on a `BufWriter`.
//!
//! Its owner opens it only for as many bytes as the coder is sure to take without any output or
//! error. The caller therefore cannot tell that it is there.

use alloc::vec::Vec;
use core::fmt;

/// This makes the cost of a step small beside that of the bytes.
const CAPACITY: usize = 1 << 10;

#[derive(Default)]
pub(crate) struct SmallWrites {
    /// Its length is the most that may be held, so a push needs only the bounds check.
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

impl SmallWrites {
    /// Longer writes gain too little to pay for the copy.
    pub(crate) const LONGEST: usize = CAPACITY / 8;

    /// Takes all of `input` or none of it, and tells which.
    #[inline]
    pub(crate) fn push(&mut self, input: &[u8]) -> bool {
        let end = self.end + input.len();
        let Some(room) = self.bytes.get_mut(self.end..end) else { return false };
        room.copy_from_slice(input);
        self.end = end;
        true
    }

    /// Lets the empty buffer take up to `len` bytes.
    pub(crate) fn open(&mut self, len: usize) {
        debug_assert!(self.held().is_empty());
        (self.start, self.end) = (0, 0);
        self.bytes.resize(len.min(CAPACITY), 0);
    }

    /// Refuses further bytes, and keeps those that it holds.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.bytes.truncate(self.end);
    }

    #[inline]
    pub(crate) fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    #[inline]
    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len;
    }

    /// Drops what it holds, and refuses further bytes.
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        (self.start, self.end) = (0, 0);
    }
}

impl fmt::Debug for SmallWrites {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.held().len())
    }
}
