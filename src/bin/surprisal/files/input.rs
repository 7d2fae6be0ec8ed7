//! A file or standard input, with a progress bar.

use super::identity::Identity;
use super::names::is_standard_stream;
use crate::system::{Blocking, unbuffered, widen_if_pipe};
use crate::ui::progress::Progress;
use crate::ui::{escape, failure};
use anyhow::{Context, Result, ensure};
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
#[error("it is a folder: name the files in it, or use -r")]
pub struct IsAFolder;

pub struct Input {
    file: File,
    /// `None` for standard input.
    path: Option<PathBuf>,
    metadata: Metadata,
    pub progress: Progress,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, is_quiet: bool) -> Result<Self> {
        let name = Self::name_of(path);
        failure::blame_lack_of_memory_on(&name);
        let path = (!is_standard_stream(path)).then(|| path.to_owned());
        let file = path.as_ref().map_or_else(|| unbuffered(io::stdin()), File::open)?;
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), IsAFolder);
        // Someone who forgot the file would take the wait for a hang.
        ensure!(!file.is_terminal(), "it is a terminal: name a file, or pipe the bytes in");
        widen_if_pipe(&file);
        let progress = Progress::new(&name, known_len(&metadata), is_quiet);
        Ok(Self { file, path, metadata, progress })
    }

    /// What messages call the input at `path`.
    pub fn name_of(path: &Path) -> String {
        if is_standard_stream(path) { "standard input".into() } else { escape::name(path) }
    }

    pub fn name(&self) -> String {
        Self::name_of(self.path().unwrap_or(Path::new("-")))
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The permissions and times to pass on, if this is a named, regular file.
    pub fn regular_file(&self) -> Option<&Metadata> {
        (self.path.is_some() && self.metadata.is_file()).then_some(&self.metadata)
    }

    /// The length, if this is a named file that knows it.
    pub fn file_len(&self) -> Option<u64> {
        self.regular_file().and_then(known_len)
    }

    /// Reads a part of a file, on any thread. The progress is the caller's to show.
    pub fn read_exact_at(&self, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
        while !buffer.is_empty() {
            match read_at(&self.file, buffer, offset) {
                Ok(0) => return Err(io::Error::other("it shrank while it was read: try again")),
                Ok(len) => (buffer, offset) = (&mut buffer[len..], offset + len as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    pub fn identity(&self) -> Option<Identity> {
        Identity::of_walked(self.path()?, &self.metadata)
    }

    /// Removes the file, unless its name now stands for anything but what was read.
    pub fn remove(&self) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        let (then, now) = (&self.metadata, path.symlink_metadata()?);
        ensure!(
            Identity::of_walked(path, &now) == self.identity()
                && (now.len(), now.modified().ok()) == (then.len(), then.modified().ok()),
            "it changed while it was read, so it is kept: try again with -f when it is at rest"
        );
        fs::remove_file(path).context("the output is written, but this cannot be removed")
    }

    pub fn expect_seekable(&mut self) -> Result<()> {
        ensure!(self.file.stream_position().is_ok(), "a pipe cannot seek: save it to a file first");
        Ok(())
    }
}

/// Files such as those under `/proc` claim to be empty and are not.
fn known_len(metadata: &Metadata) -> Option<u64> {
    (metadata.is_file() && metadata.len() > 0).then_some(metadata.len())
}

#[cfg(unix)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, offset)
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = Blocking(&self.file).read(buffer)?;
        self.progress.advance(len as u64);
        Ok(len)
    }
}

impl Seek for Input {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
