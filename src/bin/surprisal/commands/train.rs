//! `surprisal train`

use crate::args::{Inputs, Verbosity, method_parser};
use crate::files::{Output, Protected, Target};
use crate::ui::failure::{self, Usage};
use crate::ui::units::plural;
use anyhow::{Result, ensure};
use clap::ValueHint;
use std::io::Read;
use std::path::PathBuf;
use surprisal::{Codebook, Method};

/// Samples are held in memory, and no codebook gains from anywhere near this much.
const MAX_SAMPLE_BYTES: u64 = 256 << 20;

/// Make a codebook from samples, so that small files like them pack far better
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal train -o events.book samples/*.json      # each file is a sample
  surprisal train --lines -o log.book server.log     # each line is a sample
  surprisal train -m lz -o fast.book samples/*.json  # larger files than with mix, but far faster
  surprisal pack -D events.book new.json
  surprisal unpack -D events.book -c new.json.sur

A codebook for mix, lz or auto contains pieces of the samples, so guard it as you would them.")]
pub struct Args {
    /// The method that the codebook is for: mix for the fewest bytes, lz or auto for speed, or
    /// arithmetic, huffman, rans, rans-o1 or one of the static textbook codes
    #[arg(hide_possible_values = true)]
    #[arg(short, long, default_value_t = Method::Mix, value_parser = method_parser(), ignore_case = true)]
    method: Method,

    /// Take each line as a sample, not each file
    #[arg(long)]
    lines: bool,

    /// Write the codebook to OUT; `-` is standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// Overwrite an output that exists already
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(Args { method, lines, output, force, inputs, verbosity }: &Args) -> Result<()> {
    failure::set_memory_remedy("allow the process more, or give fewer samples");
    // A trial on one byte refuses an unfit method before anything is read.
    Codebook::train(*method, [[0]]).map_err(|error| Usage(error.to_string()))?;
    let target = Target::chosen(Some(output));
    let batch = inputs.find(|_| true);
    let output = Output::create(&target, *force, &Protected::new(&batch.paths), None)?;
    output.expect_packed()?;

    let (mut files, mut room) = (Vec::new(), MAX_SAMPLE_BYTES);
    batch.for_each(verbosity.is_quiet(), |input| {
        let mut file = Vec::new();
        let len = input.take(room + 1).read_to_end(&mut file)? as u64;
        ensure!(len <= room, "the samples come to over 256 MiB: give fewer");
        room -= len;
        files.push(file);
        Ok(())
    })?;
    let ends_sample = |byte: &u8| *lines && *byte == b'\n';
    let samples = files.iter().flat_map(|file| file.split_inclusive(ends_sample));
    let codebook = Codebook::train(*method, samples.clone())?;

    let name = output.name().to_owned();
    output.commit_with(codebook.as_bytes())?;
    let (id, samples) = (codebook.id(), plural(samples.count() as u64, "sample"));
    verbosity.summarize(
        true,
        &name,
        format_args!("codebook {id:08x} for {method}, from {samples}"),
    );
    Ok(())
}
