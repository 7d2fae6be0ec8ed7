//! `-q` and `-v`: how much a command says on standard error, beside its errors.

use crate::files::{Input, Output};
use crate::ui::failure;
use crate::ui::progress::Progress;
use anyhow::Result;
use std::fmt::Display;
use std::io::{self, IsTerminal};

#[derive(clap::Args)]
pub struct Quiet {
    /// Show no progress, notes or summary
    #[arg(id = "quiet", short = 'q', long = "quiet", display_order = 900)]
    pub is_on: bool,
}

impl Quiet {
    pub fn apply(&self, progress: &mut Progress) {
        if self.is_on {
            progress.silence();
        }
    }
}

/// For the commands whose result is not a report, and which sum up their work instead.
#[derive(clap::Args)]
pub struct Verbosity {
    #[command(flatten)]
    pub quiet: Quiet,

    /// Sum up the work, also when not on a terminal
    #[arg(short, long, overrides_with = "quiet", display_order = 901)]
    verbose: bool,
}

impl Verbosity {
    /// Says what was done: with `-v`, or if it is `noteworthy` and a person is watching.
    pub fn summarize(&self, noteworthy: bool, name: &str, outcome: impl Display) {
        if self.verbose || (noteworthy && !self.quiet.is_on && io::stderr().is_terminal()) {
            failure::say(format_args!("{name}: {outcome}"));
        }
    }

    /// Commits the output of `input`, and says so.
    pub fn deliver(&self, input: &mut Input, output: Output, sizes: impl Display) -> Result<()> {
        let (name, is_new_file) = (output.name().to_owned(), output.is_new_file());
        output.commit()?;
        input.progress.clear();
        self.summarize(is_new_file, &input.name(), format_args!("{sizes}, written to {name}"));
        Ok(())
    }
}
