//! The flags that say where each input's output goes, and what becomes of the input.

use super::verbosity::Verbosity;
use crate::files::{Batch, Input, Output, Protected, Target};
use crate::ui::failure::Usage;
use anyhow::{Result, ensure};
use clap::ValueHint;
use std::fmt::Display;
use std::path::{Path, PathBuf};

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

    /// Keep the inputs, as is the default
    #[arg(short, long)]
    keep: bool,

    /// Remove each input, once its output is a whole file on the disk
    #[arg(long = "rm", overrides_with = "keep")]
    remove: bool,
}

impl Routing {
    /// Refuses what cannot work for any of the inputs.
    pub fn router<'a>(
        &'a self,
        batch: &Batch,
        codebooks: &[PathBuf],
        verbosity: &'a Verbosity,
    ) -> Result<Router<'a>> {
        if Target::chosen(self.output.as_deref()) != Target::Stdout {
            let count = batch.paths.len();
            let given = if batch.has_walked { "a folder".into() } else { count.to_string() };
            ensure!(
                count == 1 && !batch.has_walked,
                Usage(format!(
                    "-o takes one input, not {given}: leave it out, or join them with -c"
                ))
            );
        }
        let protected = Protected::new(batch.paths.iter().chain(codebooks));
        Ok(Router { flags: self, verbosity, protected, codebooks: Protected::new(codebooks) })
    }
}

/// Opens and commits the output of each input in a batch.
pub struct Router<'a> {
    flags: &'a Routing,
    verbosity: &'a Verbosity,
    protected: Protected,
    codebooks: Protected,
}

impl Router<'_> {
    /// Opens the output for `input`. Unless the arguments say where, `default_target` does.
    pub fn open(
        &self,
        input: &mut Input,
        default_target: impl FnOnce(&Path) -> Result<Target>,
    ) -> Result<Output> {
        let Routing { output, stdout, force, .. } = self.flags;
        let target = match input.path() {
            Some(path) if output.is_none() && !stdout => default_target(path)?,
            _ => Target::chosen(output.as_deref()),
        };
        ensure!(
            input.regular_file().is_some() || !matches!(target, Target::Derived(_)),
            "it is a pipe or a device: name the output with -o, or use -c"
        );
        let output = Output::create(&target, *force, &self.protected, input.regular_file())?;
        if output.is_terminal() {
            input.progress.silence();
        }
        Ok(output)
    }

    /// Commits the output of `input`, removes that if asked to, and says so.
    pub fn deliver(
        &mut self,
        input: &mut Input,
        output: Output,
        sizes: impl Display,
    ) -> Result<()> {
        input.progress.clear();
        let (name, is_new_file) = (output.name().to_owned(), output.is_new_file());
        let mut removal = "";
        if !self.flags.remove || input.path().is_none() {
            output.commit()?;
        } else if let Some(reason) = self.reason_to_keep(input, &output) {
            output.commit()?;
            self.verbosity.note(format_args!("{}: not removed, since {reason}", input.name()));
        } else {
            // It becomes the only copy, so no later input's output may replace it.
            self.protected.add(output.identity());
            output.commit_to_disk()?;
            input.remove()?;
            removal = ", and removed";
        }
        let outcome = format_args!("{sizes}, written to {name}{removal}");
        self.verbosity.summarize(is_new_file, &input.name(), outcome);
        Ok(())
    }

    fn reason_to_keep(&self, input: &Input, output: &Output) -> Option<&'static str> {
        if !output.is_new_file() {
            Some("its output is a stream or a device")
        } else if input.regular_file().is_none() || input.path().is_some_and(Path::is_symlink) {
            Some("it is a link, a pipe or a device")
        } else if self.codebooks.contains(input.identity().as_ref()) {
            Some("it is the codebook")
        } else {
            None
        }
    }
}
