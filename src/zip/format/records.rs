//! The bytes of each record. Section numbers are those of PKWARE's APPNOTE 6.3.10.

use alloc::vec::Vec;

use super::entry::{Coding, Entry, TIMESTAMP_FIELD, ZIP64_FIELD};
use super::layout::{Layout, Placement, Totals, ZIP64_FROM};

const LOCAL: [u8; 4] = *b"PK\x03\x04";
const DESCRIPTOR: [u8; 4] = *b"PK\x07\x08";
const CENTRAL: [u8; 4] = *b"PK\x01\x02";

const LOCAL_LEN: usize = 30;
const CENTRAL_LEN: usize = 46;
const TIMESTAMP_LEN: usize = 9;
const LOCAL_ZIP64_LEN: usize = 20;
const MAX_CENTRAL_ZIP64_LEN: usize = 28;

const VERSION_STORED: u16 = 10;
const VERSION_DEFLATE_OR_DIRECTORY: u16 = 20;
pub(super) const VERSION_ZIP64: u16 = 45;
/// Unix, and the version that brought the UTF-8 flag.
pub(super) const MADE_BY: u16 = 3 << 8 | 63;

const FLAG_DESCRIPTOR: u16 = 1 << 3;
const FLAG_UTF8: u16 = 1 << 11;
const DOS_DIRECTORY: u32 = 0x10;

/// An entry's two headers, with zeros for the totals until those are set.
pub(crate) struct Headers<'a> {
    entry: &'a Entry,
    zip64: bool,
    offset: u64,
    version: u16,
    flags: u16,
    timestamp: Option<u32>,
}

impl<'a> Headers<'a> {
    #[inline]
    pub(crate) fn new(entry: &'a Entry, layout: &Layout, offset: u64) -> Self {
        let deflated = entry.coding != Coding::Stored;
        let version = if layout.zip64 || offset >= ZIP64_FROM {
            VERSION_ZIP64
        } else if deflated || entry.is_directory() {
            VERSION_DEFLATE_OR_DIRECTORY
        } else {
            VERSION_STORED
        };
        let ascii = entry.name.is_ascii() && entry.comment.is_ascii();
        let mut flags = if layout.placement == Placement::Descriptor { FLAG_DESCRIPTOR } else { 0 };
        if !ascii && str::from_utf8(&entry.name).is_ok() {
            flags |= FLAG_UTF8;
        }
        let timestamp = entry.time.unix.filter(|_| !entry.own_timestamp);
        Self { entry, zip64: layout.zip64, offset, version, flags, timestamp }
    }

    /// Sets the fields that the two lay out alike, from "version needed" to the name's length.
    #[inline]
    fn set_shared(&self, fields: &mut [u8]) {
        let method: u16 = if self.entry.coding == Coding::Stored { 0 } else { 8 };
        set(fields, 0, self.version.to_le_bytes());
        set(fields, 2, self.flags.to_le_bytes());
        set(fields, 4, method.to_le_bytes());
        set(fields, 6, self.entry.time.dos.to_le_bytes());
        set(fields, 22, (self.entry.name.len() as u16).to_le_bytes());
    }

    /// 4.4.12 keeps a whole central record within 65,535 bytes, and Java insists on it.
    pub(crate) fn fit(&self) -> bool {
        let variable = self.entry.name.len() + self.extra_len() + self.entry.comment.len();
        CENTRAL_LEN + MAX_CENTRAL_ZIP64_LEN + variable <= usize::from(u16::MAX)
    }

    /// The extra fields other than Zip64.
    fn extra_len(&self) -> usize {
        self.timestamp.map_or(0, |_| TIMESTAMP_LEN) + self.entry.extra.len()
    }

    #[inline]
    fn put_extra(&self, out: &mut Vec<u8>) {
        if let Some(seconds) = self.timestamp {
            const HAS_MODIFICATION_TIME: u8 = 1;
            put_field_header(out, TIMESTAMP_FIELD, TIMESTAMP_LEN - 4);
            out.push(HAS_MODIFICATION_TIME);
            out.extend(seconds.to_le_bytes());
        }
        if !self.entry.extra.is_empty() {
            out.extend_from_slice(&self.entry.extra);
        }
    }

    /// Appends the local header (4.3.7).
    #[inline]
    pub(crate) fn put_local(&self, out: &mut Vec<u8>) {
        let extra_len = self.extra_len() + if self.zip64 { LOCAL_ZIP64_LEN } else { 0 };
        let fixed = append_zeros::<LOCAL_LEN>(out);
        set(fixed, 0, LOCAL);
        self.set_shared(&mut fixed[4..]);
        if self.zip64 {
            set(fixed, 18, [0xff; 8]);
        }
        set(fixed, 28, (extra_len as u16).to_le_bytes());
        out.extend_from_slice(&self.entry.name);
        if self.zip64 {
            put_field_header(out, ZIP64_FIELD, LOCAL_ZIP64_LEN - 4);
            out.extend([0; LOCAL_ZIP64_LEN - 4]);
        }
        self.put_extra(out);
    }

    /// Appends the central record (4.3.12), which [`complete_central`] must follow.
    #[inline]
    pub(crate) fn put_central(&self, out: &mut Vec<u8>) {
        let entry = self.entry;
        let dos_attributes = if entry.is_directory() { DOS_DIRECTORY } else { 0 };
        let fixed = append_zeros::<CENTRAL_LEN>(out);
        set(fixed, 0, CENTRAL);
        set(fixed, 4, MADE_BY.to_le_bytes());
        self.set_shared(&mut fixed[6..]);
        set(fixed, 30, (self.extra_len() as u16).to_le_bytes());
        set(fixed, 32, (entry.comment.len() as u16).to_le_bytes());
        set(fixed, 38, (u32::from(entry.mode) << 16 | dos_attributes).to_le_bytes());
        set(fixed, 42, narrow(self.offset));
        out.extend_from_slice(&entry.name);
        self.put_extra(out);
        if !entry.comment.is_empty() {
            out.extend_from_slice(entry.comment.as_bytes());
        }
    }
}

/// Sets the totals in the local header that `header` starts with.
#[inline]
pub(crate) fn complete_local(header: &mut [u8], zip64: bool, totals: Totals) {
    if zip64 {
        let sizes = LOCAL_LEN + get_len(header, 26) + 4;
        set(header, 14, totals.crc32.to_le_bytes());
        set(header, sizes, totals.size.to_le_bytes());
        set(header, sizes + 8, totals.compressed_size.to_le_bytes());
    } else {
        set_narrow_totals(&mut header[14..], totals);
    }
}

/// Sets the totals in the last central record, which starts at `at`, and gives it a Zip64 field
/// (4.5.3) for the values that overflow.
#[inline]
pub(crate) fn complete_central(records: &mut Vec<u8>, at: usize, totals: Totals, offset: u64) {
    set_narrow_totals(&mut records[at + 16..], totals);
    let values = [totals.size, totals.compressed_size, offset];
    let overflowing = values.into_iter().filter(|&value| value >= ZIP64_FROM);
    let count = overflowing.clone().count();
    if count > 0 {
        let extra_len = get_len(records, at + 30) + 4 + 8 * count;
        set(records, at + 30, (extra_len as u16).to_le_bytes());
        let after_name = records.split_off(at + CENTRAL_LEN + get_len(records, at + 28));
        put_field_header(records, ZIP64_FIELD, 8 * count);
        records.extend(overflowing.flat_map(u64::to_le_bytes).chain(after_name));
    }
}

/// The name in the central record that `record` starts with.
pub(crate) fn central_name(record: &[u8]) -> &[u8] {
    &record[CENTRAL_LEN..][..get_len(record, 28)]
}

/// Appends a data descriptor (4.3.9).
#[inline]
pub(crate) fn put_descriptor(out: &mut Vec<u8>, zip64: bool, totals: Totals) {
    out.extend(DESCRIPTOR);
    if zip64 {
        out.extend(totals.crc32.to_le_bytes());
        out.extend(totals.compressed_size.to_le_bytes());
        out.extend(totals.size.to_le_bytes());
    } else {
        set_narrow_totals(append_zeros::<12>(out), totals);
    }
}

fn put_field_header(out: &mut Vec<u8>, id: u16, data_len: usize) {
    out.extend(id.to_le_bytes());
    out.extend((data_len as u16).to_le_bytes());
}

/// Fields are set in place. Copying a record that was just put together stalls the processor.
#[inline]
fn append_zeros<const N: usize>(out: &mut Vec<u8>) -> &mut [u8] {
    let start = out.len();
    out.extend_from_slice(&[0; N]);
    &mut out[start..start + N]
}

#[inline]
fn set_narrow_totals(fields: &mut [u8], totals: Totals) {
    set(fields, 0, totals.crc32.to_le_bytes());
    set(fields, 4, narrow(totals.compressed_size));
    set(fields, 8, narrow(totals.size));
}

pub(super) fn narrow(value: u64) -> [u8; 4] {
    (value.min(ZIP64_FROM) as u32).to_le_bytes()
}

#[inline(always)]
fn set<const N: usize>(record: &mut [u8], at: usize, field: [u8; N]) {
    record[at..at + N].copy_from_slice(&field);
}

fn get_len(record: &[u8], at: usize) -> usize {
    usize::from(u16::from_le_bytes([record[at], record[at + 1]]))
}
