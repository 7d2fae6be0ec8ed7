//! `surprisal pack`

use crate::args::given::Given;
use crate::args::routing::{Inputs, Routing};
use crate::args::settings::Encoding;
use crate::args::verbosity::Verbosity;
use crate::files::{self, Protected, SUFFIX, Target};
use crate::ui::failure::Usage;
use anyhow::{Result, bail, ensure};
use std::path::{Path, PathBuf};
use surprisal::deflate::GzipEncoder;
use surprisal::frame;

/// Compress each FILE to FILE.sur, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal pack a.bin b.bin               # write a.bin.sur and b.bin.sur
  surprisal pack -t auto weights.bin       # for arrays of numbers
  surprisal pack -m bwt -T0 novel.txt      # slower, and far smaller on text; on every core
  surprisal pack --seekable big.bin        # with an index for unpack --range
  surprisal pack -c a.bin b.bin > ab.sur   # unpacks to a.bin followed by b.bin
  surprisal pack --format gzip a.bin       # write a.bin.gz, which gzip -d reads
  tar cf - logs | surprisal pack -o logs.tar.sur")]
pub struct Args {
    #[command(flatten)]
    encoding: Given<Encoding>,
    /// The kind of file to write. With gzip it is FILE.gz, in Huffman-only DEFLATE: very fast, but
    /// weaker than gzip itself
    #[arg(long, value_enum, default_value_t = Format::Sur)]
    format: Format,
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Sur,
    Gzip,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { encoding, format, routing, inputs, verbosity } = args;
    let suffix = match (format, &encoding.first) {
        (Format::Sur, _) => SUFFIX,
        (Format::Gzip, None) => "gz",
        (Format::Gzip, Some(flag)) => {
            bail!(Usage(format!("--{flag} does not apply to --format gzip: leave it out")))
        }
    };
    routing.check(inputs)?;
    let protected = Protected::new(inputs.files.iter().chain(&encoding.flags.codebook));
    let options = encoding.flags.options()?;
    inputs.for_each(&verbosity.quiet, |input| {
        let name = |path: &Path| packed_name(path, suffix, routing.force).map(Target::Derived);
        let mut output = routing.open(input, &protected, name)?;
        output.expect_packed()?;
        let sizes = match format {
            Format::Sur => files::encode(&mut *input, frame::Encoder::new(&options), &mut output),
            Format::Gzip => files::encode(&mut *input, GzipEncoder::new(), &mut output),
        }?;
        verbosity.deliver(input, output, sizes)
    })
}

fn packed_name(path: &Path, suffix: &str, force: bool) -> Result<PathBuf> {
    ensure!(
        force || path.extension() != Some(suffix.as_ref()),
        "its name ends in .{suffix} already: use -f to pack it again"
    );
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    Ok(name.into())
}
