//! An output that appears whole or not at all, and never at the cost of another file.

use super::identity::{Identity, Protected};
use super::temporary::Temporary;
use super::{STANDARD_STREAM, unbuffered, widen_if_pipe};
use crate::ui::escape;
use crate::ui::failure::WriteFailure;
use anyhow::{Result, ensure};
use std::fs::{self, File, FileTimes, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf, is_separator};

/// Where output is to go.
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
            Some(path) if path != Path::new(STANDARD_STREAM) => Self::Chosen(path.to_owned()),
            _ => Self::Stdout,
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

/// An unbuffered writer. A regular file gets its name only from [`Output::commit`].
pub struct Output {
    file: File,
    name: String,
    /// `None` for what is written in place: standard output, a device or a pipe.
    pending: Option<Pending>,
}

struct Pending {
    temporary: Temporary,
    path: PathBuf,
    replaces: bool,
    heritage: Option<Metadata>,
}

impl Output {
    pub fn stdout() -> Result<Self> {
        Self::create(&Target::Stdout, false, &Protected::default(), None)
    }

    /// Opens the target. `force` allows replacing a file, though never one of `inputs`. A new
    /// file takes its permissions and times from `heritage`.
    pub fn create(
        target: &Target,
        force: bool,
        inputs: &Protected,
        heritage: Option<&Metadata>,
    ) -> Result<Self> {
        let stdout = unbuffered(io::stdout())?;
        let identity = target.identity();
        let name = match target {
            Target::Stdout => "standard output".into(),
            Target::Chosen(path) | Target::Derived(path) => escape::name(path),
        };
        ensure!(
            !inputs.contains(identity.as_ref()),
            "{name} is both an input and the output: choose another output with -o"
        );
        let (path, existing) = match target {
            Target::Stdout => return Ok(Self::in_place(stdout, name)),
            // Such as `/dev/stdout`, when the shell has sent that to a file.
            Target::Chosen(_) if identity.is_some() && identity == Identity::of_file(&stdout) => {
                return Ok(Self::in_place(stdout, name));
            }
            Target::Chosen(path) => (path, fs::metadata(path).or_else(|_| path.symlink_metadata())),
            Target::Derived(path) => (path, path.symlink_metadata()),
        };
        let failed = |source| WriteFailure { output: name.clone(), source };
        let existing = match existing {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            existing => Some(existing.map_err(failed)?),
        };

        ensure!(
            !existing.as_ref().is_some_and(Metadata::is_dir) && !name.ends_with(is_separator),
            "{name} is a folder: give the output a file's name with -o"
        );
        if let Some(existing) = &existing {
            let is_replaceable = existing.is_file() || existing.is_symlink();
            let holds_data = is_replaceable || identity.is_some();
            ensure!(force || !holds_data, "{name} exists already: use -f to overwrite it");
            if !is_replaceable {
                let file = File::options().write(true).open(path).map_err(failed)?;
                return Ok(Self::in_place(file, name));
            }
        }

        let path = match (target, &existing) {
            (Target::Chosen(_), Some(file)) if file.is_file() => path.canonicalize(),
            _ => std::path::absolute(path),
        };
        let path = path.map_err(failed)?;
        let folder = path.parent().unwrap_or(&path);
        let (temporary, file) = Temporary::create(folder, heritage.is_some()).map_err(failed)?;
        if let (None, Some(replaced)) = (heritage, existing.as_ref().filter(|old| old.is_file())) {
            // New content from a pipe must not lay a private file open.
            let _ = copy_access(replaced, &file);
        }
        let pending =
            Pending { temporary, path, replaces: existing.is_some(), heritage: heritage.cloned() };
        Ok(Self { file, name, pending: Some(pending) })
    }

    fn in_place(file: File, name: String) -> Self {
        widen_if_pipe(&file);
        Self { file, name, pending: None }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether this is a file of our own making, and not a stream or a device.
    pub fn is_new_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Refuses to garble a terminal.
    pub fn expect_packed(&self) -> Result<()> {
        ensure!(
            !self.is_terminal(),
            "packed bytes are not written to a terminal: use -o FILE, or redirect the output"
        );
        Ok(())
    }

    /// Declares the output whole.
    pub fn commit(self) -> Result<()> {
        let Self { file, name, pending } = self;
        let Some(Pending { temporary, path, replaces, heritage }) = pending else { return Ok(()) };
        let failed = |source| WriteFailure { output: name.clone(), source };
        if let Some(original) = heritage {
            // Some file systems keep neither, which is no reason to withhold the content.
            let _ = copy_times(&original, &file);
            let _ = copy_access(&original, &file);
        }
        if replaces {
            // A crash must leave the old content or the new.
            file.sync_all().map_err(failed)?;
        }
        drop(file);
        Ok(temporary.rename(&path, replaces).map_err(failed)?)
    }

    fn blame(&self, source: io::Error) -> io::Error {
        io::Error::new(source.kind(), WriteFailure { output: self.name.clone(), source })
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| self.blame(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Output {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position).map_err(|error| self.blame(error))
    }
}

fn copy_times(original: &Metadata, file: &File) -> io::Result<()> {
    let times = FileTimes::new().set_modified(original.modified()?);
    file.set_times(original.accessed().map_or(times, |accessed| times.set_accessed(accessed)))
}

#[cfg(unix)]
fn copy_access(original: &Metadata, file: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let mut mode = original.mode() & 0o777;
    if fchown(file, None, Some(original.gid())).is_err() {
        // The file stays in another group, which gets no more than everybody had.
        mode &= !0o070 | mode << 3;
    }
    file.set_permissions(fs::Permissions::from_mode(mode))?;
    fchown(file, Some(original.uid()), None)
}

#[cfg(not(unix))]
fn copy_access(original: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(original.permissions())
}
