//! The `surprisal` command, run as its users run it.
#![cfg(unix)]

mod archives;
mod bench;
mod big_files;
mod bombs;
mod browser;
mod codebooks;
mod errors;
mod explain;
mod folders;
mod gzip;
mod habits;
mod help;
mod inspect;
mod levels;
mod lost_files;
mod other_tools;
mod padding;
mod removal;
#[cfg(target_os = "linux")]
mod restrictions;
mod round_trips;
mod sandbox;
mod sparse;
mod terminals;
#[path = "../../src/test_data.rs"]
mod test_data;
