//! The first of two passes over a long slice, for the CRC and the compressed size that its local
//! header needs.

use crate::deflate::{Deflater, Output};
use crate::error::Error;
use crate::zip::format::entry::{Coding, Declared, Entry};

#[derive(Default)]
pub(super) struct Measurement {
    /// How much of the slice has been read.
    len: usize,
    crc: crc32fast::Hasher,
    compressed_size: u64,
}

impl Measurement {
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
            Coding::Deflate => deflater.write(rest, &mut Output::Count(&mut self.compressed_size)),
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
            deflater.finish(&mut Output::Count(&mut self.compressed_size));
            known.compressed_size = Some(self.compressed_size);
        }
        Ok(known)
    }
}
