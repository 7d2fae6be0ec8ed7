//! `--level`, and gzip's ways to write it: `-1` to `-9`, `--fast` and `--best`.

use crate::ui::failure::Usage;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};
use std::ffi::OsString;
use surprisal::Options;

const LEVEL: &str = "level";
/// What gzip and Info-ZIP take when they are told nothing.
const DEFLATE_DEFAULT: u32 = 6;
const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The level that was given last, from 0 to 9.
#[derive(Clone, Copy)]
pub struct Level(pub Option<u32>);

impl Level {
    /// For a subcommand's `mut_arg`: gives `--level` its help, with the `default` that holds there.
    pub fn help(default: &str) -> impl FnOnce(Arg) -> Arg {
        let effort = "The effort, from 1 (--fast) to 9 (--best); -1 to -9 are short for it";
        move |flag| flag.help(format!("{effort} [default: {default}]"))
    }

    /// Refuses level 0, which no method has.
    pub fn check(self) -> Result<(), Usage> {
        let advice = "level 0 is only for gzip and ZIP: use -1 for speed, or -m stored to store";
        if self.0 == Some(0) { Err(Usage(advice.into())) } else { Ok(()) }
    }

    /// The level for gzip and ZIP, where 0 finds no matches.
    pub fn for_deflate(self) -> u32 {
        self.0.unwrap_or(DEFLATE_DEFAULT)
    }

    pub fn apply(self, options: Options) -> Options {
        match self.0 {
            Some(level) => options.level(level),
            None => options,
        }
    }
}

impl Args for Level {
    fn augment_args(command: Command) -> Command {
        let by_name = Arg::new(LEVEL).long(LEVEL).value_name("LEVEL").value_parser(parse);
        let by_digit = ('0'..='9').zip(DIGITS).map(|(digit, id)| {
            let flag = Arg::new(id).short(digit).action(ArgAction::SetTrue).hide(true);
            match digit {
                '1' => flag.long("fast"),
                '9' => flag.long("best"),
                _ => flag,
            }
        });
        let flags = std::iter::once(by_name).chain(by_digit);
        command.args(flags.map(|flag| flag.overrides_with(LEVEL).overrides_with_all(DIGITS)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let digit = (0..).zip(DIGITS).find(|(_, id)| matches.get_flag(id));
        Ok(Self(digit.map(|(level, _)| level).or(matches.get_one(LEVEL).copied())))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

fn parse(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|&level| level <= 9).ok_or("the levels go from 1 to 9")
}

/// Rewrites zstd's `-12` or `-12c` as `--level=12`, which is then refused. It would be read as
/// `-1 -2`. In `-T12` the digits are a value, which the flags of the `program` tell.
pub fn spell_out_long_levels(words: &mut [OsString], program: &Command) {
    let takes_value = |letter: char| {
        let mut flags = program.get_subcommands().flat_map(Command::get_arguments);
        flags.any(|flag| flag.get_short() == Some(letter) && flag.get_action().takes_values())
    };
    for word in words.iter_mut().take_while(|word| *word != "--") {
        let letters = word.to_str().and_then(|word| word.strip_prefix('-')).unwrap_or_default();
        let flags = letters.split(|letter| letter == '-' || takes_value(letter)).next();
        let mut numbers = flags.unwrap_or_default().split(|letter: char| !letter.is_ascii_digit());
        if let Some(digits) = numbers.find(|digits| digits.len() > 1) {
            *word = format!("--{LEVEL}={digits}").into();
        }
    }
}
