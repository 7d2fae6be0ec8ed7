//! The state of an archive, with no I/O.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem::take;

use super::format::directory::Directory;
use super::format::entry::{Coding, Declared, Entry, printable};
use super::format::layout::{Layout, Placement, check};
use super::format::records::{complete_local, put_descriptor};
use super::open_entry::OpenEntry;
use crate::bits::Queue;
use crate::deflate::{Deflater, Output};
use crate::error::Error;

/// Makes an archive's bytes and leaves the I/O to the caller. The three writers are built on it.
///
/// Each call adds to the [`pending`](Self::pending) bytes. Send them, and report how many went with
/// [`consume`](Self::consume).
///
/// ```
/// use surprisal::zip::{Archive, Entry};
///
/// let (mut archive, mut sent) = (Archive::new(), Vec::new());
/// archive.start(&Entry::file("log.txt").deflate_level(6))?;
/// archive.write(b"one line\n")?;
/// archive.end_entry()?;
/// archive.finish()?;
/// while !archive.pending().is_empty() {
///     sent.extend_from_slice(archive.pending());
///     archive.consume(archive.pending().len());
/// }
/// assert!(sent.starts_with(b"PK\x03\x04"));
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Default)]
pub struct Archive {
    state: State,
    queue: Queue,
    /// The bytes that came before the queue.
    sent: u64,
    directory: Directory,
    /// The directory and the end records, which follow the queue without being copied into it.
    tail: Vec<u8>,
    /// Shared by the entries, so that its buffers are allocated once.
    pub(super) deflater: Deflater,
    /// A local header that has been sent without its totals.
    pub(super) patch: Patch,
}

#[derive(Default)]
enum State {
    #[default]
    BetweenEntries,
    InEntry(OpenEntry),
    Finished,
    Failed(Error),
}

#[derive(Default)]
pub(super) struct Patch {
    pub(super) header: Vec<u8>,
    /// Where the header belongs, once it is complete and has to be written again.
    pub(super) due_at: Option<u64>,
}

impl Archive {
    /// Begins an archive.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a whole entry, with its sizes and CRC in its header. All of it becomes pending.
    ///
    /// # Errors
    ///
    /// As for [`start`](Self::start). A wrong size or CRC is found in time to be a refusal.
    pub fn add(&mut self, entry: &Entry, content: &[u8]) -> Result<(), Error> {
        let mut known = Declared::of_slice(entry, content.len() as u64)?;
        if entry.coding != Coding::Precompressed {
            known.crc32 = Some(crc32fast::hash(content));
        }
        if entry.coding == Coding::Deflate && entry.declared.compressed_size.is_some() {
            self.check_between_entries()?;
            known.compressed_size = Some(self.deflater.measure(entry.level, content));
        }
        // The header is still in the queue when the entry ends, so no seek is needed to patch it.
        self.open(entry, known, true)?;
        self.write(content)?;
        self.end_entry()
    }

    /// Opens an entry whose content comes through [`write`](Self::write).
    ///
    /// # Errors
    ///
    /// [`Error::EntryRefused`] for a bad entry, after which the archive can go on.
    /// [`Error::EntryFailed`] if the last entry failed or has not been ended.
    pub fn start(&mut self, entry: &Entry) -> Result<(), Error> {
        self.open(entry, Declared::default(), false)
    }

    /// Opens an entry. What is `known` has been measured, and is not checked again.
    pub(super) fn open(
        &mut self,
        entry: &Entry,
        known: Declared,
        can_patch: bool,
    ) -> Result<(), Error> {
        self.check_between_entries()?;
        let layout = Layout::new(entry, known, can_patch)?;
        let (header_offset, start) = (self.offset(), self.queue.back().len());
        self.directory.open(entry, &layout, header_offset)?.put_local(self.queue.back());
        let header = &mut self.queue.back()[start..];
        match (layout.declared.totals(), layout.placement) {
            (Some(totals), _) => complete_local(header, layout.zip64, totals),
            (None, Placement::Patch) => header[..].clone_into(&mut self.patch.header),
            (None, _) => {}
        }

        if entry.coding == Coding::Deflate {
            self.deflater.start(entry.level);
        }
        let checks_crc = known.crc32.is_none();
        let place = header_offset..self.offset();
        self.state = State::InEntry(OpenEntry::new(entry.coding, layout, checks_crc, place));
        Ok(())
    }

    /// Takes more of the open entry's content.
    ///
    /// # Errors
    ///
    /// [`Error::EntryFailed`] if that is more than was declared, or makes 4 GiB in an entry that
    /// is not Zip64. The archive cannot be finished then.
    pub fn write(&mut self, mut content: &[u8]) -> Result<(), Error> {
        let coding = self.admit(content.len())?;
        self.count(content);
        if coding != Coding::Deflate {
            self.queue.back().extend_from_slice(content);
            return Ok(());
        }
        let mut output = Output::Bytes(self.queue.back());
        while !content.is_empty() {
            content = &content[self.deflater.write(content, &mut output)..];
        }
        Ok(())
    }

    /// Checks that the open entry has room for `len` more bytes, and says how it codes them.
    pub(super) fn admit(&mut self, len: usize) -> Result<Coding, Error> {
        let open = self.state.open()?;
        open.admit(len).map_err(|cause| self.fail(cause))
    }

    /// The most bytes that the open entry may still take.
    #[cfg(feature = "std")]
    pub(super) fn room_in_entry(&self) -> usize {
        match &self.state {
            State::InEntry(open) => open.room().try_into().unwrap_or(usize::MAX),
            _ => 0,
        }
    }

    fn count(&mut self, content: &[u8]) {
        if let State::InEntry(open) = &mut self.state {
            open.count(content);
        }
    }

    /// Accounts for admitted content that went to the sink directly, with nothing pending.
    #[cfg(feature = "std")]
    pub(super) fn bypass(&mut self, content: &[u8]) {
        debug_assert!(self.pending().is_empty());
        self.count(content);
        self.sent += content.len() as u64;
    }

    /// Makes pending all that a deflated entry holds back, at the cost of a few bytes.
    ///
    /// It leaves alone an entry that declared its compressed size, and one whose declared content
    /// might no longer fit in 4 GiB if it paid for more flushes.
    pub fn flush(&mut self) {
        if matches!(&self.state, State::InEntry(open) if open.may_flush(self.offset())) {
            self.deflater.flush(&mut Output::Bytes(self.queue.back()));
        }
    }

    /// Declares the size and CRC-32 of the open entry's content before compression, as a
    /// [`precompressed`](Entry::precompressed) entry must if its [`Entry`] did not.
    ///
    /// # Errors
    ///
    /// [`Error::EntryFailed`] if other values were declared before.
    pub fn declare(&mut self, size: u64, crc32: u32) -> Result<(), Error> {
        let declared = &mut self.state.open()?.layout.declared;
        let checked = check("size", declared.size.replace(size), size).and(check(
            "CRC-32",
            declared.crc32.replace(crc32),
            crc32,
        ));
        checked.map_err(|cause| self.fail(cause))
    }

    /// Ends the open entry.
    ///
    /// # Errors
    ///
    /// [`Error::EntryFailed`] if the content is not as declared. The archive cannot be finished
    /// then.
    pub fn end_entry(&mut self) -> Result<(), Error> {
        let open = self.state.open()?;
        if open.coding == Coding::Deflate {
            self.deflater.finish(&mut Output::Bytes(self.queue.back()));
        }
        let (layout, header_offset) = (open.layout, open.header_offset);
        let offset = self.sent + self.queue.held().len() as u64;
        let totals = open.totals(offset).map_err(|cause| self.fail(cause))?;

        match (layout.placement, header_offset.checked_sub(self.sent)) {
            (Placement::Header, _) => {}
            (Placement::Descriptor, _) => {
                put_descriptor(self.queue.back(), layout.zip64, totals);
            }
            (Placement::Patch, Some(at)) => {
                complete_local(&mut self.queue.held_mut()[at as usize..], layout.zip64, totals);
            }
            (Placement::Patch, None) => {
                complete_local(&mut self.patch.header, layout.zip64, totals);
                self.patch.due_at = Some(header_offset);
            }
        }
        self.directory.close(totals, header_offset);
        self.state = State::BetweenEntries;
        Ok(())
    }

    /// Sets the archive's comment.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if it is over 65,535 bytes or holds an end record's signature,
    /// and [`Error::Finished`] after [`finish`](Self::finish).
    pub fn set_comment(&mut self, comment: impl Into<String>) -> Result<(), Error> {
        match self.state {
            State::Finished => Err(Error::Finished),
            _ => self.directory.set_comment(comment.into()),
        }
    }

    /// Makes the central directory pending, which completes the archive. A second call adds
    /// nothing.
    ///
    /// # Errors
    ///
    /// [`Error::EntryFailed`] if the last entry failed or has not been ended.
    pub fn finish(&mut self) -> Result<(), Error> {
        if !matches!(self.state, State::Finished) {
            self.check_between_entries()?;
            self.tail = take(&mut self.directory).into_bytes(self.offset());
            self.state = State::Finished;
            self.consume(0);
        }
        Ok(())
    }

    /// The next bytes to send. More may follow them, so go on until this is empty.
    #[inline]
    #[must_use]
    pub fn pending(&self) -> &[u8] {
        self.queue.held()
    }

    /// Drops the first `len` of the [`pending`](Self::pending) bytes, or all if there are fewer.
    pub fn consume(&mut self, len: usize) {
        self.sent += self.queue.consume(len) as u64;
        if self.pending().is_empty() && !self.tail.is_empty() {
            self.queue = Queue::from_vec(take(&mut self.tail));
        }
    }

    /// The bytes that have been consumed.
    #[must_use]
    pub fn total_out(&self) -> u64 {
        self.sent
    }

    fn offset(&self) -> u64 {
        self.sent + self.pending().len() as u64
    }

    #[cfg(feature = "std")]
    pub(super) fn is_hashing(&self) -> bool {
        matches!(&self.state, State::InEntry(open) if open.is_hashing())
    }

    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn is_between_entries(&self) -> bool {
        matches!(self.state, State::BetweenEntries)
    }

    #[inline]
    pub(super) fn check_between_entries(&self) -> Result<(), Error> {
        match &self.state {
            State::BetweenEntries => Ok(()),
            State::InEntry(_) => Err(self.failure("it was left unfinished".into())),
            State::Finished => Err(Error::Finished),
            State::Failed(error) => Err(error.clone()),
        }
    }

    #[cold]
    fn failure(&self, cause: String) -> Error {
        Error::EntryFailed { name: printable(self.directory.last_name()), cause }
    }

    /// Part of the entry may have been sent, so the archive can never be whole.
    #[cold]
    pub(super) fn fail(&mut self, cause: String) -> Error {
        let error = self.failure(cause);
        self.state = State::Failed(error.clone());
        error
    }
}

impl State {
    fn open(&mut self) -> Result<&mut OpenEntry, Error> {
        match self {
            Self::InEntry(open) => Ok(open),
            Self::BetweenEntries => Err(Error::invalid("no ZIP entry is open: start one first")),
            Self::Finished => Err(Error::Finished),
            Self::Failed(error) => Err(error.clone()),
        }
    }
}

impl core::fmt::Debug for Archive {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Archive")
            .field("total_out", &self.sent)
            .field("pending", &self.pending().len())
            .finish_non_exhaustive()
    }
}
