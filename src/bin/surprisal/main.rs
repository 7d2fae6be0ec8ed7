//! The `surprisal` command. It uses only the library's public API.
//!
//! A module imports only from those after it in this list: `command_line`, `commands`, `args`,
//! `coding` and `measure`, `files`, `ui`, `system`.

#![deny(unsafe_code)]

mod args;
mod coding;
mod command_line;
mod commands;
mod files;
mod measure;
mod system;
mod ui;

use std::process::ExitCode;
use ui::failure;

fn main() -> ExitCode {
    system::handle_signals();
    failure::set_memory_remedy("allow the process more");
    match command_line::run(std::env::args_os().skip(1).collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => failure::conclude(&error),
    }
}
