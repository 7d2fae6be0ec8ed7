//! Tells when two names, or a name and a stream, are one file.

use super::names::is_standard_stream;
use crate::system::unbuffered;
use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::Path;

/// What all the names of a file that stores data have in common. Pipes and terminals have none.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Identity(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] std::path::PathBuf);

#[cfg(unix)]
impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_metadata(&fs::metadata(path).ok()?)
    }

    pub fn of_file(file: &File) -> Option<Self> {
        Self::of_metadata(&file.metadata().ok()?)
    }

    /// For a walk that has the metadata at hand, and does not follow links.
    pub fn of_walked(_: &Path, metadata: &fs::Metadata) -> Option<Self> {
        Self::of_metadata(metadata)
    }

    fn of_metadata(metadata: &fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let stores_data = metadata.is_file() || metadata.file_type().is_block_device();
        stores_data.then(|| Self((metadata.dev(), metadata.ino())))
    }
}

#[cfg(not(unix))]
impl Identity {
    pub fn of_path(path: &Path) -> Option<Self> {
        fs::canonicalize(path).ok().filter(|path| path.is_file()).map(Self)
    }

    pub fn of_walked(path: &Path, metadata: &fs::Metadata) -> Option<Self> {
        Self::of_path(path).filter(|_| metadata.is_file())
    }

    pub fn of_file(_: &File) -> Option<Self> {
        None
    }
}

/// Whether `path` leads to the file, pipe or terminal that standard output writes to.
#[cfg(unix)]
pub fn is_stdout(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let stdout = unbuffered(io::stdout()).and_then(|stdout| stdout.metadata());
    match (fs::metadata(path), stdout) {
        (Ok(named), Ok(stdout)) => (named.dev(), named.ino()) == (stdout.dev(), stdout.ino()),
        _ => false,
    }
}

#[cfg(not(unix))]
pub fn is_stdout(_: &Path) -> bool {
    false
}

/// The files that a command reads, none of which may be its output.
#[derive(Debug, Default)]
pub struct Protected(HashSet<Identity>);

impl Protected {
    /// Protects each of the files; `-` is whatever standard input reads.
    pub fn new(paths: impl IntoIterator<Item: AsRef<Path>>) -> Self {
        let identify = |path: &Path| match is_standard_stream(path) {
            true => Identity::of_file(&unbuffered(io::stdin()).ok()?),
            false => Identity::of_path(path),
        };
        Self(paths.into_iter().filter_map(|path| identify(path.as_ref())).collect())
    }

    pub fn add(&mut self, identity: Option<Identity>) {
        self.0.extend(identity);
    }

    pub fn contains(&self, identity: Option<&Identity>) -> bool {
        identity.is_some_and(|identity| self.0.contains(identity))
    }
}
