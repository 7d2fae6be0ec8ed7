//! Splits a stream that arrives in any pieces into whole items.

use super::grammar::{Found, Position};
use crate::bits::fields::Stop;
use crate::error::Error;
use crate::frame::format::header::Header;
use alloc::vec::Vec;

/// It copies only an item that is split between two pieces, and never takes a byte past the item.
#[derive(Default)]
pub(crate) struct Scanner {
    pub(crate) position: Position,
    staged: Vec<u8>,
}

impl Scanner {
    /// The next item, or `None` once `input` is used up without one. It is found again until it is
    /// [passed](Self::pass).
    #[inline]
    pub(crate) fn peek(&mut self, input: &mut &[u8]) -> Result<Option<Found>, Error> {
        loop {
            match self.position.parse(if self.staged.is_empty() { input } else { &self.staged }) {
                Ok(found) => return Ok(Some(found)),
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Needs(_)) if input.is_empty() => return Ok(None),
                Err(Stop::Needs(len)) => {
                    let (more, rest) = input.split_at(input.len().min(len - self.staged.len()));
                    self.make_room(len);
                    self.staged.extend_from_slice(more);
                    *input = rest;
                }
            }
        }
    }

    /// The `len` bytes of what was just found in `input`.
    pub(crate) fn bytes<'a>(&'a self, len: usize, input: &'a [u8]) -> &'a [u8] {
        if self.staged.is_empty() { &input[..len] } else { &self.staged }
    }

    /// Moves past the item that was just `found` in `input`.
    #[inline]
    pub(crate) fn pass(&mut self, found: &Found, input: &mut &[u8]) {
        self.position.advance(found);
        if self.staged.is_empty() {
            *input = &input[found.len..];
        }
        self.staged.clear();
    }

    /// Like [`pass`](Self::pass), but gives the scanner's buffer away with the item in it, and takes
    /// the empty `buffer` in its place.
    pub(crate) fn pass_into(&mut self, found: &Found, input: &mut &[u8], buffer: &mut Vec<u8>) {
        self.position.advance(found);
        if self.staged.is_empty() {
            self.make_room(found.len);
            self.staged.extend_from_slice(input.split_off(..found.len).unwrap_or_default());
        }
        core::mem::swap(&mut self.staged, buffer);
    }

    /// Exchanges the scanner's buffer for `buffer`, unless it holds part of an item.
    pub(crate) fn exchange_buffer(&mut self, buffer: &mut Vec<u8>) {
        if self.staged.is_empty() {
            buffer.clear();
            core::mem::swap(&mut self.staged, buffer);
        }
    }

    /// Makes room for an item of `len` bytes. A block's head tells its whole length, so only the
    /// head is ever moved, and two long buffers are never held at once.
    fn make_room(&mut self, len: usize) {
        if len > self.staged.capacity() {
            self.staged.shrink_to_fit();
            self.staged.reserve_exact(len.max(Header::MAX_LEN) - self.staged.len());
        }
    }

    /// How many more bytes must arrive before anything more is known of the next item.
    pub(crate) fn missing(&self) -> usize {
        match self.position.parse(&self.staged) {
            Err(Stop::Needs(len)) => len - self.staged.len(),
            _ => 0,
        }
    }

    /// Whether part of an item has arrived.
    pub(crate) fn is_inside_item(&self) -> bool {
        !self.staged.is_empty() || self.position.skipping.is_some()
    }

    /// Checks that the stream may end here.
    pub(crate) fn check_end(&self) -> Result<(), Error> {
        match self.position.offset + self.staged.len() as u64 {
            0 => Err(Error::EmptyInput),
            offset if self.is_inside_item() || self.position.header.is_some() => {
                Err(Error::Truncated { offset })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.position = Position::default();
        self.staged.clear();
    }
}
