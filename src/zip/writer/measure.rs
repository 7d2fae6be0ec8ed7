//! The first of two passes over a long slice, for the CRC and the compressed size that its local
//! header needs.

use alloc::vec::Vec;

use crate::deflate::{Deflater, Output};
use crate::error::Error;
use crate::zip::format::entry::{Coding, Declared, Entry};

/// Finding matches is too slow to do twice, so up to this much of their output is kept.
const MOST_KEPT: usize = 4 << 20;

pub(super) struct Measurement {
    /// How much of the slice has been read.
    len: usize,
    crc: crc32fast::Hasher,
    deflated: Deflated,
}

/// The compressor's output so far.
enum Deflated {
    Kept(Vec<u8>),
    Counted(u64),
}

impl Deflated {
    fn len(&self) -> u64 {
        match self {
            Self::Kept(bytes) => bytes.len() as u64,
            Self::Counted(len) => *len,
        }
    }

    fn output(&mut self) -> Output<'_> {
        if self.len() > MOST_KEPT as u64 {
            *self = Self::Counted(self.len());
        }
        match self {
            Self::Kept(bytes) => Output::Bytes(bytes),
            Self::Counted(len) => Output::Count(len),
        }
    }
}

impl Measurement {
    pub(super) fn new(entry: &Entry) -> Self {
        let deflated = match entry.level.number() {
            0 => Deflated::Counted(0),
            _ => Deflated::Kept(Vec::new()),
        };
        Self { len: 0, crc: crc32fast::Hasher::new(), deflated }
    }

    /// Reads up to `most` more bytes of `content`, and gives their number. Zero is the end.
    pub(super) fn advance(
        &mut self,
        deflater: &mut Deflater,
        entry: &Entry,
        content: &[u8],
        most: usize,
    ) -> usize {
        let rest = &content[self.len..];
        let len = match entry.coding {
            Coding::Stored => rest.len().min(most),
            Coding::Deflate => deflater.write(rest, &mut self.deflated.output()),
            Coding::Precompressed => 0,
        };
        self.crc.update(&rest[..len]);
        self.len += len;
        len
    }

    /// What the whole of `content` has shown.
    pub(super) fn finish(
        &mut self,
        deflater: &mut Deflater,
        entry: &Entry,
        content: &[u8],
    ) -> Result<Declared, Error> {
        let mut known = Declared::of_slice(entry, content.len() as u64)?;
        if entry.coding != Coding::Precompressed {
            known.crc32 = Some(self.crc.clone().finalize());
        }
        if entry.coding == Coding::Deflate {
            deflater.finish(&mut self.deflated.output());
            known.compressed_size = Some(self.deflated.len());
        }
        Ok(known)
    }

    /// The whole DEFLATE stream, if it was kept.
    pub(super) fn take_deflated(&mut self) -> Option<Vec<u8>> {
        match &mut self.deflated {
            Deflated::Kept(bytes) => Some(core::mem::take(bytes)),
            Deflated::Counted(_) => None,
        }
    }
}
