//! `surprisal unpack`

use crate::files::{self, Inputs, Protected, Routing, SUFFIX};
use crate::settings::Decoding;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};

/// Decompress each FILE.sur to FILE, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal unpack a.bin.sur             write a.bin
  surprisal unpack -c logs.tar.sur | tar x
  surprisal unpack --max-output 1G --max-memory 64M upload.sur")]
pub struct Args {
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { routing, decoding, inputs } = args;
    routing.check(inputs)?;
    let protected = Protected::new(inputs.files.iter().chain(&decoding.codebooks));
    let codebooks = decoding.load_codebooks()?;
    inputs.for_each(|input| {
        input.expect_packed()?;
        let mut output = routing.open(input, &protected, unpacked_name)?;
        let sizes = files::decode(&mut *input, decoding.decoder(&codebooks), &mut output)?;
        inputs.deliver(input, output, sizes)
    })
}

fn unpacked_name(path: &Path) -> Result<PathBuf> {
    ensure!(
        path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case(SUFFIX)),
        "its name does not end in .{SUFFIX}: name the output with -o, or use -c"
    );
    Ok(path.with_extension(""))
}
