//! `surprisal unpack`

mod range;
mod recover;

use crate::args::{Decoding, Inputs, Routing, Verbosity};
use crate::files::{self, SUFFIX, Target};
use crate::ui::failure;
use crate::ui::units::plural;
use anyhow::{Context, Result};
use range::Range;
use std::path::Path;

/// Decompress each FILE.sur or FILE.gz to FILE, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal unpack a.bin.sur                    # write a.bin
  surprisal unpack -c logs.tar.sur | tar xf -
  surprisal unpack -r --rm backups              # replace each packed file in a folder
  surprisal unpack --max-output 1G --max-memory 64M upload.sur
  surprisal unpack --range 1M:4K big.bin.sur > part
  surprisal unpack --recover damaged.sur -o saved")]
pub struct Args {
    /// Only this part of the content, to standard output unless -o is given. Leave out LENGTH
    /// for all the rest
    #[arg(long, value_name = "START:LENGTH", conflicts_with = "remove")]
    range: Option<Range>,
    /// Save all that is intact in a damaged or cut file, and report the ranges that are lost
    #[arg(long, conflicts_with_all = ["range", "remove"])]
    recover: bool,
    /// Write long runs of zeros out in full, and not as holes in a sparse file
    #[arg(long)]
    no_sparse: bool,
    /// Changes nothing here, but tar adds it.
    #[arg(short, long, hide = true)]
    pub decompress: bool,
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
}

impl Args {
    /// What `pack -d` stands for.
    pub fn plain(
        routing: Routing,
        decoding: Decoding,
        inputs: Inputs,
        verbosity: Verbosity,
    ) -> Self {
        let (range, recover, no_sparse, decompress) = (None, false, false, true);
        Self { range, recover, no_sparse, decompress, routing, decoding, inputs, verbosity }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let Args { range, recover, no_sparse, routing, decoding, inputs, verbosity, .. } = args;
    failure::set_memory_remedy(Decoding::MEMORY_REMEDY);
    let batch = inputs.find_packed(verbosity);
    let mut router = routing.router(&batch, &decoding.codebooks, verbosity)?;
    let unpacker = decoding.unpacker()?;
    batch.for_each(verbosity.is_quiet(), |input| {
        if range.is_some() || *recover {
            input.expect_seekable()?;
        }
        // A part must not pass for the whole under its name.
        let default_target = |path: &Path| match range {
            Some(_) => Ok(Target::Stdout),
            None => target(path),
        };
        let mut output = router.open(input, default_target)?;
        if !no_sparse {
            output.make_sparse();
        }
        if *recover {
            let (saved, output) = recover::recover(input, unpacker.decoder(), output)?;
            router.deliver(input, output, format_args!("intact, {}", plural(saved, "byte")))
        } else if let Some(range) = range {
            let len = range.extract(input, &unpacker, &mut output)?;
            router.deliver(input, output, plural(len, "byte"))
        } else {
            let sizes = unpacker.unpack(&mut *input, Some(&mut output))?;
            router.deliver(input, output, sizes)
        }
    })
}

fn target(path: &Path) -> Result<Target> {
    files::unpacked_name(path).map(Target::Derived).with_context(|| {
        format!("its name does not end in .{SUFFIX} or .gz: name the output with -o, or use -c")
    })
}
