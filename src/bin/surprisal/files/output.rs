//! An output that appears whole or not at all, and never at the cost of another file.

use super::attributes::{copy_access, copy_times};
use super::identity::{Identity, Protected};
use super::sparse::Sparse;
use super::target::{Target, end_of_links, existing_at, folder_of};
use super::temporary::Temporary;
use crate::system::{self, Blocking, unbuffered, widen_if_pipe};
use crate::ui::failure::WriteFailure;
use anyhow::{Result, ensure};
use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf, is_separator};

/// Linux caches a write to a file in pages as large as the write. Longer ones tend to come from
/// memory that a virtual machine has handed back to its host, which is far slower to fill.
const LONGEST_FILE_WRITE: usize = 32 << 10;

/// An unbuffered writer. Every output must end in [`Output::commit`], which gives a regular file
/// its name, and which finds the errors that come only on closing.
pub struct Output {
    file: File,
    name: String,
    place: Place,
    sparse: Option<Sparse>,
    longest_write: usize,
}

enum Place {
    Stdout,
    /// A device or a pipe, which is written as it is.
    Existing,
    New(Box<NewFile>),
}

struct NewFile {
    temporary: Temporary,
    path: PathBuf,
    replaces: bool,
    /// The file whose permissions and times this one gets.
    original: Option<Metadata>,
}

impl Output {
    /// Standard output, unless that is one of the `inputs`.
    pub fn stdout(inputs: &Protected) -> Result<Self> {
        Self::create(&Target::Stdout, false, inputs, None)
    }

    /// Opens the target. `force` allows replacing a file, though never one of `inputs`. A new
    /// file takes its permissions and times from `original`.
    pub fn create(
        target: &Target,
        force: bool,
        inputs: &Protected,
        original: Option<&Metadata>,
    ) -> Result<Self> {
        let (name, identity) = (target.name(), target.identity());
        ensure!(
            !inputs.contains(identity.as_ref()),
            "{name} is both an input and the output: choose another output with -o"
        );
        let Some(path) = target.path() else {
            return Ok(Self::new(unbuffered(io::stdout())?, name, Place::Stdout));
        };
        let failed = |source| WriteFailure { output: name.clone(), is_stdout: false, source };
        let follows_links = matches!(target, Target::Chosen(_));
        let existing = existing_at(path, follows_links).map_err(failed)?;
        ensure!(
            !existing.as_ref().is_some_and(Metadata::is_dir) && !name.ends_with(is_separator),
            "{name} is a folder: give the output a file's name with -o"
        );
        let real_path =
            if follows_links { end_of_links(path).map_err(failed)? } else { path.to_owned() };

        if let Some(existing) = &existing {
            let is_ordinary = existing.is_file() || existing.is_symlink();
            let holds_data = is_ordinary || identity.is_some();
            ensure!(force || !holds_data, "{name} exists already: use -f to overwrite it");
            // `/dev/fd/3` can lead to an open file that has no name to rename onto.
            if !is_ordinary || Identity::of_path(&real_path) != identity {
                let file = File::options().write(true).truncate(is_ordinary).open(path);
                return Ok(Self::new(file.map_err(failed)?, name, Place::Existing));
            }
        }

        let (temporary, file) =
            Temporary::create(folder_of(&real_path), original.is_some()).map_err(failed)?;
        if let (None, Some(replaced)) = (original, existing.as_ref().filter(|old| old.is_file())) {
            // New content from a pipe must not lay a private file open.
            let _ = copy_access(replaced, &file);
        }
        let (replaces, original) = (existing.is_some(), original.cloned());
        let new = NewFile { temporary, path: real_path, replaces, original };
        Ok(Self::new(file, name, Place::New(Box::new(new))))
    }

    fn new(file: File, name: String, place: Place) -> Self {
        widen_if_pipe(&file);
        let is_file = file.metadata().is_ok_and(|metadata| metadata.is_file());
        let longest_write = if is_file { LONGEST_FILE_WRITE } else { usize::MAX };
        Self { file, name, place, sparse: None, longest_write }
    }

    /// From now on leaves holes for runs of zeros, where the output allows that. Do not seek after it.
    pub fn make_sparse(&mut self) {
        self.sparse = Sparse::for_file(&self.file);
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn identity(&self) -> Option<Identity> {
        Identity::of_file(&self.file)
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    #[cfg(unix)]
    pub fn is_character_device(&self) -> bool {
        use std::os::unix::fs::FileTypeExt;
        self.file.metadata().is_ok_and(|metadata| metadata.file_type().is_char_device())
    }

    #[cfg(not(unix))]
    pub fn is_character_device(&self) -> bool {
        self.is_terminal()
    }

    /// Whether this is a file of our own making, and not a stream or a device.
    pub fn is_new_file(&self) -> bool {
        matches!(self.place, Place::New(_))
    }

    /// Refuses to garble a terminal.
    pub fn expect_packed(&self) -> Result<()> {
        ensure!(
            !self.is_terminal(),
            "packed bytes are not written to a terminal: use -o FILE, or redirect the output"
        );
        Ok(())
    }

    /// Writes all of the output at once, and commits it.
    pub fn commit_with(mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_all(bytes.as_ref())?;
        self.commit()
    }

    /// Declares the output whole.
    pub fn commit(self) -> Result<()> {
        self.finish(false)
    }

    /// Like [`Output::commit`], and returns only when a new file would survive a crash.
    pub fn commit_to_disk(self) -> Result<()> {
        self.finish(true)
    }

    fn finish(self, must_be_on_disk: bool) -> Result<()> {
        let Self { file, name, place, .. } = self;
        let is_stdout = matches!(place, Place::Stdout);
        let finished = match place {
            Place::New(new) => new.finish(file, must_be_on_disk),
            Place::Stdout | Place::Existing => system::close(file),
        };
        Ok(finished.map_err(|source| WriteFailure { output: name, is_stdout, source })?)
    }

    fn blame(&self, source: io::Error) -> io::Error {
        let (output, is_stdout) = (self.name.clone(), matches!(self.place, Place::Stdout));
        io::Error::new(source.kind(), WriteFailure { output, is_stdout, source })
    }
}

impl NewFile {
    fn finish(self, file: File, must_be_on_disk: bool) -> io::Result<()> {
        if let Some(original) = &self.original {
            // Some file systems keep neither, which is no reason to withhold the content.
            let _ = copy_times(original, &file);
            let _ = copy_access(original, &file);
        }
        // When a file is replaced, a crash must leave the old content or the new.
        if must_be_on_disk || self.replaces {
            file.sync_all()?;
        }
        system::close(file)?;
        self.temporary.rename(&self.path, self.replaces)?;
        if must_be_on_disk {
            sync_folder(folder_of(&self.path))?;
        }
        Ok(())
    }
}

/// Puts the folder's names on the disk, where the system has a way to ask for that.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(self.longest_write)];
        let written = match &mut self.sparse {
            Some(sparse) => sparse.write(&self.file, bytes),
            None => Blocking(&self.file).write(bytes),
        };
        written.map_err(|error| self.blame(error))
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
