//! `surprisal unpack`

mod range;
mod recover;

use crate::args::routing::{Inputs, Routing};
use crate::args::settings::Decoding;
use crate::args::verbosity::Verbosity;
use crate::files::{self, Protected, SUFFIX, Target};
use crate::ui::units::plural;
use anyhow::{Result, ensure};
use range::Range;
use std::path::{Path, PathBuf};

/// Decompress each FILE.sur to FILE, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal unpack a.bin.sur                    # write a.bin
  surprisal unpack -c logs.tar.sur | tar xf -
  surprisal unpack --max-output 1G --max-memory 64M upload.sur
  surprisal unpack --range 1M:4K big.bin.sur > part
  surprisal unpack --recover damaged.sur -o saved")]
pub struct Args {
    /// Only this part of the content, to standard output unless -o is given. Leave out LENGTH
    /// for all the rest
    #[arg(long, value_name = "START:LENGTH")]
    range: Option<Range>,
    /// Save all that is intact in a damaged or cut file, and report the ranges that are lost
    #[arg(long, conflicts_with = "range")]
    recover: bool,
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { range, recover, routing, decoding, inputs, verbosity } = args;
    routing.check(inputs)?;
    let protected = Protected::new(inputs.files.iter().chain(&decoding.codebooks));
    let codebooks = decoding.load_codebooks()?;
    inputs.for_each(&verbosity.quiet, |input| {
        if range.is_some() || *recover {
            input.expect_seekable()?;
        }
        // A part must not pass for the whole under its name.
        let default_target = |path: &Path| match range {
            Some(_) => Ok(Target::Stdout),
            None => unpacked_name(path).map(Target::Derived),
        };
        let mut output = routing.open(input, &protected, default_target)?;
        let decoder = decoding.decoder(&codebooks);
        if *recover {
            let (saved, output) = recover::recover(input, decoder, output)?;
            verbosity.deliver(input, output, format_args!("intact, {}", plural(saved, "byte")))
        } else if let Some(range) = range {
            let len = range.extract(input, decoder, &mut output)?;
            verbosity.deliver(input, output, plural(len, "byte"))
        } else {
            let sizes = files::decode(&mut *input, decoder, &mut output)?;
            verbosity.deliver(input, output, sizes)
        }
    })
}

fn unpacked_name(path: &Path) -> Result<PathBuf> {
    ensure!(path.extension() != Some("gz".as_ref()), "its name ends in .gz: use `gzip -d`");
    ensure!(
        path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case(SUFFIX)),
        "its name does not end in .{SUFFIX}: name the output with -o, or use -c"
    );
    Ok(path.with_extension(""))
}
