//! Zeros after the last frame. bsdtar and tapes fill their last block with them.
//!
//! To the library they are junk, like any other bytes there. So the command lets it find the
//! place where no frame starts, and then looks whether only zeros follow.

use std::io::{self, Read, Seek, SeekFrom};
use surprisal::Error;

const READ_LEN: usize = 16 << 10;

/// Where the padding starts, if `error` is what padding would cause.
pub fn suspected_start(error: &Error) -> Option<u64> {
    match *error {
        Error::NotAFrame { offset: offset @ 1.., .. } => Some(offset),
        _ => None,
    }
}

/// The same for an error that has come through an adapter.
pub fn suspected_start_in(error: &io::Error) -> Option<u64> {
    suspected_start(error.get_ref()?.downcast_ref()?)
}

/// Where the zeros at the end of `file` begin. The file is left at its start.
pub fn start_of_final_zeros(mut file: impl Read + Seek) -> io::Result<u64> {
    let (mut end, mut buffer) = (file.seek(SeekFrom::End(0))?, [0; READ_LEN]);
    while end > 0 {
        let start = file.seek(SeekFrom::Start(end.saturating_sub(READ_LEN as u64)))?;
        let piece = &mut buffer[..(end - start) as usize];
        file.read_exact(piece)?;
        end = start + len_without_zeros(piece);
        if end > start {
            break;
        }
    }
    file.rewind()?;
    Ok(end)
}

fn len_without_zeros(bytes: &[u8]) -> u64 {
    bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last as u64 + 1)
}

/// Whether only zeros are left in `input`.
pub fn fills(input: impl Read) -> io::Result<bool> {
    Watcher::new(input).has_only_zeros_from(0)
}

/// A reader that remembers where the zeros at its end began, since a pipe cannot go back.
pub struct Watcher<R> {
    input: R,
    len: u64,
    zeros_start: u64,
}

impl<R: Read> Watcher<R> {
    pub fn new(input: R) -> Self {
        Self { input, len: 0, zeros_start: 0 }
    }

    /// The bytes read so far.
    pub fn total(&self) -> u64 {
        self.len
    }

    /// Reads on to the end, or to the first byte that makes the answer no.
    pub fn has_only_zeros_from(&mut self, start: u64) -> io::Result<bool> {
        let mut buffer = [0; READ_LEN];
        while self.zeros_start <= start {
            if self.read(&mut buffer)? == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<R: Read> Read for Watcher<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        if let data_len @ 1.. = len_without_zeros(&buffer[..len]) {
            self.zeros_start = self.len + data_len;
        }
        self.len += len as u64;
        Ok(len)
    }
}
