//! `surprisal unpack --range`

use crate::coding::{self, Unpacker, padding};
use crate::files::{Input, Output};
use crate::ui::units::{parse_size, plural};
use anyhow::{Result, ensure};
use std::io::{Read, Seek, SeekFrom};
use std::str::FromStr;
use surprisal::seek;

/// A part of the content, which may reach past its end.
#[derive(Clone, Copy)]
pub struct Range {
    start: u64,
    len: u64,
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (start, len) = text.split_once(':').ok_or("a range is START:LENGTH, as in 1G:4K")?;
        let len = if len.is_empty() { u64::MAX } else { parse_size(len)? };
        Ok(Self { start: parse_size(start)?, len })
    }
}

impl Range {
    /// Gives the number of bytes written.
    pub fn extract(
        self,
        input: &mut Input,
        unpacker: &Unpacker,
        output: &mut Output,
    ) -> Result<u64> {
        let error = match seek::Decoder::with_machine(&mut *input, unpacker.decoder()) {
            Ok(content) => return self.copy(content, output),
            Err(error) => error,
        };
        match padding::suspected_start_in(&error) {
            Some(end) if padding::start_of_final_zeros(&mut *input)? <= end => {
                self.copy(seek::Decoder::with_machine(input.take(end), unpacker.decoder())?, output)
            }
            _ => Err(error.into()),
        }
    }

    fn copy(
        self,
        mut content: seek::Decoder<impl Read + Seek>,
        output: &mut Output,
    ) -> Result<u64> {
        let (start, content_len) = (self.start, content.content_len());
        ensure!(
            start <= content_len,
            "it holds {}, and the range starts at {start}: start it earlier",
            plural(content_len, "byte")
        );
        content.seek(SeekFrom::Start(start))?;
        Ok(coding::copy(content.take(self.len), output)?)
    }
}
