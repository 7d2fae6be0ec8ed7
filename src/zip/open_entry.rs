//! The entry that is being written: how much it has taken, and whether that is as declared.

use alloc::{format, string::String};
use core::ops::Range;

use super::format::entry::{Coding, Declared};
use super::format::layout::{
    EMPTY_DEFLATE, Layout, Totals, UNDECLARED_ORIGINAL, ZIP64_FROM, check,
};
use crate::deflate;

const OVERFLOW: &str = "it has reached 4 GiB: declare its size, or call `Entry::large`";

/// More than a flush and the content that the compressor holds back can come to.
const FLUSH_MARGIN: u64 = 1 << 20;

pub(super) struct OpenEntry {
    pub(super) layout: Layout,
    pub(super) coding: Coding,
    pub(super) header_offset: u64,
    content_offset: u64,
    /// The bytes that the caller has given, and the most that they may come to.
    taken: u64,
    limit: u64,
    /// Absent if the content's CRC is known already, or cannot be known.
    crc: Option<crc32fast::Hasher>,
}

impl OpenEntry {
    /// An entry whose local header lies at `header` in the archive.
    #[inline]
    pub(super) fn new(
        coding: Coding,
        layout: Layout,
        checks_crc: bool,
        header: Range<u64>,
    ) -> Self {
        let (declared_len, checks_crc) = match coding {
            Coding::Precompressed => (layout.declared.compressed_size, false),
            _ => (layout.declared.size, checks_crc),
        };
        Self {
            layout,
            coding,
            header_offset: header.start,
            content_offset: header.end,
            taken: 0,
            limit: declared_len.unwrap_or(if layout.zip64 { u64::MAX } else { ZIP64_FROM - 1 }),
            crc: checks_crc.then(crc32fast::Hasher::new),
        }
    }

    /// The most bytes that it may still take.
    #[inline]
    pub(super) fn room(&self) -> u64 {
        self.limit - self.taken
    }

    /// Checks that there is room for `len` more bytes, and says how they are coded.
    #[inline]
    pub(super) fn admit(&self, len: usize) -> Result<Coding, String> {
        if len as u64 <= self.room() {
            return Ok(self.coding);
        }
        let Declared { size, compressed_size, .. } = self.layout.declared;
        Err(match if self.coding == Coding::Deflate { size } else { compressed_size } {
            Some(declared) => format!("it has more than the {declared} bytes declared"),
            None => OVERFLOW.into(),
        })
    }

    #[inline]
    pub(super) fn count(&mut self, content: &[u8]) {
        self.taken += content.len() as u64;
        if let Some(crc) = &mut self.crc {
            crc.update(content);
        }
    }

    #[cfg(feature = "std")]
    pub(super) fn is_hashing(&self) -> bool {
        self.crc.is_some()
    }

    /// Whether to end the open DEFLATE block, when the output so far ends at `offset`.
    ///
    /// A flush for every few bytes makes content grow several times over, which no choice of Zip64
    /// could allow for. An entry that declared its size stops paying for flushes before they can
    /// make it fail.
    pub(super) fn may_flush(&self, offset: u64) -> bool {
        let Layout { declared, zip64, .. } = self.layout;
        let rest_still_fits = || {
            offset - self.content_offset + FLUSH_MARGIN + deflate::bound(self.room()) < ZIP64_FROM
        };
        self.coding == Coding::Deflate
            && declared.compressed_size.is_none()
            && (zip64 || declared.size.is_none() || rest_still_fits())
    }

    /// Checks content that ends at `offset` against all that was declared.
    #[inline]
    pub(super) fn totals(&mut self, offset: u64) -> Result<Totals, String> {
        let declared = self.layout.declared;
        let compressed_size = offset - self.content_offset;
        let size = match self.coding {
            Coding::Precompressed if compressed_size == 0 => return Err(EMPTY_DEFLATE.into()),
            Coding::Precompressed => declared.size,
            _ => Some(self.taken),
        };
        let crc32 = self.crc.take().map(crc32fast::Hasher::finalize).or(declared.crc32);
        let (size, crc32) = size.zip(crc32).ok_or(UNDECLARED_ORIGINAL)?;
        check("size", declared.size, size)?;
        check("compressed size", declared.compressed_size, compressed_size)?;
        check("CRC-32", declared.crc32, crc32)?;
        if !self.layout.zip64 && size.max(compressed_size) >= ZIP64_FROM {
            return Err(OVERFLOW.into());
        }
        Ok(Totals { crc32, compressed_size, size })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::zip::Entry;

    /// Gigabytes of tiny flushes are too much to write, so this is tested on the numbers. The
    /// caller flushes after every byte, and each flush that is granted costs seven.
    #[test]
    fn no_number_of_flushes_makes_a_declared_entry_overflow() {
        const BATCH: u64 = 10_000;
        for size in [700_000_000, 3 << 30, 3_750_000_000] {
            let entry = Entry::file("a").deflate().size(size);
            let layout = Layout::new(&entry, Declared::default(), false).unwrap();
            let mut open = OpenEntry::new(Coding::Deflate, layout, false, 0..0);
            let mut offset = 0;
            while open.room() >= BATCH && open.may_flush(offset) {
                open.taken += BATCH;
                offset += 7 * BATCH;
            }
            assert!(!layout.zip64 && open.taken > 80_000_000, "{size}: {}", open.taken);
            assert!(offset + deflate::bound(open.room()) < ZIP64_FROM, "{size}");
        }
    }
}
