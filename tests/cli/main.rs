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
mod habits;
mod help;
mod inspect;
mod lost_files;
mod round_trips;
mod sandbox;
mod terminals;
#[path = "../../src/test_data.rs"]
mod test_data;
