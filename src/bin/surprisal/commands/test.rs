//! `surprisal test`

use crate::args::routing::Inputs;
use crate::args::settings::Decoding;
use crate::args::verbosity::Verbosity;
use crate::files;
use anyhow::Result;
use std::io;

/// Decode packed files and verify their checksums, writing nothing
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal test backups/*.sur   # name each damaged file, and exit with 1 if there is one
  surprisal test -v a.bin.sur    # also name the good ones")]
pub struct Args {
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(Args { decoding, inputs, verbosity }: &Args) -> Result<()> {
    let codebooks = decoding.load_codebooks()?;
    inputs.for_each(&verbosity.quiet, |input| {
        let sizes = files::decode(&mut *input, decoding.decoder(&codebooks), io::sink())?;
        input.progress.clear();
        verbosity.summarize(true, &input.name(), format_args!("intact, {sizes}"));
        Ok(())
    })
}
