//! The command line. Each subcommand has a file with its arguments and its `run`.

#![deny(unsafe_code)]

mod args;
mod commands;
mod files;
mod measure;
mod ui;

use args::usage;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use commands::{bench, completions, explain, inspect, pack, test, train, unpack, zip};
use std::process::ExitCode;
use ui::failure;

/// Fast, checked entropy coding for files and pipes
#[derive(Parser)]
#[command(name = "surprisal", version, max_term_width = 100, args_override_self = true)]
#[command(after_help = "Examples:
  surprisal explain weights.bin                  # find the method that suits it
  surprisal pack weights.bin                     # write weights.bin.sur, and keep weights.bin
  surprisal unpack weights.bin.sur -o copy.bin   # get it back
  tar cf - logs | surprisal pack > logs.tar.sur

Each command has examples of its own under --help.
The exit status is 0, 1 after a failure, or 2 after wrong usage.")]
enum Command {
    Pack(pack::Args),
    Unpack(unpack::Args),
    Test(test::Args),
    Inspect(inspect::Args),
    Train(train::Args),
    Zip(zip::Args),
    Bench(bench::Args),
    Explain(explain::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    run().map_or_else(|error| failure::conclude(&error), |()| ExitCode::SUCCESS)
}

fn run() -> anyhow::Result<()> {
    let command = Command::try_parse().map_err(|error| match error.kind() {
        ErrorKind::DisplayHelp
        | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
        | ErrorKind::DisplayVersion => error.exit(),
        _ => usage::explain(&error, named_command().as_deref()),
    })?;
    match command {
        Command::Pack(args) => pack::run(&args),
        Command::Unpack(args) => unpack::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Train(args) => train::run(&args),
        Command::Zip(args) => zip::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Completions(args) => completions::run(&args, Command::command()),
    }
}

/// The subcommand on a command line that may not parse.
fn named_command() -> Option<String> {
    let word = std::env::args_os().nth(1)?;
    Command::command().find_subcommand(word).map(|command| command.get_name().to_owned())
}
