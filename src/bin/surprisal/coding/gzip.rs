//! Reads gzip, since `pack --format gzip` writes it. The decoder is flate2's.

use super::padding;
use super::write_behind::copy_behind;
use crate::files::Output;
use anyhow::{Result, ensure};
use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, ErrorKind, Read};

const REMEDY: &str = "get another copy";

/// Whether a stream that begins with `start` is gzip. A pipe may have given only one byte so far.
pub fn is_at(start: &[u8]) -> bool {
    matches!(start, [0x1f] | [0x1f, 0x8b, ..])
}

/// Decodes every member of the stream, and gives the content's length.
pub fn decode(
    mut input: impl BufRead,
    max_output: u64,
    mut output: Option<&mut Output>,
) -> Result<u64> {
    let mut len = 0;
    while is_at(input.fill_buf()?) {
        let mut member = Member(GzDecoder::new(&mut input));
        len += copy_behind(member.by_ref().take(max_output - len), output.as_deref_mut())?;
        ensure!(
            member.read(&mut [0])? == 0,
            "the content is over the limit of {max_output} bytes: raise it with --max-output"
        );
    }
    ensure!(padding::fills(input)?, "other data follows the gzip data: cut it off, or {REMEDY}");
    Ok(len)
}

/// Puts flate2's errors into the command's words. Those of the input itself pass unchanged.
struct Member<R>(GzDecoder<R>);

impl<R: BufRead> Read for Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            _ if error.raw_os_error().is_some() => error,
            ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the gzip data is cut short: {REMEDY}"))
            }
            _ => io::Error::other(format!("the gzip data is damaged ({error}): {REMEDY}")),
        })
    }
}
