//! `surprisal pack`

use crate::failure::Usage;
use crate::files::{self, Inputs, Protected, Routing, SUFFIX, Target};
use crate::given::Given;
use crate::settings::Encoding;
use anyhow::{Result, bail, ensure};
use std::path::{Path, PathBuf};
use surprisal::deflate::GzipEncoder;
use surprisal::frame;

/// Compress each FILE to FILE.sur, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal pack a.bin b.bin             write a.bin.sur and b.bin.sur
  surprisal pack -m bwt novel.txt        slower, and far smaller on text
  surprisal pack -t auto weights.bin     for arrays of numbers
  surprisal pack -T0 --seekable big.bin  on every core, with an index for unpack --range
  surprisal pack -c a b > both.sur       unpacks to a followed by b
  surprisal pack --format gzip a.bin     write a.bin.gz, which gzip -d reads
  producer | surprisal pack -o out.sur")]
pub struct Args {
    #[command(flatten)]
    encoding: Given<Encoding>,
    /// The kind of file to write
    #[arg(long, value_enum, default_value_t = Format::Sur)]
    format: Format,
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Our own, which `surprisal unpack` reads
    Sur,
    /// FILE.gz, in Huffman-only DEFLATE: very fast, but weaker than gzip itself
    Gzip,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { encoding, format, routing, inputs } = args;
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
    inputs.for_each(|input| {
        let name = |path: &Path| packed_name(path, suffix, routing.force).map(Target::Derived);
        let mut output = routing.open(input, &protected, name)?;
        output.expect_packed()?;
        let sizes = match format {
            Format::Sur => files::encode(&mut *input, frame::Encoder::new(&options), &mut output),
            Format::Gzip => files::encode(&mut *input, GzipEncoder::new(), &mut output),
        }?;
        inputs.deliver(input, output, sizes)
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
