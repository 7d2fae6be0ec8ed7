//! The choices that are settled when an entry opens, because its local header shows them.

use alloc::{format, string::String};

use super::entry::{Coding, Declared, Entry};
use crate::deflate;
use crate::error::Error;

/// All ones in a 32-bit field means "see the Zip64 field", so that value needs Zip64 too.
pub(crate) const ZIP64_FROM: u64 = u32::MAX as u64;

/// An entry's sizes and CRC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub(crate) crc32: u32,
    pub(crate) compressed_size: u64,
    pub(crate) size: u64,
}

/// Where a reader that goes front to back finds an entry's sizes and CRC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// They are known, and the local header has them.
    Header,
    /// They are written into the local header afterwards.
    Patch,
    /// They follow the content.
    Descriptor,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub(crate) declared: Declared,
    pub(crate) placement: Placement,
    pub(crate) zip64: bool,
}

impl Layout {
    /// Lays out `entry`, given what is `known` beyond its own declarations.
    #[inline(always)]
    pub(crate) fn new(entry: &Entry, mut known: Declared, can_patch: bool) -> Result<Self, Error> {
        if entry.is_directory() {
            if known.size.max(entry.declared.size) > Some(0) {
                return Err(entry.refused("a directory takes no content"));
            }
            known.size = Some(0);
        }
        let mut declared = merge(entry, entry.declared, known)?;
        if entry.coding == Coding::Stored {
            let size = agree(entry, "size", declared.size, declared.compressed_size)?;
            (declared.size, declared.compressed_size) = (size, size);
        }
        if declared.size == Some(0) {
            declared.crc32 = agree(entry, "CRC-32", declared.crc32, Some(0))?;
        }

        let size = declared.size.unwrap_or(0);
        let compressed_size = declared.compressed_size.unwrap_or_else(|| match entry.coding {
            Coding::Stored => size,
            // The eighth is for flushes, and pays for one every hundred bytes.
            Coding::Deflate => deflate::bound(size).saturating_add(size / 8),
            // The most that zlib and its kin make of incompressible content, with any settings.
            Coding::Precompressed => size.saturating_add(size / 7 + 64),
        });
        let placement = match declared.totals() {
            Some(_) => Placement::Header,
            None if can_patch => Placement::Patch,
            None => Placement::Descriptor,
        };
        let zip64 = entry.large || size.max(compressed_size) >= ZIP64_FROM;
        Ok(Self { declared, placement, zip64 })
    }
}

impl Declared {
    /// What a slice of `len` bytes tells of its entry without being read.
    pub(crate) fn of_slice(entry: &Entry, len: u64) -> Result<Self, Error> {
        if entry.coding != Coding::Precompressed {
            return Ok(Self { size: Some(len), ..Self::default() });
        }
        match entry.declared {
            _ if len == 0 => Err(entry.refused(EMPTY_DEFLATE)),
            Self { size: Some(_), crc32: Some(_), .. } => {
                Ok(Self { compressed_size: Some(len), ..Self::default() })
            }
            _ => Err(entry.refused(UNDECLARED_ORIGINAL)),
        }
    }

    pub(crate) fn totals(self) -> Option<Totals> {
        Some(Totals {
            crc32: self.crc32?,
            compressed_size: self.compressed_size?,
            size: self.size?,
        })
    }
}

pub(crate) const EMPTY_DEFLATE: &str = "the content is empty, and no DEFLATE stream is";
pub(crate) const UNDECLARED_ORIGINAL: &str =
    "precompressed content needs the size and the CRC-32 of the original declared";

#[inline(always)]
fn merge(entry: &Entry, declared: Declared, known: Declared) -> Result<Declared, Error> {
    Ok(Declared {
        size: agree(entry, "size", declared.size, known.size)?,
        compressed_size: agree(
            entry,
            "compressed size",
            declared.compressed_size,
            known.compressed_size,
        )?,
        crc32: agree(entry, "CRC-32", declared.crc32, known.crc32)?,
    })
}

#[inline(always)]
fn agree<T: Copy + Into<u64>>(
    entry: &Entry,
    what: &str,
    declared: Option<T>,
    known: Option<T>,
) -> Result<Option<T>, Error> {
    if let Some(actual) = known {
        check(what, declared, actual).map_err(|cause| entry.refused(cause))?;
    }
    Ok(declared.or(known))
}

/// Holds a declaration, if there is one, against the truth.
#[inline]
pub(crate) fn check<T: Into<u64>>(
    what: &str,
    declared: Option<T>,
    actual: T,
) -> Result<(), String> {
    match (declared.map(T::into), actual.into()) {
        (Some(declared), actual) if declared != actual => Err(misdeclared(what, declared, actual)),
        _ => Ok(()),
    }
}

#[cold]
fn misdeclared(what: &str, declared: u64, actual: u64) -> String {
    format!("its {what} was declared as {declared} but is {actual}")
}
