//! `surprisal bench`

use crate::args::{Inputs, Level, Quiet, Tuning, method_parser};
use crate::files::{Output, Protected};
use crate::measure::recipe::Recipe;
use crate::measure::sample::Sample;
use crate::ui::failure;
use crate::ui::units::{count, parse_size, plural, share};
use anyhow::{Result, ensure};
use std::io::Write;
use std::time::{Duration, Instant};
use surprisal::{Method, Options};

/// Work that is done sooner is repeated, and its fastest run counts.
const LEAST_TIME: Duration = Duration::from_millis(100);

/// Measure each method's size and speed on your own files
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal bench weights.bin
  surprisal bench -m huffman,rans,bwt -p fixed:1M a.bin b.bin

Without -t, the main methods get a second row if `-t auto` helps.
Speeds are in millions of content bytes a second, from memory to memory, checksums included.")]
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

        row(&mut out, ["method", "bytes", "size", "pack MB/s", "unpack MB/s"].map(Into::into))?;
        for recipe in Recipe::worth_trying(methods, args.tuning.transform, &sample.bytes) {
            let options = args.tuning.options(recipe.method).transform(recipe.transform);
            let options = args.level.apply(options);
            let (packed, speeds) = measure(&sample.bytes, &options)?;
            let [pack, unpack] = speeds.map(|speed| match speed {
                ..100.0 => format!("{speed:.1}"),
                _ => count(speed.round() as u64),
            });
            let size = share(packed, sample.bytes.len() as u64);
            row(&mut out, [recipe.to_string(), count(packed), size, pack, unpack])?;
        }
        Ok(())
    });
    out.commit()?;
    measured
}

fn row(out: &mut Output, [method, bytes, size, pack, unpack]: [String; 5]) -> Result<()> {
    let row = format!("{method:<26} {bytes:>13} {size:>7} {pack:>10} {unpack:>12}\n");
    Ok(out.write_all(row.as_bytes())?)
}

/// The packed length, and the megabytes a second of packing and of unpacking.
fn measure(content: &[u8], options: &Options) -> Result<(u64, [f64; 2])> {
    // Filled, so that no run pays for touching the pages first.
    let mut wire = vec![1; surprisal::compress_bound(content.len())];
    let mut back = vec![1; content.len()];
    let (wire_len, packing) = fastest(|| surprisal::compress_into(content, &mut wire, options))?;
    let (len, unpacking) = fastest(|| surprisal::decompress_into(&wire[..wire_len], &mut back))?;
    ensure!(back[..len] == *content, "{options:?} did not give the content back: report this bug");
    let speed = |time: Duration| content.len() as f64 / 1e6 / time.as_secs_f64().max(1e-9);
    Ok((wire_len as u64, [packing, unpacking].map(speed)))
}

fn fastest<T, E>(mut work: impl FnMut() -> Result<T, E>) -> Result<(T, Duration), E> {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = work()?;
        best = best.min(start.elapsed());
        if begun.elapsed() >= LEAST_TIME {
            return Ok((result, best));
        }
    }
}
