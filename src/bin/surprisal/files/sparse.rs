//! Writes long runs of zeros as holes, which take no room on the disk.

use crate::system;
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The usual block of a file system. A shorter hole saves nothing.
const BLOCK_LEN: usize = 4096;

static ZEROS: [u8; BLOCK_LEN] = [0; BLOCK_LEN];

pub struct Sparse {
    position: u64,
}

impl Sparse {
    /// `None` unless bytes that are skipped in `file` will read as zeros.
    pub fn for_file(mut file: &File) -> Option<Self> {
        let (metadata, position) = (file.metadata().ok()?, file.stream_position().ok()?);
        let is_at_end = metadata.is_file() && position == metadata.len();
        (is_at_end && !system::is_appending(file)).then_some(Self { position })
    }

    /// Like `Write::write`. It takes either a hole or the data up to the next one.
    pub fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        let hole_len = self.leading_blocks(bytes, true);
        let len = if hole_len >= BLOCK_LEN {
            let end = file.seek(SeekFrom::Current(hole_len as i64))?;
            // Nothing may follow, and a seek alone does not make the file longer.
            if hole_len == bytes.len() && file.metadata()?.len() < end {
                file.set_len(end)?;
            }
            hole_len
        } else {
            file.write(&bytes[..hole_len.max(self.leading_blocks(bytes, false))])?
        };
        self.position += len as u64;
        Ok(len)
    }

    /// The length of the file's blocks at the start of `bytes` that are all zeros, or that are not.
    fn leading_blocks(&self, bytes: &[u8], are_zeros: bool) -> usize {
        let rest_of_block = BLOCK_LEN - (self.position % BLOCK_LEN as u64) as usize;
        let (first, others) = bytes.split_at(rest_of_block.min(bytes.len()));
        let blocks = std::iter::once(first).chain(others.chunks(BLOCK_LEN));
        blocks.take_while(|block| ZEROS.starts_with(block) == are_zeros).map(<[u8]>::len).sum()
    }
}
