//! Reads the command line, also in the forms that gzip takes, and runs the subcommand.

use crate::args::{level, usage};
use crate::commands::{bench, completions, explain, inspect, pack, test, train, unpack, zip};
use crate::files::{Output, Protected};
use crate::ui::failure::Usage;
use anyhow::{Result, bail};
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};

/// Fast, checked compression for files and pipes
#[derive(Parser)]
#[command(name = "surprisal", version, max_term_width = 100, args_override_self = true)]
#[command(after_help = "Examples:
  surprisal pack backup.tar                       # write backup.tar.sur, and keep backup.tar
  surprisal unpack backup.tar.sur -o copy.tar     # get it back
  surprisal pack -9 server.log                    # slower, and far smaller on logs and text
  surprisal explain server.log                    # see why it compresses, and what else to try
  surprisal < server.log | surprisal -d | wc -c   # with no command, it is a filter like gzip
  tar -I surprisal -cf logs.tar.sur logs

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

/// `words` are the arguments after the program's name.
pub fn run(mut words: Vec<OsString>) -> Result<()> {
    let program = Command::command();
    let named = words.first().and_then(|word| subcommand_named(word, &program));
    let is_filter = starts_without_command(&words);
    if is_filter || matches!(named, Some("pack" | "zip" | "bench")) {
        level::spell_out_long_levels(&mut words, &program);
    }
    let command = match if is_filter { parse_as_filter(&words) } else { parse(None, &words) } {
        Ok(command) => command,
        Err(error) => return answer(&error, named),
    };
    if is_filter {
        refuse_misplaced_command(&command, &program)?;
    }
    match command {
        Command::Pack(args) => pack::run(args),
        Command::Unpack(args) => unpack::run(&args),
        Command::Test(args) => test::run(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Train(args) => train::run(&args),
        Command::Zip(args) => zip::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Completions(args) => completions::run(&args, program),
    }
}

fn subcommand_named<'a>(word: &OsStr, program: &'a clap::Command) -> Option<&'a str> {
    program.find_subcommand(word).map(clap::Command::get_name)
}

/// Whether the line is for a filter. A bare first word never is: it may be a mistyped command.
fn starts_without_command(words: &[OsString]) -> bool {
    match words.first().map(|word| word.as_encoded_bytes()) {
        None => !io::stdin().is_terminal(),
        Some(b"-h" | b"--help" | b"-V" | b"--version") => false,
        Some(word) => word.starts_with(b"-"),
    }
}

fn parse(subcommand: Option<&str>, words: &[OsString]) -> Result<Command, clap::Error> {
    let start = ["surprisal"].into_iter().chain(subcommand).map(OsString::from);
    Command::try_parse_from(start.chain(words.iter().cloned()))
}

/// With `-d` the flags of `unpack` are taken, and in any case those of `pack`.
fn parse_as_filter(words: &[OsString]) -> Result<Command, clap::Error> {
    match parse(Some("unpack"), words) {
        Ok(Command::Unpack(args)) if args.decompress => Ok(Command::Unpack(args)),
        Err(help) if help.kind() == ErrorKind::DisplayHelp && has_d(words) => Err(help),
        unpacking => parse(Some("pack"), words).map_err(|error| match unpacking {
            // A flag that `pack` lacks is better judged by `unpack`.
            Err(other) if error.kind() == ErrorKind::UnknownArgument && has_d(words) => other,
            _ => error,
        }),
    }
}

fn has_d(words: &[OsString]) -> bool {
    words.iter().any(|word| word == "--decompress" || word.as_encoded_bytes().starts_with(b"-d"))
}

/// `surprisal -f unpack a.sur` must not pack `a.sur`.
fn refuse_misplaced_command(command: &Command, program: &clap::Command) -> Result<()> {
    let files = match command {
        Command::Pack(args) => &args.inputs.files,
        Command::Unpack(args) => &args.inputs.files,
        _ => return Ok(()),
    };
    match files.first().and_then(|file| subcommand_named(file.as_os_str(), program)) {
        Some(name) => bail!(Usage(format!(
            "the command comes first, as in `surprisal {name} [OPTIONS]`; for a file, write ./{name}"
        ))),
        None => Ok(()),
    }
}

/// Prints the help or the version, which clap reports as errors. The rest is wrong usage.
fn answer(error: &clap::Error, subcommand: Option<&str>) -> Result<()> {
    match error.kind() {
        // Only a terminal gets colours. clap would not notice a failure to write elsewhere.
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion if !io::stdout().is_terminal() => {
            Output::stdout(&Protected::default())?.commit_with(error.to_string())
        }
        ErrorKind::DisplayHelp
        | ErrorKind::DisplayVersion
        | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => error.exit(),
        _ => bail!(usage::explain(error, subcommand)),
    }
}
