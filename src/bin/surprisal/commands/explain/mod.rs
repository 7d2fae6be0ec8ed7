//! `surprisal explain`: measures an input with the library's coders, and tells what it found.

mod advice;
mod figure;
mod page;
mod profile;
mod summary;
mod survey;
mod trial;

use crate::args::verbosity::Quiet;
use crate::files::{Input, Output, Protected, Target};
use crate::ui::escape;
use anyhow::{Context, Result};
use clap::ValueHint;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use survey::Survey;

/// Show why a file compresses as it does, and which method to use
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal explain novel.txt                  # entropy, sizes, and the command to use
  surprisal explain novel.txt -o novel.html    # also a page with charts, trees and steppers
  surprisal explain --text abracadabra -o magic.html

Over 4 MiB, the sizes are estimated from a sample. Over 100 MiB, so are the byte counts
of a named file; standard input has every byte counted.")]
pub struct Args {
    /// The file to read; `-` is standard input
    #[arg(default_value = "-", value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// Explain this text instead of a file
    #[arg(long, conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<OsString>,

    /// Also write an HTML page to OUT; `-` is standard output, in place of the summary
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Overwrite an output that exists already
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    quiet: Quiet,
}

pub fn run(args: &Args) -> Result<()> {
    let protected = Protected::new(args.text.is_none().then_some(&args.file));
    let create = |target| Output::create(target, args.force, &protected, None);
    let page_target = args.output.as_deref().map(|path| Target::chosen(Some(path)));
    let page = page_target.as_ref().map(create).transpose()?;

    let survey = match &args.text {
        Some(text) => Survey::of_stream(quoted(text), None, text.as_encoded_bytes())?,
        None => {
            let survey = |mut input: Input| {
                args.quiet.apply(&mut input.progress);
                Ok(Survey::of_input(&mut input, &args.file)?)
            };
            Input::open(&args.file).and_then(survey).with_context(|| Input::name_of(&args.file))?
        }
    };

    if let Some(mut page) = page {
        page.write_all(page::render(&survey)?.as_bytes())?;
        page.commit()?;
    }
    if page_target != Some(Target::Stdout) {
        create(&Target::Stdout)?.write_all(summary::Summary(&survey).to_string().as_bytes())?;
    }
    Ok(())
}

/// The start of a text, to stand for a file's name.
fn quoted(text: &OsString) -> String {
    let text = escape::name(text);
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
