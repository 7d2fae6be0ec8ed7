//! Turns an error into one line: the file, the cause, and what to do.

use super::escape;
use crate::system::{self, Blocking};
use std::error::Error as StdError;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};
use surprisal::Error;

/// A failure whose line has been printed, so that only the exit status is left to set.
#[derive(Debug, thiserror::Error)]
#[error("reported already")]
pub struct Reported;

/// Arguments that each make sense, but not together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Marks an I/O error as the output's, wherever in a stack of adapters it comes up.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {output}")]
pub struct WriteFailure {
    pub output: String,
    pub is_stdout: bool,
    pub source: io::Error,
}

/// Prints the error if it has a line to print, and gives the exit status.
pub fn conclude(error: &anyhow::Error) -> ExitCode {
    if is_closed_stdout(error) {
        return ExitCode::SUCCESS;
    }
    report(error);
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}

pub fn report(error: &anyhow::Error) {
    if !error.is::<Reported>() {
        say(format_args!("surprisal: {}", line(error)));
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it survives that being closed.
pub fn say(line: impl std::fmt::Display) {
    let line = escape::bytes(line.to_string().as_bytes()) + "\n";
    let _ = Blocking(io::stderr()).write_all(line.as_bytes());
}

/// The reader of standard output has seen enough, as `head` does. If the reader of any other
/// output goes away, nobody else would notice the loss.
pub fn is_closed_stdout(error: &anyhow::Error) -> bool {
    let mut failures = causes(error).filter_map(|cause| cause.downcast_ref::<WriteFailure>());
    failures.any(|failure| failure.is_stdout && failure.source.kind() == ErrorKind::BrokenPipe)
}

static MEMORY_REMEDY: Mutex<&str> = Mutex::new("");

/// Sets the advice for a lack of memory. That ends the process at once, so its line is made now.
pub fn set_memory_remedy(remedy: &'static str) {
    *MEMORY_REMEDY.lock().unwrap_or_else(PoisonError::into_inner) = remedy;
    system::set_out_of_memory_line(format!("surprisal: out of memory: {remedy}\n"));
}

/// Puts the file that is now being worked on into that line.
pub fn blame_lack_of_memory_on(name: &str) {
    let remedy = *MEMORY_REMEDY.lock().unwrap_or_else(PoisonError::into_inner);
    system::set_out_of_memory_line(format!("surprisal: {name}: out of memory: {remedy}\n"));
}

/// The chain of causes, with each `io::Error` that only wraps another error replaced by that one.
fn causes(error: &anyhow::Error) -> impl Iterator<Item = &(dyn StdError + 'static)> {
    error.chain().map(|cause| match cause.downcast_ref().and_then(io::Error::get_ref) {
        Some(wrapped) => wrapped,
        None => cause,
    })
}

pub fn line(error: &anyhow::Error) -> String {
    let writing = causes(error).any(|cause| cause.is::<WriteFailure>());
    let parts = causes(error).map(|cause| match (cause.downcast_ref(), cause.downcast_ref()) {
        (Some(coding), _) => explain_coding(coding),
        (_, Some(io)) => explain_io(io, writing),
        _ => cause.to_string(),
    });
    parts.collect::<Vec<_>>().join(": ")
}

/// The library's advice names its own functions. Ours names flags and commands.
fn explain_coding(error: &Error) -> String {
    let advice = match error {
        Error::MemoryLimit { needed, limit, .. } => {
            let enough = needed.div_ceil(1 << 20);
            return format!(
                "it needs {needed} bytes of memory, over the limit of {limit}: allow that with --max-memory {enough}M"
            );
        }
        Error::OutputLimit { limit, .. } => {
            return format!(
                "the content is over the limit of {limit} bytes: raise it with --max-output"
            );
        }
        Error::EntryRefused { cause, .. } => return format!("{cause}: rename it, or leave it out"),
        Error::EntryFailed { .. } => return "it changed while it was read: try again".into(),
        Error::MissingCodebook { .. } => "give that codebook's file with -D",
        Error::BadCodebook { .. } => "give a file that `surprisal train` wrote",
        Error::ForeignFormat { format: "gzip", offset: 0, .. } => {
            "only `surprisal test` and a plain `surprisal unpack` read that"
        }
        Error::ForeignFormat { format, .. } => &format!("open it with a tool for {format}"),
        Error::EmptyInput | Error::NotAFrame { offset: 0, .. } => {
            "give a file that `surprisal pack` wrote"
        }
        Error::NotAFrame { .. } => {
            "it follows the packed data, so cut it off there, or use `surprisal unpack --recover`"
        }
        Error::Truncated { .. } | Error::Corrupt { .. } | Error::ChecksumMismatch { .. } => {
            "get another copy, or save what is intact with `surprisal unpack --recover`"
        }
        _ => return error.to_string(),
    };
    format!("{error}: {advice}")
}

fn explain_io(error: &io::Error, writing: bool) -> String {
    let text = error.to_string();
    let cause = text.split(" (os error").next().unwrap_or(&text);
    let advice = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or write elsewhere",
        ErrorKind::NotFound | ErrorKind::NotADirectory if writing => "make its folder first",
        ErrorKind::NotFound | ErrorKind::NotADirectory => "check the name",
        ErrorKind::BrokenPipe => "its reader has gone, so look into that program",
        _ if writing => "choose another output with -o",
        ErrorKind::PermissionDenied => "check its permissions",
        _ => return cause.to_owned(),
    };
    format!("{cause}: {advice}")
}
