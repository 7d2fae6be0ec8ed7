//! The arguments that name inputs and outputs, and the walk over them.

use super::{Input, Output, Protected, STANDARD_STREAM, Target};
use crate::failure::{self, Reported, Usage};
use anyhow::{Context, Result, ensure};
use clap::ValueHint;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Inputs {
    /// The files to read; `-` is standard input
    #[arg(value_name = "FILE", default_value = STANDARD_STREAM, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Show neither progress nor summaries
    #[arg(short, long, overrides_with = "verbose", display_order = 900)]
    quiet: bool,

    /// Print a summary of each file, also when not on a terminal
    #[arg(short, long, display_order = 900)]
    verbose: bool,
}

impl Inputs {
    /// Runs `job` on each input. A failure is reported at once, and the other inputs still get
    /// their turn.
    pub fn for_each(&self, mut job: impl FnMut(&mut Input) -> Result<()>) -> Result<()> {
        let mut failed = false;
        for path in &self.files {
            let result = Input::open(path).and_then(|mut input| {
                if self.quiet {
                    input.progress.silence();
                }
                job(&mut input)
            });
            match result.with_context(|| Input::name_of(path)) {
                Ok(()) => {}
                Err(error) if failure::is_closed_pipe(&error) => break,
                Err(error) => {
                    failure::report(&error);
                    failed = true;
                }
            }
        }
        ensure!(!failed, Reported);
        Ok(())
    }

    /// Commits the output of `input`, and says so.
    pub fn deliver(&self, input: &mut Input, output: Output, sizes: impl Display) -> Result<()> {
        let (name, is_new_file) = (output.name().to_owned(), output.is_new_file());
        output.commit()?;
        self.summarize(input, is_new_file, format_args!("{sizes}, written to {name}"));
        Ok(())
    }

    /// Whether to say what was done: with `-v`, or if it is `noteworthy` and a person is watching.
    pub fn wants_summary(&self, noteworthy: bool) -> bool {
        self.verbose || (noteworthy && !self.quiet && io::stderr().is_terminal())
    }

    /// Says what became of an input, if that is wanted.
    pub fn summarize(&self, input: &mut Input, noteworthy: bool, outcome: impl Display) {
        if self.wants_summary(noteworthy) {
            input.progress.clear();
            failure::say(format_args!("{}: {outcome}", input.name()));
        }
    }
}

#[derive(clap::Args)]
pub struct Routing {
    /// Write to OUT; `-` is standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Write to standard output, one input after the other
    #[arg(short = 'c', long, conflicts_with = "output")]
    stdout: bool,

    /// Overwrite an output that exists already
    #[arg(short, long)]
    pub force: bool,

    /// Inputs are always kept. This is for fingers that know gzip.
    #[arg(short, long, hide = true)]
    keep: bool,
}

impl Routing {
    /// Refuses what cannot work for any of the inputs.
    pub fn check(&self, inputs: &Inputs) -> Result<()> {
        let count = inputs.files.len();
        ensure!(
            count == 1 || Target::chosen(self.output.as_deref()) == Target::Stdout,
            Usage(format!("-o takes one input, not {count}: leave it out, or join them with -c"))
        );
        Ok(())
    }

    /// Opens the output for `input`. Unless the arguments say where, `default_target` does.
    pub fn open(
        &self,
        input: &mut Input,
        protected: &Protected,
        default_target: impl FnOnce(&Path) -> Result<Target>,
    ) -> Result<Output> {
        let target = match input.path() {
            Some(path) if self.output.is_none() && !self.stdout => default_target(path)?,
            _ => Target::chosen(self.output.as_deref()),
        };
        let output = Output::create(&target, self.force, protected, input.heritage())?;
        if output.is_terminal() {
            input.progress.silence();
        }
        Ok(output)
    }
}
