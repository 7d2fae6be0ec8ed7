//! The arguments that name inputs.

use super::verbosity::Verbosity;
use crate::files::{Batch, GZIP_SUFFIX, SUFFIX, unpacked_name};
use clap::ValueHint;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Inputs {
    /// The files to read; `-` is standard input
    #[arg(value_name = "FILE", default_value = "-", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,

    /// Take the files in each folder and all below it. Links there are not followed
    #[arg(short, long)]
    recursive: bool,
}

impl Inputs {
    /// The named files, and with `-r` the `wanted` ones in the named folders.
    pub fn find(&self, wanted: impl Fn(&Path) -> bool) -> Batch {
        if self.recursive { Batch::walking(&self.files, wanted) } else { Batch::of(&self.files) }
    }

    /// The same, for a command that reads whatever `pack` writes.
    pub fn find_packed(&self, verbosity: &Verbosity) -> Batch {
        let batch = self.find(|path| unpacked_name(path).is_some());
        if batch.paths.is_empty() {
            verbosity
                .note(format_args!("found no file whose name ends in .{SUFFIX} or .{GZIP_SUFFIX}"));
        }
        batch
    }
}
