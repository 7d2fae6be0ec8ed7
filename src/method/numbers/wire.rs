//! The fields of a payload, written and read in order.

use super::word::{Word, unzigzag, zigzag};
use crate::bits::varint;
use crate::cpu::Cpu;
use crate::entropy::{Margins, StreamDecoder, StreamEncoder};
use crate::error::Damage;
use crate::partition::Block;

/// Each byte plane has the slot of its index, and the symbols of all bins share the one after.
pub(super) const SYMBOL_SLOT: usize = 8;
pub(super) const SLOTS: usize = SYMBOL_SLOT + 1;

pub(super) const MARGINS: Margins = Margins { coding: 4, rans: 4 };

const CUT_SHORT: Damage = Damage("a block ends inside a segment of numbers");

/// Whatever writes to it gives `None` once the payload has outgrown its room.
pub(super) struct Writer<'a> {
    pub(super) cpu: Cpu,
    pub(super) streams: &'a mut StreamEncoder,
    pub(super) out: &'a mut [u8],
    pub(super) len: usize,
}

impl Writer<'_> {
    /// The next `len` bytes, for the caller to fill and then to add to [`Self::len`].
    pub(super) fn room(&mut self, len: usize) -> Option<&mut [u8]> {
        self.out[self.len..].get_mut(..len)
    }

    /// Takes back what was written from `len` on. Later streams must not refer to its tables.
    pub(super) fn rewind(&mut self, len: usize) {
        self.len = len;
        self.streams.forget();
    }

    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.room(bytes.len())?.copy_from_slice(bytes);
        self.len += bytes.len();
        Some(())
    }

    pub(super) fn varint(&mut self, value: u64) -> Option<()> {
        self.len += varint::write(value, self.room(varint::len(value))?);
        Some(())
    }

    pub(super) fn word(&mut self, word: impl Word) -> Option<()> {
        self.varint(zigzag(word.signed()))
    }

    pub(super) fn stream(&mut self, slot: usize, content: Block<'_>) -> Option<()> {
        self.len += self.streams.prepare(slot, content, &mut self.out[self.len..])?;
        self.streams.commit();
        Some(())
    }

    pub(super) fn stored_stream(&mut self, content: &[u8]) -> Option<()> {
        self.len += StreamEncoder::store(content, &mut self.out[self.len..])?;
        Some(())
    }
}

pub(super) struct Reader<'a> {
    pub(super) cpu: Cpu,
    pub(super) streams: &'a mut StreamDecoder,
    pub(super) rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub(super) fn bytes<const LEN: usize>(&mut self) -> Result<[u8; LEN], Damage> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or(CUT_SHORT)?;
        self.rest = rest;
        Ok(*bytes)
    }

    pub(super) fn take(&mut self, len: usize) -> Result<&'a [u8], Damage> {
        self.rest.split_off(..len).ok_or(CUT_SHORT)
    }

    pub(super) fn varint(&mut self) -> Result<u64, Damage> {
        varint::read(&mut self.rest)?.ok_or(CUT_SHORT)
    }

    /// A varint from 1 to `most`. Any other is `damage`.
    pub(super) fn count(&mut self, most: usize, damage: &'static str) -> Result<usize, Damage> {
        let count = self.varint()?;
        (1..=most as u64).contains(&count).then_some(count as usize).ok_or(Damage(damage))
    }

    pub(super) fn word<W: Word>(&mut self) -> Result<W, Damage> {
        let value = unzigzag(self.varint()?);
        let word = W::wrap(value as u64);
        (word.signed() == value).then_some(word).ok_or(Damage("a value does not fit its type"))
    }

    pub(super) fn stream(&mut self, slot: usize, out: &mut [u8]) -> Result<(), Damage> {
        self.streams.decode(slot, &mut self.rest, out)
    }

    /// Gives a stream's content, which is in `room` unless it is stored.
    pub(super) fn stream_in_place<'room>(
        &mut self,
        slot: usize,
        room: &'room mut [u8],
    ) -> Result<&'room [u8], Damage>
    where
        'a: 'room,
    {
        self.streams.decode_or_borrow(slot, &mut self.rest, room)
    }
}
