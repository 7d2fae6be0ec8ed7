//! `-q` and `-v`: how much a command says on standard error, beside its errors.

use crate::ui::failure::say;
use std::fmt::Display;
use std::io::{self, IsTerminal};

#[derive(clap::Args)]
pub struct Quiet {
    /// Show no progress, notes or summary
    #[arg(id = "quiet", short = 'q', long = "quiet", display_order = 900)]
    pub is_on: bool,
}

/// For the commands whose result is not a report, and which sum up their work instead.
#[derive(clap::Args)]
pub struct Verbosity {
    #[command(flatten)]
    quiet: Quiet,

    /// Sum up the work, also when not on a terminal
    #[arg(short, long, overrides_with = "quiet", display_order = 901)]
    verbose: bool,
}

impl Verbosity {
    pub fn is_quiet(&self) -> bool {
        self.quiet.is_on
    }

    /// Says something that the user may not expect, and that is no failure.
    pub fn note(&self, note: impl Display) {
        if !self.is_quiet() {
            say(format_args!("surprisal: {note}"));
        }
    }

    /// Says what was done: with `-v`, or if it is `noteworthy` and a person is watching.
    pub fn summarize(&self, noteworthy: bool, name: &str, outcome: impl Display) {
        if self.verbose || (noteworthy && !self.is_quiet() && io::stderr().is_terminal()) {
            say(format_args!("{name}: {outcome}"));
        }
    }
}
