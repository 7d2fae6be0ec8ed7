//! `surprisal bench`

use crate::args::{Inputs, Level, Quiet, Tuning, method_parser};
use crate::files::{Output, Protected};
use crate::measure::choice::Choices;
use crate::measure::recipe::Recipe;
use crate::measure::sample::Sample;
use crate::measure::speed::{RoundTrip, round_trip};
use crate::ui::failure;
use crate::ui::units::{count, parse_size, plural, share, speed};
use anyhow::{Result, ensure};
use std::io::Write;
use std::time::Duration;
use surprisal::Method;

/// How long each method is timed each way.
const LEAST_TIME: Duration = Duration::from_millis(100);

/// Measure each method's size and speed on your own files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal bench weights.bin
  surprisal bench -m huffman,rans,bwt -p fixed:1M a.bin b.bin

Without a level, auto is also measured at -1 and -9.
Without -t, the main methods get a second row if `-t auto` helps.
Speeds are in millions of content bytes a second, from memory to memory, checksums included.")]
#[command(mut_arg("level", Level::help("3")))]
pub struct Args {
    /// Only these methods, with commas between them
    #[arg(short, long = "method", value_name = "METHOD", value_delimiter = ',')]
    #[arg(value_parser = method_parser(), ignore_case = true)]
    methods: Vec<Method>,

    #[command(flatten)]
    level: Level,
    #[command(flatten)]
    tuning: Tuning,

    /// Of a longer file, use pieces from all over it, up to about this size
    #[arg(long, value_name = "SIZE", value_parser = parse_size, default_value = "8M")]
    sample: u64,

    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    quiet: Quiet,
}

pub fn run(args: &Args) -> Result<()> {
    failure::set_memory_remedy("allow the process more, or give a smaller --sample");
    let batch = args.inputs.find(|_| true);
    let mut out = Output::stdout(&Protected::new(&batch.paths))?;
    let methods = if args.methods.is_empty() { Method::ALL } else { &args.methods };
    args.tuning.check(methods)?;
    args.level.check()?;
    let mut gap = "";
    let measured = batch.for_each(args.quiet.is_on, |input| {
        let sample = Sample::skim(input, args.sample)?;
        input.progress.clear();
        ensure!(sample.input_len > 0, "it is empty: give a file with content to measure");
        let measured = sample.label().map(|label| format!(", measured on {label}"));
        let len = plural(sample.input_len, "byte");
        writeln!(out, "{gap}{}: {len}{}", input.name(), measured.unwrap_or_default())?;
        gap = "\n";

        row(&mut out, ["method", "bytes", "size", "pack MB/s", "unpack MB/s"].map(Into::into), "")?;
        let (level, transform) = (args.level.0, args.tuning.transform);
        for recipe in Recipe::worth_trying(methods, level, transform, &sample.bytes) {
            let options = recipe.apply(args.level.apply(args.tuning.options(recipe.method)));
            let RoundTrip { wire, speeds } = round_trip(&sample.bytes, &options, LEAST_TIME)?;
            let (packed, [pack, unpack]) = (wire.len() as u64, speeds.map(speed));
            let size = share(packed, sample.bytes.len() as u64);
            let note = match recipe.method == Method::Auto {
                true => format!("  chose {}", Choices::of(&wire)?),
                false => String::new(),
            };
            row(&mut out, [recipe.to_string(), count(packed), size, pack, unpack], &note)?;
        }
        Ok(())
    });
    out.commit()?;
    measured
}

fn row(out: &mut Output, cells: [String; 5], note: &str) -> Result<()> {
    let [method, bytes, size, pack, unpack] = cells;
    let row = format!("{method:<26} {bytes:>13} {size:>7} {pack:>10} {unpack:>12}{note}\n");
    Ok(out.write_all(row.as_bytes())?)
}
