//! The records that end an archive. Section numbers are those of PKWARE's APPNOTE 6.3.10.
//!
//! A reader searches backwards for the end record's signature, and then looks at the twenty bytes
//! before it for the Zip64 locator. Names, extra fields and even offsets can spell those signatures
//! in just those places. The real Zip64 records then go in, and leave no room for the false ones.

use alloc::vec::Vec;

use super::layout::ZIP64_FROM;
use super::records::{MADE_BY, VERSION_ZIP64, narrow};

const ZIP64_END: [u8; 4] = *b"PK\x06\x06";
const ZIP64_LOCATOR: [u8; 4] = *b"PK\x06\x07";
const END: [u8; 4] = *b"PK\x05\x06";

const LOCATOR_LEN: usize = 20;

/// Whether `bytes` hold the signature of one of these records.
pub(super) fn has_end_signature(bytes: &[u8]) -> bool {
    bytes.windows(4).any(|word| [END, ZIP64_END, ZIP64_LOCATOR].iter().any(|end| end == word))
}

/// What the end records say of the central directory.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub(super) entries: u64,
    pub(super) size: u64,
    pub(super) offset: u64,
    pub(super) comment: &'a str,
}

impl End<'_> {
    /// The bytes that follow `directory`.
    pub(super) fn records(self, directory: &[u8]) -> Vec<u8> {
        let record = self.end_record();
        let false_end = record[1..].windows(4).any(|word| word == END);
        let false_locator = directory
            .last_chunk::<LOCATOR_LEN>()
            .is_some_and(|tail| tail.starts_with(&ZIP64_LOCATOR));
        if false_end || false_locator {
            // All ones spell no signature, and send every reader to the Zip64 record.
            let all_ones = Self { entries: u64::MAX, size: u64::MAX, offset: u64::MAX, ..self };
            [self.zip64_records(), all_ones.end_record()].concat()
        } else if self.entries >= u16::MAX.into() || self.size.max(self.offset) >= ZIP64_FROM {
            [self.zip64_records(), record].concat()
        } else {
            record
        }
    }

    /// The Zip64 end record (4.3.14) and its locator (4.3.15).
    fn zip64_records(self) -> Vec<u8> {
        const DISK_NUMBER: [u8; 4] = [0; 4];
        const REST_OF_RECORD: u64 = 44;
        let mut out = Vec::from(ZIP64_END);
        out.extend(REST_OF_RECORD.to_le_bytes());
        out.extend([MADE_BY, VERSION_ZIP64].into_iter().flat_map(u16::to_le_bytes));
        out.extend([DISK_NUMBER; 2].as_flattened());
        let values = [self.entries, self.entries, self.size, self.offset];
        out.extend(values.into_iter().flat_map(u64::to_le_bytes));

        const DISKS: u32 = 1;
        out.extend(ZIP64_LOCATOR);
        out.extend(DISK_NUMBER);
        out.extend((self.offset + self.size).to_le_bytes());
        out.extend(DISKS.to_le_bytes());
        out
    }

    /// The end record (4.3.16), with all ones for a value that does not fit.
    fn end_record(self) -> Vec<u8> {
        let entries = u16::try_from(self.entries).unwrap_or(u16::MAX);
        let mut out = Vec::from(END);
        out.extend([0, 0, entries, entries].into_iter().flat_map(u16::to_le_bytes));
        out.extend([self.size, self.offset].into_iter().flat_map(narrow));
        out.extend((self.comment.len() as u16).to_le_bytes());
        out.extend_from_slice(self.comment.as_bytes());
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A directory of 4 GiB is too much to build, so its threshold is tested on the numbers.
    #[test]
    fn the_zip64_end_records_appear_at_each_threshold() {
        let below = ZIP64_FROM - 1;
        for (entries, size, offset, zip64) in [
            (65_534, below, below, false),
            (65_535, 1, 2, true),
            (1, ZIP64_FROM, 2, true),
            (1, 2, ZIP64_FROM, true),
        ] {
            let out = End { entries, size, offset, comment: "" }.records(&[]);
            assert_eq!(out.len(), if zip64 { 56 + 20 + 22 } else { 22 });
            assert_eq!(out[out.len() - 10..][..8], *[narrow(size), narrow(offset)].as_flattened());
            if zip64 {
                assert_eq!(out[32..56], *[entries, size, offset].map(u64::to_le_bytes).concat());
                assert_eq!(out[64..72], (offset + size).to_le_bytes());
            }
        }
    }
}
