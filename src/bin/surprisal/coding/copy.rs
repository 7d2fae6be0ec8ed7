//! Copies in large pieces.

use std::io::{self, ErrorKind, Read, Write};

/// Several blocks, so that most are coded straight between the buffers, and few enough that the
/// buffers stay in the cache.
pub const BUFFER_LEN: usize = 512 << 10;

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
