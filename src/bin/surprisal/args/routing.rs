//! The arguments that name inputs and outputs, and the walk over them.

use crate::args::verbosity::Quiet;
use crate::files::{Input, Output, Protected, STANDARD_STREAM, Target};
use crate::ui::failure::{self, Reported, Usage};
use anyhow::{Context, Result, ensure};
use clap::ValueHint;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Inputs {
    /// The files to read; `-` is standard input
    #[arg(value_name = "FILE", default_value = STANDARD_STREAM, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
}

impl Inputs {
    /// Opens each input, and runs `job` on it.
    pub fn for_each(
        &self,
        quiet: &Quiet,
        mut job: impl FnMut(&mut Input) -> Result<()>,
    ) -> Result<()> {
        self.for_each_path(|path| {
            let mut input = Input::open(path)?;
            quiet.apply(&mut input.progress);
            job(&mut input)
        })
    }

    /// A failure is reported at once, and the other inputs still get their turn.
    pub fn for_each_path(&self, mut job: impl FnMut(&Path) -> Result<()>) -> Result<()> {
        let mut failed = false;
        for path in &self.files {
            match job(path).with_context(|| Input::name_of(path)) {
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

    /// Keep the inputs, as is always done
    #[arg(short, long)]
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
        ensure!(
            input.heritage().is_some() || !matches!(target, Target::Derived(_)),
            "it is a pipe or a device: name the output with -o, or use -c"
        );
        let output = Output::create(&target, self.force, protected, input.heritage())?;
        if output.is_terminal() {
            input.progress.silence();
        }
        Ok(output)
    }
}
