//! Reads a stream at any offset, through one buffer.

use alloc::vec::Vec;
use std::io::{self, Read, Seek, SeekFrom};

pub(super) struct Source<R> {
    pub(super) reader: R,
    pub(super) len: u64,
    buffer: Vec<u8>,
    buffer_offset: u64,
}

impl<R: Read + Seek> Source<R> {
    pub(super) fn new(mut reader: R) -> io::Result<Self> {
        let len = reader.seek(SeekFrom::End(0))?;
        Ok(Self { reader, len, buffer: Vec::new(), buffer_offset: 0 })
    }

    /// The bytes from `offset`: at least `least`, unless the stream ends sooner. If they have to
    /// be read, `wanted` are.
    pub(super) fn at(&mut self, offset: u64, least: usize, wanted: usize) -> io::Result<&[u8]> {
        let left = self.len.saturating_sub(offset);
        let held = self.buffer_offset..=self.buffer_offset + self.buffer.len() as u64;
        if !held.contains(&offset) || held.end() - offset < left.min(least as u64) {
            let len = left.min(wanted.max(least) as u64);
            self.buffer.clear();
            self.buffer.reserve_exact(len as usize);
            self.buffer_offset = offset;
            self.reader.seek(SeekFrom::Start(offset.min(self.len)))?;
            if self.reader.by_ref().take(len).read_to_end(&mut self.buffer)? < len as usize {
                return Err(io::Error::new(
                    io::ErrorKind::UnexpectedEof,
                    "the file shrank while it was open",
                ));
            }
        }
        Ok(&self.buffer[(offset - self.buffer_offset) as usize..])
    }

    /// The `len` bytes before `end`, or as many as there are.
    pub(super) fn before(&mut self, end: u64, len: usize) -> io::Result<&[u8]> {
        let len = end.min(len as u64) as usize;
        Ok(&self.at(end - len as u64, len, len)?[..len])
    }

    /// Frees a buffer that held a whole index.
    pub(super) fn release(&mut self) {
        self.buffer = Vec::new();
    }
}
