//! Where a machine's output goes. Room follows the traffic: a quiet connection holds 2 KiB, and
//! a bulk stream gets enough for the machine to code whole blocks without staging them. That
//! room is given back when the traffic turns small again.

use alloc::{vec, vec::Vec};
use core::fmt;

pub(crate) const LEAST_ROOM: usize = 2 << 10;

/// Two default blocks, which still fit the second-level cache beside their input.
pub(crate) const BULK_ROOM: usize = 256 << 10;

/// An encoder needs a little more than a block's length to code it in place.
const BULK_SLACK: usize = 8 << 10;

/// A fill is small if the buffer is more than this many times as long as it needed to be.
const SMALL_FILL_RATIO: usize = 16;

/// The buffer shrinks after this many small fills in a row, so that traffic of mixed sizes does
/// not allocate over and over.
const SMALL_FILLS_TO_SHRINK: u8 = 32;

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
    /// A length that the next fill should have room for.
    expected: usize,
    small_fills: u8,
}

impl Buffer {
    #[inline]
    pub(crate) fn held(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// Consumes and gives `len` bytes, if that many are held.
    #[inline]
    pub(super) fn take(&mut self, len: usize) -> Option<&[u8]> {
        let bytes = self.bytes[self.start..self.end].get(..len)?;
        self.start += len;
        Some(bytes)
    }

    #[inline]
    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len.min(self.end - self.start);
    }

    pub(crate) fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
    }

    /// How many bytes the last fill brought.
    pub(crate) fn last_fill(&self) -> usize {
        self.end
    }

    /// Makes the next offer suit a caller who has room for `len` bytes.
    pub(super) fn expect(&mut self, len: usize) {
        self.expected = len;
    }

    /// The whole of the empty buffer, which has at least `len` bytes.
    pub(crate) fn at_least(&mut self, len: usize) -> &mut [u8] {
        debug_assert!(self.held().is_empty());
        if self.bytes.len() < len || self.small_fills == SMALL_FILLS_TO_SHRINK {
            self.clear();
            (self.bytes, self.small_fills) = (vec![0; len], 0);
        }
        &mut self.bytes
    }

    /// Holds the first `len` bytes of the buffer.
    pub(crate) fn fill(&mut self, len: usize) {
        (self.start, self.end) = (0, len);
        let needed = len.max(core::mem::take(&mut self.expected)).max(LEAST_ROOM / 4);
        if needed >= self.bytes.len() / SMALL_FILL_RATIO {
            self.small_fills = 0;
        } else if len > 0 {
            // An encoder gives nothing until a block is full, whatever the traffic.
            self.small_fills += 1;
        }
    }
}

impl Room for Buffer {
    fn offer(&mut self, input_len: usize) -> &mut [u8] {
        self.expected = self.expected.max(input_len);
        self.at_least(room_for(self.expected.max(self.last_fill())))
    }

    fn keep(&mut self, len: usize) {
        self.fill(len);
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
