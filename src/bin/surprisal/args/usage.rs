//! Wrong usage as one line, with a way out for those whose fingers know gzip or zstd.

use crate::ui::failure::Usage;
use clap::error::{ContextKind, ErrorKind};
use std::path::Path;

const PACK: &str = "to compress, use `surprisal pack`";
const UNPACK: &str = "to decompress, use `surprisal unpack`";
const TEST: &str = "to verify, use `surprisal test`";

/// Folds the argument parser's paragraphs into a line. `command` is the subcommand, if one is named.
pub fn explain(error: &clap::Error, command: Option<&str>) -> Usage {
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let mut wanted: Vec<_> = paragraphs
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"))
        // An unknown flag is far more often a mistake than a file's name.
        .filter(|text| !text.trim_start().starts_with("tip: to pass"))
        .map(|text| text.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        .collect();
    let word = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let hint = match error.kind() {
        ErrorKind::UnknownArgument => for_flag(&word(ContextKind::InvalidArg), command),
        ErrorKind::InvalidSubcommand => for_command(&word(ContextKind::InvalidSubcommand)),
        // gzip's `-t` is our `--transform`.
        _ if word(ContextKind::InvalidArg).starts_with("--transform") => {
            let value = word(ContextKind::InvalidValue);
            let is_more_flags = value.chars().all(|letter| "fqrv".contains(letter));
            (is_more_flags || Path::new(&value).exists()).then_some(TEST)
        }
        _ => None,
    };
    if let Some(hint) = hint {
        wanted.truncate(1);
        wanted.push(hint.into());
    }
    let command = command.map(|name| format!("{name} ")).unwrap_or_default();
    Usage(format!("{} (see `surprisal {command}--help`)", wanted.join("; ")))
}

fn for_flag(flag: &str, command: Option<&str>) -> Option<&'static str> {
    let is_level = matches!(flag.as_bytes(), [b'-', b'0'..=b'9', ..] | b"--fast" | b"--best");
    Some(match (flag, command) {
        ("-d" | "--decompress", _) => UNPACK,
        ("-l" | "--list", None | Some("pack" | "unpack")) => "to list, use `surprisal inspect`",
        ("-t" | "--test", None | Some("pack" | "unpack")) => TEST,
        ("--rm", _) => "only `pack` and `unpack` remove their inputs",
        ("-r" | "--recursive", Some("explain")) => "it takes one file, so pipe a tar into it",
        ("-c" | "--stdout", Some("zip")) => "without -o, it writes to standard output",
        ("-m" | "-p" | "--method", Some("unpack" | "test")) => "a packed file names its own method",
        (_, Some("unpack" | "test")) if is_level => "unpacking needs no level",
        _ => return None,
    })
}

fn for_command(word: &str) -> Option<&'static str> {
    match word {
        "compress" => Some(PACK),
        "decompress" | "uncompress" | "extract" => Some(UNPACK),
        "unzip" => Some("archives are only written, so read them with any ZIP tool"),
        _ if word.ends_with(".sur") || word.ends_with(".gz") => Some(UNPACK),
        _ if Path::new(word).exists() => Some(PACK),
        _ => None,
    }
}
