//! `surprisal test`

use crate::args::{Decoding, Inputs, Verbosity};
use crate::ui::failure;
use anyhow::Result;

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
    failure::set_memory_remedy(Decoding::MEMORY_REMEDY);
    let unpacker = decoding.unpacker()?;
    inputs.find_packed(verbosity).for_each(verbosity.is_quiet(), |input| {
        let sizes = unpacker.unpack(&mut *input, None)?;
        input.progress.clear();
        verbosity.summarize(true, &input.name(), format_args!("intact, {sizes}"));
        Ok(())
    })
}
