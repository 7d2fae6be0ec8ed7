//! The central directory, which is all that an archive remembers of its entries.

use alloc::string::String;
use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::hash_table::Entry::{Occupied, Vacant};
use hashbrown::{DefaultHashBuilder, HashTable};

use super::end::End;
use super::entry::Entry;
use super::layout::{Layout, Totals};
use super::name::{check_comment, check_path};
use super::records::{Headers, central_name, complete_central};
use crate::error::Error;

/// Records are kept as they will be written, so an entry needs no allocation of its own.
#[derive(Clone, Default)]
pub(crate) struct Directory {
    records: Vec<u8>,
    /// Where the last record starts.
    last: usize,
    paths: HashTable<Slot>,
    hasher: DefaultHashBuilder,
    comment: String,
}

/// Where a record starts, and in the low bits part of its path's hash, which lets the table grow
/// without a walk over the records. The table is the part that misses the cache, so it is packed.
#[derive(Clone, Copy)]
struct Slot(u64);

impl Slot {
    /// This leaves room for a directory of a terabyte.
    const HASH_BITS: u32 = 24;
    const HASH_MASK: u64 = (1 << Self::HASH_BITS) - 1;

    fn new(hash: u64, record: usize) -> Self {
        Self((record as u64) << Self::HASH_BITS | hash & Self::HASH_MASK)
    }

    /// The table uses both ends of a hash, and the product fills them.
    fn hash(&self) -> u64 {
        (self.0 & Self::HASH_MASK).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    fn record(self) -> usize {
        (self.0 >> Self::HASH_BITS) as usize
    }
}

impl Directory {
    /// Checks an entry whose local header will be at `offset`, and starts its record. A refusal
    /// changes nothing.
    #[inline]
    pub(crate) fn open<'a>(
        &mut self,
        entry: &'a Entry,
        layout: &Layout,
        offset: u64,
    ) -> Result<Headers<'a>, Error> {
        let (path, headers) = (entry.path(), Headers::new(entry, layout, offset));
        check_path(path)
            .and(check_comment(entry.comment.as_bytes()))
            .and(entry.extra_fault.map_or(Ok(()), Err))
            .map_err(|cause| entry.refused(cause))?;
        if !headers.fit() {
            return Err(entry.refused("the name, comment and extra fields are over 65,461 bytes"));
        }

        let slot = Slot::new(self.hasher.hash_one(path), self.records.len());
        // A file and a directory of one name cannot both be unpacked, so the slash does not count.
        let same_path = |other: &Slot| {
            other.hash() == slot.hash() && {
                let name = central_name(&self.records[other.record()..]);
                name.strip_suffix(b"/").unwrap_or(name) == path
            }
        };
        match self.paths.entry(slot.hash(), same_path, Slot::hash) {
            Occupied(_) => return Err(entry.refused("the archive has that name already")),
            Vacant(place) => place.insert(slot),
        };
        self.last = self.records.len();
        headers.put_central(&mut self.records);
        Ok(headers)
    }

    /// Completes the record that [`open`](Self::open) started.
    #[inline]
    pub(crate) fn close(&mut self, totals: Totals, offset: u64) {
        complete_central(&mut self.records, self.last, totals, offset);
    }

    pub(crate) fn last_name(&self) -> &[u8] {
        central_name(&self.records[self.last..])
    }

    pub(crate) fn entries(&self) -> usize {
        self.paths.len()
    }

    pub(crate) fn set_comment(&mut self, comment: String) -> Result<(), Error> {
        let Ok(len) = u16::try_from(comment.len()) else {
            return Err(Error::invalid("the archive's comment is over 65,535 bytes"));
        };
        // Its length goes just before it, and could supply the first half of a signature.
        check_comment(&[&len.to_le_bytes(), comment.as_bytes()].concat())
            .map_err(Error::invalid)?;
        self.comment = comment;
        Ok(())
    }

    fn end_records(&self, offset: u64) -> Vec<u8> {
        let (entries, size) = (self.entries() as u64, self.records.len() as u64);
        End { entries, size, offset, comment: &self.comment }.records(&self.records)
    }

    /// The length of what [`into_bytes`](Self::into_bytes) gives.
    pub(crate) fn len(&self, offset: u64) -> u64 {
        (self.records.len() + self.end_records(offset).len()) as u64
    }

    /// The rest of an archive whose entries end at `offset`.
    pub(crate) fn into_bytes(mut self, offset: u64) -> Vec<u8> {
        let end = self.end_records(offset);
        self.records.reserve_exact(end.len());
        self.records.extend(end);
        self.records
    }
}
