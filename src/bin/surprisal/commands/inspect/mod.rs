//! `surprisal inspect`

mod json;
mod listing;
mod table;

use crate::args::{Inputs, Quiet};
use crate::coding::{self, padding};
use crate::files::{self, Input, Output, Protected, SUFFIX};
use anyhow::Result;
use listing::Listing;
use std::io::{BufRead, BufWriter, Write};
use surprisal::frame::Inspector;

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

pub fn run(Args { json, inputs, quiet }: &Args) -> Result<()> {
    let batch = inputs.find(|path| files::has_suffix(path, SUFFIX));
    let mut out = BufWriter::new(Output::stdout(&Protected::new(&batch.paths))?);
    // A progress bar would be mixed into the listing.
    let is_quiet = quiet.is_on || out.get_ref().is_terminal();
    let outcome = batch.for_each_path(|path| {
        let mut listing: Box<dyn Listing> = match json {
            true => Box::new(json::Document::open(path, &mut out)?),
            false => Box::new(table::Table::new(Input::name_of(path))),
        };
        let listed =
            Input::open(path, is_quiet).and_then(|input| list(input, &mut *listing, &mut out));
        listing.close(listed.as_ref().err(), &mut out)?;
        out.flush()?;
        listed
    });
    // Each listing has been flushed, or has failed and said so.
    out.into_parts().0.commit()?;
    outcome
}

fn list(input: Input, listing: &mut dyn Listing, out: &mut dyn Write) -> Result<()> {
    let mut watcher = padding::Watcher::new(input);
    let Err(error) = list_records(coding::buffered(&mut watcher), listing, out) else {
        return Ok(());
    };
    match error.downcast_ref().and_then(padding::suspected_start) {
        Some(start) if watcher.has_only_zeros_from(start)? => Ok(()),
        _ => Err(error),
    }
}

fn list_records(
    mut input: impl BufRead,
    listing: &mut dyn Listing,
    out: &mut dyn Write,
) -> Result<()> {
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
