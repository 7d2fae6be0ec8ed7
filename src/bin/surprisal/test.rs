//! `surprisal test`

use crate::files::{self, Inputs};
use crate::settings::Decoding;
use anyhow::Result;
use std::io;

/// Decode packed files and verify their checksums, writing nothing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal test backups/*.sur           name each damaged file, and exit with 1 if there is one
  surprisal test -v a.sur                also name the good ones")]
pub struct Args {
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(Args { decoding, inputs }: &Args) -> Result<()> {
    let codebooks = decoding.load_codebooks()?;
    inputs.for_each(|input| {
        input.expect_packed()?;
        let sizes = files::decode(&mut *input, decoding.decoder(&codebooks), io::sink())?;
        inputs.summarize(input, true, format_args!("intact, {sizes}"));
        Ok(())
    })
}
