//! Where a machine's output goes. Room follows the traffic: a quiet connection holds 2 KiB, and
//! a bulk stream gets enough for the machine to code whole blocks without staging them.

use alloc::{vec, vec::Vec};
use core::fmt;

pub(super) const LEAST_ROOM: usize = 2 << 10;

/// Two default blocks, which still fit the second-level cache beside their input.
pub(crate) const BULK_ROOM: usize = 256 << 10;

/// An encoder needs a little more than a block's length to code it in place.
const BULK_SLACK: usize = 8 << 10;

/// The room to offer for `input_len` bytes. A guess that is too small only costs a copy.
fn room_for(input_len: usize) -> usize {
    match input_len.saturating_mul(4) {
        guess if guess > BULK_ROOM / 4 => BULK_ROOM + BULK_SLACK,
        guess => guess.max(LEAST_ROOM).next_power_of_two(),
    }
}

/// A place for the output of one step.
pub(crate) trait Room {
    /// Room that is not empty, for a step on `input_len` bytes.
    fn offer(&mut self, input_len: usize) -> &mut [u8];

    /// Keeps the first `len` bytes of the last offer.
    fn keep(&mut self, len: usize);
}

impl Room for [u8] {
    fn offer(&mut self, _input_len: usize) -> &mut [u8] {
        self
    }

    fn keep(&mut self, _len: usize) {}
}

/// Bytes on their way from one side to the other. It is filled only when it is empty.
#[derive(Default)]
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    end: usize,
}

impl Buffer {
    pub(crate) fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len.min(self.end - self.start);
    }

    pub(super) fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
    }

    /// How many bytes the last fill brought.
    pub(super) fn last_fill(&self) -> usize {
        self.end
    }

    /// The whole of the empty buffer, grown to at least `len` bytes.
    pub(super) fn at_least(&mut self, len: usize) -> &mut [u8] {
        debug_assert!(self.held().is_empty());
        if self.bytes.len() < len {
            self.bytes = vec![0; len];
        }
        &mut self.bytes
    }
}

impl Room for Buffer {
    fn offer(&mut self, input_len: usize) -> &mut [u8] {
        self.at_least(room_for(input_len.max(self.last_fill())))
    }

    fn keep(&mut self, len: usize) {
        (self.start, self.end) = (0, len);
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{} bytes", self.held().len(), self.bytes.len())
    }
}

/// The end of a caller's vector. It is zeroed just ahead of the machine, which then finds those
/// bytes in the cache, and no byte is zeroed twice.
pub(super) struct Tail<'a> {
    vec: &'a mut Vec<u8>,
    filled: usize,
    last_fill: usize,
}

impl<'a> Tail<'a> {
    pub(super) fn new(vec: &'a mut Vec<u8>) -> Self {
        Self { filled: vec.len(), vec, last_fill: 0 }
    }

    /// Whether the next byte would make the vector grow.
    pub(super) fn is_full(&self) -> bool {
        self.filled == self.vec.capacity()
    }

    /// Appends to a full vector.
    pub(super) fn grow_with(&mut self, bytes: &[u8]) -> Result<(), std::io::Error> {
        self.vec.try_reserve(bytes.len())?;
        self.vec.extend_from_slice(bytes);
        self.keep(bytes.len());
        Ok(())
    }
}

impl Room for Tail<'_> {
    fn offer(&mut self, input_len: usize) -> &mut [u8] {
        let wanted = self.filled + room_for(input_len.max(self.last_fill));
        self.vec.resize(wanted.clamp(self.vec.len(), self.vec.capacity()), 0);
        &mut self.vec[self.filled..]
    }

    fn keep(&mut self, len: usize) {
        self.filled += len;
        self.last_fill = len;
    }
}

impl Drop for Tail<'_> {
    fn drop(&mut self) {
        self.vec.truncate(self.filled);
    }
}
