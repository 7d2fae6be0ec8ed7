//! `surprisal explain`: measures an input with the library's coders, and tells what it found.

mod advice;
mod figure;
mod page;
mod profile;
mod reason;
mod summary;
mod survey;
mod trial;

use crate::args::Quiet;
use crate::files::{Input, Output, Protected, Target, is_standard_stream};
use crate::system;
use crate::ui::escape;
use anyhow::{Context, Result, ensure};
use clap::ValueHint;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::ffi::OsString;
use std::path::PathBuf;
use survey::Survey;

/// The most that a method takes on the most that it is given.
const MEMORY_A_THREAD: u64 = 80 << 20;

/// Show why a file compresses as it does, and which method to use
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal explain novel.txt                  # sizes, speeds, and the command to use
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
    let page_target = args.output.as_deref().map(|path| Target::chosen(Some(path)));
    let create = |target| Output::create(target, args.force, &protected, None);
    let page = page_target.as_ref().map(create).transpose()?;

    let pool = thread_pool()?;
    let survey = pool.install(|| survey(args))?;
    if let Some(page) = page {
        page.commit_with(pool.install(|| page::render(&survey))?)?;
    }
    if page_target != Some(Target::Stdout) {
        Output::stdout(&protected)?.commit_with(summary::Summary(&survey).to_string())?;
    }
    Ok(())
}

/// A thread for each core, or fewer under a limit. If the system refuses them, this one serves.
fn thread_pool() -> Result<ThreadPool> {
    let threads = system::prepare_for_threads(0, || MEMORY_A_THREAD);
    let pool = (threads != 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
    match pool {
        Some(Ok(pool)) => Ok(pool),
        _ => Ok(ThreadPoolBuilder::new().num_threads(1).use_current_thread().build()?),
    }
}

fn survey(args: &Args) -> Result<Survey> {
    if let Some(text) = &args.text {
        return Survey::of_stream(quoted(text), None, text.as_encoded_bytes());
    }
    ensure!(
        is_standard_stream(&args.file) || !args.file.is_dir(),
        "{}: it is a folder: name one file in it, or pipe a tar of it in",
        escape::name(&args.file)
    );
    Input::open(&args.file, args.quiet.is_on)
        .and_then(|mut input| Survey::of_input(&mut input, &args.file))
        .with_context(|| Input::name_of(&args.file))
}

/// The start of a text, to stand for a file's name.
fn quoted(text: &OsString) -> String {
    let text = escape::name(text);
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
