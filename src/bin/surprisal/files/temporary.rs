//! A file under a temporary name, which no error, signal or lack of memory leaves behind.
//!
//! Paths stay as they were given. Made absolute, they could lead through a folder that this
//! process may not search.

use crate::system;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

const PREFIX: &str = ".surprisal-";

/// Whether `path` is the unfinished output of some run of the command.
pub fn is_one(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str()?.strip_prefix(PREFIX));
    name.is_some_and(|rest| rest.len() == 16 && rest.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// Removes its name when dropped. Only one may exist at a time.
pub struct Temporary {
    path: PathBuf,
}

impl Temporary {
    /// Makes an empty file in `folder`. A `private` one is for its owner's eyes only.
    pub fn create(folder: &Path, private: bool) -> io::Result<(Self, File)> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
        #[cfg(not(unix))]
        let _ = private;

        // With 64 random bits, no other file has this name.
        let path = folder.join(format!("{PREFIX}{:016x}", RandomState::new().hash_one(())));
        system::remove_on_sudden_exit(Some(&path));
        let temporary = Self { path };
        let file = options.open(&temporary.path)?;
        Ok((temporary, file))
    }

    /// Gives the file its real name. Without `replace`, a file that has taken it meanwhile stays.
    pub fn rename(self, path: &Path, replace: bool) -> io::Result<()> {
        if replace {
            return fs::rename(&self.path, path);
        }
        // Unlike a rename, a link fails if the name is taken.
        fs::hard_link(&self.path, path).or_else(|_| match path.symlink_metadata() {
            Ok(_) => Err(io::Error::new(ErrorKind::AlreadyExists, "it exists now")),
            // Some file systems have no hard links.
            Err(error) if error.kind() == ErrorKind::NotFound => fs::rename(&self.path, path),
            Err(error) => Err(error),
        })
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        system::remove_on_sudden_exit(None);
    }
}
