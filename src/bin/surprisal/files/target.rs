//! Where output is to go.

use super::identity::{Identity, is_stdout};
use super::names::is_standard_stream;
use crate::system::unbuffered;
use crate::ui::escape;
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Stdout,
    /// The user's own choice. As with `>` in a shell, a link is followed.
    Chosen(PathBuf),
    /// A name made from the input's. A link that happens to have it is never followed.
    Derived(PathBuf),
}

impl Target {
    /// The target of `-o`. Without one, and for `-`, that is standard output.
    pub fn chosen(path: Option<&Path>) -> Self {
        match path {
            Some(path) if !is_standard_stream(path) => Self::Chosen(path.to_owned()),
            _ => Self::Stdout,
        }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Stdout => "standard output".into(),
            Self::Chosen(path) | Self::Derived(path) => escape::name(path),
        }
    }

    /// Its path, unless it is standard output, which `/dev/stdout` and the like also lead to.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdout => None,
            Self::Chosen(path) if is_stdout(path) => None,
            Self::Chosen(path) | Self::Derived(path) => Some(path),
        }
    }

    /// The file that is there now, if there is one.
    pub fn identity(&self) -> Option<Identity> {
        match self {
            Self::Stdout => Identity::of_file(&unbuffered(io::stdout()).ok()?),
            Self::Chosen(path) | Self::Derived(path) => Identity::of_path(path),
        }
    }
}

/// What has the name `path` now. A link that leads nowhere counts even if links are followed.
pub fn existing_at(path: &Path, follow_links: bool) -> io::Result<Option<Metadata>> {
    let unless_absent = |found: io::Result<Metadata>| match found {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    };
    if follow_links && let Some(found) = unless_absent(fs::metadata(path))? {
        return Ok(Some(found));
    }
    unless_absent(path.symlink_metadata())
}

/// The name at the end of a chain of links, whether or not a file has it.
pub fn end_of_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("links form a loop"))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
