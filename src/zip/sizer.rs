//! An archive's length, before any content is read.

use alloc::string::String;
use alloc::vec::Vec;

use super::format::directory::Directory;
use super::format::entry::{Declared, Entry};
use super::format::layout::{Layout, Placement, Totals};
use super::format::records::put_descriptor;
use crate::error::Error;

/// Works out the exact length of an archive from its entries' names and sizes.
///
/// Make the calls that the writer will get, in the same order. Each entry is checked as the writer
/// would check it, so a server learns of a bad name before it has sent a status line.
///
/// ```
/// use surprisal::zip::{Entry, Sizer};
///
/// let mut sizer = Sizer::new();
/// sizer.add(&Entry::file("note.txt"), 5)?;
/// sizer.start(&Entry::file("film.mkv").size(6 << 30))?;
/// assert_eq!(sizer.archive_len(), 6_442_451_295);
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Sizer {
    directory: Directory,
    offset: u64,
    seekable: bool,
    /// The records around one entry's content. Measuring the real ones keeps the two in step.
    framing: Vec<u8>,
}

impl Sizer {
    /// Measures what a writer made with `new` writes.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Measures what a writer made with `seekable` writes.
    #[must_use]
    pub fn seekable() -> Self {
        Self { seekable: true, ..Self::default() }
    }

    /// Counts an entry that will be given to `add` with a slice of `len` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::EntryRefused`] if the writer would refuse it, or if its compressed size is unknown.
    pub fn add(&mut self, entry: &Entry, len: u64) -> Result<(), Error> {
        // A slice never gets a descriptor, and a patched header is as long as a known one.
        self.count(entry, Layout::new(entry, Declared::of_slice(entry, len)?, true)?)
    }

    /// Counts an entry that will be given to `start`. It must declare its size.
    ///
    /// # Errors
    ///
    /// As for [`add`](Self::add).
    pub fn start(&mut self, entry: &Entry) -> Result<(), Error> {
        self.count(entry, Layout::new(entry, Declared::default(), self.seekable)?)
    }

    fn count(&mut self, entry: &Entry, layout: Layout) -> Result<(), Error> {
        let Declared { size: Some(size), compressed_size: Some(compressed_size), .. } =
            layout.declared
        else {
            return Err(entry.refused(
                "its length cannot be predicted: declare its size, and its compressed size too \
                 unless it is stored",
            ));
        };
        // Half of the range is left for the records, so no later sum can wrap.
        if self.offset.saturating_add(compressed_size) > u64::MAX / 2 {
            return Err(entry.refused("the archive would be over 2^63 bytes"));
        }
        let totals = Totals { crc32: 0, compressed_size, size };
        self.framing.clear();
        self.directory.open(entry, &layout, self.offset)?.put_local(&mut self.framing);
        if layout.placement == Placement::Descriptor {
            put_descriptor(&mut self.framing, layout.zip64, totals);
        }
        self.directory.close(totals, self.offset);
        self.offset += self.framing.len() as u64 + compressed_size;
        Ok(())
    }

    /// Counts the archive's comment.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the writer would refuse it.
    pub fn set_comment(&mut self, comment: impl Into<String>) -> Result<(), Error> {
        self.directory.set_comment(comment.into())
    }

    /// The length of the finished archive, in bytes.
    #[must_use]
    pub fn archive_len(&self) -> u64 {
        self.offset + self.directory.len(self.offset)
    }
}

impl core::fmt::Debug for Sizer {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Sizer")
            .field("entries", &self.directory.entries())
            .field("archive_len", &self.archive_len())
            .finish_non_exhaustive()
    }
}
