//! `surprisal pack`

use crate::files::{self, Inputs, Protected, Routing, SUFFIX};
use crate::settings::Encoding;
use anyhow::{Result, ensure};
use std::path::{Path, PathBuf};
use surprisal::frame;

/// Compress each FILE to FILE.sur, or standard input to standard output
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal pack a.bin b.bin             write a.bin.sur and b.bin.sur
  surprisal pack -m bwt novel.txt        slower, and far smaller on text
  surprisal pack -c a b > both.sur       unpacks to a followed by b
  producer | surprisal pack -o out.sur")]
pub struct Args {
    #[command(flatten)]
    encoding: Encoding,
    #[command(flatten)]
    routing: Routing,
    #[command(flatten)]
    inputs: Inputs,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { encoding, routing, inputs } = args;
    routing.check(inputs)?;
    let protected = Protected::new(&inputs.files);
    let options = encoding.options();
    inputs.for_each(|input| {
        let name = |path: &Path| packed_name(path, SUFFIX, routing.force);
        let mut output = routing.open(input, &protected, name)?;
        output.expect_packed()?;
        let sizes = files::encode(&mut *input, frame::Encoder::new(&options), &mut output)?;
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
