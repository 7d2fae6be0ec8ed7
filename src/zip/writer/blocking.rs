//! The writer for `std::io`.

use core::task::{Context, Poll, Waker};
use std::io::{self, Seek, SeekFrom, Write};

use super::driver::{Driver, Runtime};
use super::shared::writer_types;
use crate::io::pump::{Blocking, Sink, now};
use crate::zip::format::entry::Entry;

struct Std;

impl<W: Write> Runtime<W> for Std {
    fn sink<'a>(io: &'a mut W, _context: &'a mut Context<'_>) -> impl Sink {
        Blocking(io)
    }
}

#[inline]
fn run<T>(poll: impl FnOnce(&mut Context<'_>) -> Poll<T>) -> T {
    now(poll(&mut Context::from_waker(Waker::noop())))
}

writer_types! {
    Std,
    /// Writes a ZIP archive to a [`Write`], which needs no buffer of its own. It takes the `std`
    /// feature.
    ///
    /// Call [`finish`](Self::finish): dropping the writer leaves the archive without its
    /// directory, so that it never passes for a whole one.
    ///
    /// ```
    /// use surprisal::zip::{Entry, Writer};
    ///
    /// let mut zip = Writer::new(Vec::new());
    /// zip.add(&Entry::directory("notes"), b"")?;
    /// zip.add(&Entry::file("notes/today.txt"), b"Buy milk.")?;
    ///
    /// let mut entry = zip.start(&Entry::file("notes/log.txt").deflate())?;
    /// std::io::copy(&mut &b"from any reader"[..], &mut entry)?;
    /// entry.finish()?;
    ///
    /// let bytes = zip.finish()?;
    /// # assert_eq!(::zip::ZipArchive::new(std::io::Cursor::new(bytes))?.len(), 3);
    /// # Ok::<(), std::io::Error>(())
    /// ```
}

impl<W: Write> Writer<W> {
    /// Begins an archive that is written front to back.
    pub fn new(writer: W) -> Self {
        Self(Driver::new(writer, None))
    }

    /// Begins an archive that has no descriptors: the writer goes back to each header to fill in
    /// what was not known.
    pub fn seekable(writer: W) -> Self
    where
        W: Seek,
    {
        Self(Driver::new(writer, Some(|io, _, _, by| Poll::Ready(io.seek(SeekFrom::Current(by))))))
    }

    /// Adds a whole entry, with its sizes and CRC in its header.
    ///
    /// # Errors
    ///
    /// As for [`start`](Self::start). As with `write_all`, an error from the inner writer can leave
    /// the entry unfinished; on one that may give `WouldBlock`, use `start`.
    pub fn add(&mut self, entry: &Entry, content: &[u8]) -> io::Result<()> {
        run(|context| self.0.poll_add(context, entry, content, &mut None))
    }

    /// Opens an entry whose content is written piece by piece.
    ///
    /// # Errors
    ///
    /// `InvalidInput` with [`Error::EntryRefused`](crate::Error::EntryRefused) for a bad entry,
    /// after which the archive can go on, or with [`Error::EntryFailed`](crate::Error::EntryFailed)
    /// if an earlier one failed or was left unfinished. The inner writer's errors, unchanged.
    pub fn start(&mut self, entry: &Entry) -> io::Result<EntryWriter<'_, W>> {
        run(|context| self.0.poll_start(context, entry))?;
        Ok(EntryWriter(self))
    }

    /// Sends all that has been added, and flushes the inner writer.
    ///
    /// # Errors
    ///
    /// The inner writer's.
    pub fn flush(&mut self) -> io::Result<()> {
        run(|context| self.0.poll_flush(context))
    }

    /// Writes the central directory, flushes, and gives the inner writer back.
    ///
    /// # Errors
    ///
    /// `InvalidInput` if an entry failed or was left unfinished, and the inner writer's errors.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.into_inner())
    }

    /// Does the work of [`finish`](Self::finish) and keeps the writer, so that it can be retried.
    ///
    /// # Errors
    ///
    /// As for `finish`.
    pub fn try_finish(&mut self) -> io::Result<()> {
        run(|context| self.0.poll_finish(context))
    }
}

impl<W: Write> EntryWriter<'_, W> {
    /// Ends the entry.
    ///
    /// # Errors
    ///
    /// `InvalidInput` if the content is not as declared. The archive cannot be finished then.
    pub fn finish(mut self) -> io::Result<()> {
        self.end()
    }
}

impl<W: Write> Write for EntryWriter<'_, W> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        run(|context| self.0.0.poll_write(context, buf))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
