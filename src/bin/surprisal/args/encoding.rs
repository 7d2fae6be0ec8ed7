//! The flags that set up an encoder of frames.

use super::codebook;
use super::level::Level;
use super::method::method_parser;
use super::threads::Threads;
use super::tuning::Tuning;
use crate::coding;
use crate::ui::failure::Usage;
use anyhow::{Result, ensure};
use clap::ValueHint;
use std::path::PathBuf;
use surprisal::{Method, Options};

#[derive(clap::Args)]
pub struct Encoding {
    /// How to code the bytes [default: auto; huffman with -t or -p; the codebook's with -D]
    #[arg(short, long, value_parser = method_parser(), ignore_case = true)]
    method: Option<Method>,

    /// Start from a codebook that `surprisal train` made. Unpacking needs it too
    #[arg(short = 'D', long, value_name = "BOOK", value_hint = ValueHint::FilePath)]
    pub codebook: Option<PathBuf>,

    #[command(flatten)]
    tuning: Tuning,

    /// End with an index, so that `unpack --range` goes straight to its place
    #[arg(long)]
    seekable: bool,

    #[command(flatten)]
    pub threads: Threads,
}

impl Encoding {
    pub fn options(&self, level: Level) -> Result<Options> {
        level.check()?;
        let options = level.apply(self.method_options()?).seekable(self.seekable);
        let threads = coding::threads::for_encoding(self.threads.count, &options);
        Ok(options.threads(threads))
    }

    /// `-t` and `-p` without a method have always tuned `huffman`, and scripts rely on that.
    pub fn implies_huffman(&self) -> bool {
        let is_tuned = self.tuning.transform.is_some() || self.tuning.partition.is_some();
        is_tuned && self.method.is_none() && self.codebook.is_none()
    }

    fn method_options(&self) -> Result<Options> {
        let Some(path) = &self.codebook else {
            let implied = if self.implies_huffman() { Method::Huffman } else { Method::Auto };
            let method = self.method.unwrap_or(implied);
            self.tuning.check(&[method])?;
            return Ok(self.tuning.options(method));
        };
        let codebook = codebook::load(path)?;
        let (trained, method) = (codebook.method(), self.method.unwrap_or(codebook.method()));
        ensure!(
            trained == method,
            Usage(format!("the codebook is for {trained}, not {method}: leave out -m"))
        );
        self.tuning.check(&[method])?;
        Ok(self.tuning.options(&codebook))
    }
}
