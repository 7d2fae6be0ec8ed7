//! `surprisal inspect`

mod json;
mod table;

use crate::args::routing::Inputs;
use crate::args::verbosity::Quiet;
use crate::files::{BUFFER_LEN, Input, Output, Protected, Target};
use anyhow::Result;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use surprisal::frame::{Inspector, Record};

/// List the frames and blocks of packed files, without decoding them
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal inspect a.bin.sur
  surprisal inspect --json backups/*.sur > listing.jsonl")]
pub struct Args {
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    quiet: Quiet,
}

/// Prints records as they come, so that memory does not grow with the number of blocks.
trait Listing {
    fn record(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()>;
    /// Ends the listing, also when an error has cut it short.
    fn close(&mut self, error: Option<&anyhow::Error>, out: &mut dyn Write) -> io::Result<()>;
}

pub fn run(Args { json, inputs, quiet }: &Args) -> Result<()> {
    let output = Output::create(&Target::Stdout, false, &Protected::new(&inputs.files), None)?;
    let mut out = BufWriter::new(output);
    inputs.for_each_path(|path| {
        let mut listing: Box<dyn Listing> = match json {
            true => Box::new(json::Document::open(path, &mut out)?),
            false => Box::new(table::Table::new(Input::name_of(path))),
        };
        let listed = Input::open(path).and_then(|mut input| {
            quiet.apply(&mut input.progress);
            if out.get_ref().is_terminal() {
                input.progress.silence();
            }
            list(&mut input, &mut *listing, &mut out)
        });
        listing.close(listed.as_ref().err(), &mut out)?;
        out.flush()?;
        listed
    })
}

fn list(input: &mut Input, listing: &mut dyn Listing, out: &mut dyn Write) -> Result<()> {
    let mut input = BufReader::with_capacity(BUFFER_LEN, input);
    let mut inspector = Inspector::new();
    loop {
        let mut bytes = input.fill_buf()?;
        let len = bytes.len();
        while let Some(record) = inspector.next_record(&mut bytes)? {
            listing.record(&record, out)?;
        }
        if len == 0 {
            return Ok(inspector.finish()?);
        }
        input.consume(len);
    }
}
