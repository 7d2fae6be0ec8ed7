//! Tells flags that the user gave from those that have their defaults.

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, Error, FromArgMatches};

/// A group of flags, for when another flag's value rules them out. clap can only say that of
/// another flag's presence.
pub struct Given<T> {
    pub flags: T,
    /// The long name of the first one that is on the command line.
    pub first: Option<String>,
}

impl<T: Args> FromArgMatches for Given<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let group = T::augment_args(Command::new(""));
        let source = |flag: &clap::Arg| matches.value_source(flag.get_id().as_str());
        let first =
            group.get_arguments().find(|flag| source(flag) == Some(ValueSource::CommandLine));
        let first = first.map(|flag| flag.get_long().unwrap_or(flag.get_id().as_str()).to_owned());
        Ok(Self { flags: T::from_arg_matches(matches)?, first })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl<T: Args> Args for Given<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
