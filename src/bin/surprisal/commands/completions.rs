//! `surprisal completions`

use crate::files::{Output, Protected};
use anyhow::Result;
use clap_complete::Shell;

/// Print a script that lets a shell complete commands and options
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal completions bash > surprisal.bash   # then source it from ~/.bashrc
  surprisal completions zsh > _surprisal        # then move it to a folder on $fpath
  surprisal completions fish > surprisal.fish   # then move it to ~/.config/fish/completions")]
pub struct Args {
    /// The shell to write it for
    shell: Shell,
}

pub fn run(args: &Args, mut command: clap::Command) -> Result<()> {
    // The generator panics when a write fails, so it gets a writer that cannot.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "surprisal", &mut script);
    Output::stdout(&Protected::default())?.commit_with(script)
}
