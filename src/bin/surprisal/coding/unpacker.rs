//! Decodes whatever `pack` can write.

use super::transfer::{Sizes, buffered};
use super::write_behind::copy_behind;
use super::{gzip, padding, threads};
use crate::files::Output;
use anyhow::Result;
use std::io::{BufRead, Read};
use surprisal::{Codebook, Limits, bufread, frame};

pub struct Unpacker {
    pub max_output: Option<u64>,
    pub max_memory: u64,
    pub codebooks: Vec<Codebook>,
    pub threads: usize,
}

impl Unpacker {
    /// A decoder for frames, on one thread.
    pub fn decoder(&self) -> frame::Decoder {
        let limits = Limits::new().max_memory(self.max_memory);
        let limits = self.max_output.map_or(limits, |bytes| limits.max_output(bytes));
        self.codebooks.iter().fold(frame::Decoder::new(), frame::Decoder::codebook).limits(limits)
    }

    /// Decodes frames or gzip, whichever the input starts with. Without an `output` it only checks.
    pub fn unpack(&self, input: impl Read, output: Option<&mut Output>) -> Result<Sizes> {
        let mut watcher = padding::Watcher::new(input);
        let mut input = buffered(&mut watcher);
        let start = input.fill_buf()?;
        if gzip::is_at(start) {
            let content = gzip::decode(input, self.max_output.unwrap_or(u64::MAX), output)?;
            return Ok(Sizes { content, packed: watcher.total() });
        }

        let decoder = self.decoder().threads(threads::for_decoding(self.threads, start));
        let mut reader = bufread::Reader::with_machine(input, decoder);
        let copied = copy_behind(&mut reader, output);
        let content = reader.total_out();
        drop(reader);
        if let Err(error) = copied {
            match padding::suspected_start_in(&error) {
                Some(start) if watcher.has_only_zeros_from(start)? => {}
                _ => return Err(error.into()),
            }
        }
        Ok(Sizes { content, packed: watcher.total() })
    }
}
