//! `surprisal pack`

use super::unpack;
use crate::args::{Decoding, Encoding, Given, Inputs, Level, Routing, Verbosity};
use crate::coding::{self, Sizes};
use crate::files::{self, GZIP_SUFFIX, Input, IsAFolder, Output, SUFFIX, Target};
use crate::ui::failure::{self, Usage};
use anyhow::{Result, anyhow, bail, ensure};
use std::io;
use std::path::Path;
use surprisal::deflate::GzipEncoder;
use surprisal::{Options, frame};

/// Compress each FILE to FILE.sur, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal pack a.bin b.bin               # write a.bin.sur and b.bin.sur
  surprisal pack -9 -T0 server.log         # slower, and far smaller on logs and text; on every core
  surprisal pack --type f32 weights.bin    # an array of numbers whose type you know
  surprisal pack --seekable big.bin        # with an index for unpack --range
  surprisal pack -c a.bin b.bin > ab.sur   # unpacks to a.bin followed by b.bin
  surprisal pack --format gzip a.bin       # write a.bin.gz, which gzip -d reads
  tar -I 'surprisal pack -9' -cf logs.tar.sur logs
  surprisal pack -r --rm logs              # replace each file in a folder by its packed form

Release 0.1.0 cannot read auto, lz or numbers. To write for it, give -m huffman.")]
#[command(mut_arg("level", Level::help("3, or 6 for gzip")))]
pub struct Args {
    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    encoding: Given<Encoding>,
    /// The kind of file to write: FILE.sur, or FILE.gz for programs that know only gzip
    #[arg(long, value_enum, default_value_t = Format::Sur, ignore_case = true)]
    format: Format,
    /// Unpack instead, as tar asks of its compressor
    #[arg(short, long)]
    decompress: bool,
    /// Changes nothing, since no name or time is stored. Scripts give it to gzip.
    #[arg(short, long = "no-name", hide = true)]
    no_name: bool,
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Sur,
    Gzip,
}

pub fn run(args: Args) -> Result<()> {
    let Args { level, encoding, format, decompress, routing, inputs, verbosity, .. } = args;
    if decompress {
        let decoding = Decoding::reverse_of(encoding.flags);
        return unpack::run(&unpack::Args::plain(routing, decoding, inputs, verbosity));
    }
    failure::set_memory_remedy(
        "allow the process more, or need less with -T 1, a lower level, --model-memory, or for \
         bwt -p fixed:1M",
    );
    let packer = Packer::new(format, &encoding, level)?;
    if level.0.is_some() && encoding.flags.implies_huffman() {
        verbosity
            .note("-t and -p choose huffman, which has no levels: add -m auto to use the level");
    }
    let suffix = packer.suffix();
    let batch = inputs.find(|path| !files::has_suffix(path, suffix));
    let mut router = routing.router(&batch, encoding.flags.codebook.as_slice(), &verbosity)?;
    batch.for_each_path(|path| {
        let mut input = Input::open(path, verbosity.is_quiet()).map_err(advise_on_folders)?;
        let mut output = router.open(&mut input, |path| target(path, suffix, routing.force))?;
        output.expect_packed()?;
        let sizes = packer.pack(&mut input, &mut output)?;
        router.deliver(&mut input, output, sizes)
    })
}

enum Packer {
    Frames(Options),
    Gzip { level: u32 },
}

impl Packer {
    fn new(format: Format, encoding: &Given<Encoding>, level: Level) -> Result<Self> {
        match (format, &encoding.first) {
            (Format::Sur, _) => Ok(Self::Frames(encoding.flags.options(level)?)),
            (Format::Gzip, None) => Ok(Self::Gzip { level: level.for_deflate() }),
            (Format::Gzip, Some(flag)) => {
                bail!(Usage(format!("--{flag} does not apply to --format gzip: leave it out")))
            }
        }
    }

    fn suffix(&self) -> &'static str {
        match self {
            Self::Frames(_) => SUFFIX,
            Self::Gzip { .. } => GZIP_SUFFIX,
        }
    }

    fn pack(&self, input: &mut Input, output: &mut Output) -> io::Result<Sizes> {
        match self {
            Self::Frames(options) => coding::encode(input, frame::Encoder::new(options), output),
            Self::Gzip { level } => coding::encode(input, GzipEncoder::with_level(*level), output),
        }
    }
}

fn target(path: &Path, suffix: &str, force: bool) -> Result<Target> {
    ensure!(
        force || path.extension() != Some(suffix.as_ref()),
        "its name ends in .{suffix} already: use -f to pack it again"
    );
    Ok(Target::Derived(files::packed_name(path, suffix)))
}

fn advise_on_folders(error: anyhow::Error) -> anyhow::Error {
    if !error.is::<IsAFolder>() {
        return error;
    }
    anyhow!(
        "it is a folder: use -r to pack each file in it, or make one archive with \
         `tar -I surprisal -cf` or `surprisal zip`"
    )
}
