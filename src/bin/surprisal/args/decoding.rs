//! The flags that set up a decoder.

use super::codebook;
use super::encoding::Encoding;
use super::threads::Threads;
use crate::coding::Unpacker;
use crate::ui::units::parse_size;
use anyhow::Result;
use clap::ValueHint;
use std::path::PathBuf;

const DEFAULT_MAX_MEMORY: u64 = 512 << 20;

#[derive(clap::Args)]
pub struct Decoding {
    /// Refuse an input that holds more content than this, such as 10G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,

    /// Refuse an input that needs more memory than this [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,

    /// A codebook that inputs may need. Give it again for each other one
    #[arg(short = 'D', long = "codebook", value_name = "BOOK", value_hint = ValueHint::FilePath)]
    pub codebooks: Vec<PathBuf>,

    #[command(flatten)]
    threads: Threads,
}

impl Decoding {
    pub const MEMORY_REMEDY: &str =
        "allow the process more, or use -T 1; `surprisal inspect` shows what the file needs";

    /// The flags that read back what `encoding` writes.
    pub fn reverse_of(encoding: Encoding) -> Self {
        let (codebooks, threads) = (Vec::from_iter(encoding.codebook), encoding.threads);
        Self { max_output: None, max_memory: None, codebooks, threads }
    }

    pub fn unpacker(&self) -> Result<Unpacker> {
        let codebooks = self.codebooks.iter().map(|path| codebook::load(path));
        Ok(Unpacker {
            max_output: self.max_output,
            max_memory: self.max_memory.unwrap_or(DEFAULT_MAX_MEMORY),
            codebooks: codebooks.collect::<Result<_>>()?,
            threads: self.threads.count,
        })
    }
}
