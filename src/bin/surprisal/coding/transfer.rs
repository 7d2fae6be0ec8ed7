//! Moves an input through a machine to an output.

use crate::ui::units;
use std::fmt;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use surprisal::{Machine, bufread};

/// Several blocks, so that most are coded straight between the buffers, and few enough that the
/// buffers stay in the cache.
pub const BUFFER_LEN: usize = 512 << 10;

/// The bytes on either side of a coder.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub content: u64,
    pub packed: u64,
}

impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (content, packed) = (units::count(self.content), units::count(self.packed));
        write!(f, "{content} bytes of content, {packed} packed")?;
        match self.content {
            0 => Ok(()),
            _ => {
                let ratio = self.content as f64 / self.packed as f64;
                write!(f, " ({}, ratio {ratio:.2})", units::share(self.packed, self.content))
            }
        }
    }
}

pub fn encode(input: impl Read, encoder: impl Machine, output: impl Write) -> io::Result<Sizes> {
    let mut packed = bufread::Reader::with_machine(buffered(input), encoder);
    copy(&mut packed, output)?;
    Ok(Sizes { content: packed.total_in(), packed: packed.total_out() })
}

pub fn buffered(input: impl Read) -> impl BufRead {
    BufReader::with_capacity(BUFFER_LEN, input)
}

/// Like `io::copy`, whose 8 KiB at a time would make a coder stage every block.
pub fn copy(mut input: impl Read, mut output: impl Write) -> io::Result<u64> {
    let mut buffer = vec![0; BUFFER_LEN];
    let mut total = 0;
    loop {
        let len = read_some(&mut input, &mut buffer)?;
        if len == 0 {
            return Ok(total);
        }
        output.write_all(&buffer[..len])?;
        total += len as u64;
    }
}

/// One `read`, tried again if a signal interrupts it.
pub fn read_some(mut input: impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
