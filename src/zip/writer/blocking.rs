//! The writer for `std::io`.

use core::task::Poll;
use std::io::{self, IoSlice, Seek, SeekFrom, Write};

use super::driver::{Adding, Driver};
use super::shared::writer_types;
use crate::io::blocking::{Blocking, run, write_all_slowly};
use crate::zip::format::entry::Entry;

writer_types! {
    Blocking,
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
    /// let mut entry = zip.start(&Entry::file("notes/log.txt").deflate_level(6))?;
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
        Self(Driver::new(Blocking(writer), None))
    }

    /// Begins an archive that has no descriptors: the writer goes back to each header to fill in
    /// what was not known.
    pub fn seekable(writer: W) -> Self
    where
        W: Seek,
    {
        Self(Driver::new(
            Blocking(writer),
            Some(|sink, _, _, distance| Poll::Ready(sink.0.seek(SeekFrom::Current(distance)))),
        ))
    }

    /// Adds a whole entry, with its sizes and CRC in its header.
    ///
    /// At a [level](Entry::deflate_level) from 1, up to 4 MiB of compressed content waits in memory
    /// for that header. A slice that comes to more is compressed twice, which `start` avoids.
    ///
    /// # Errors
    ///
    /// As for [`start`](Self::start). As with `write_all`, an error from the inner writer can leave
    /// the entry unfinished; on one that may give `WouldBlock`, use `start`.
    pub fn add(&mut self, entry: &Entry, content: &[u8]) -> io::Result<()> {
        run(|cx| self.0.poll_add(cx, entry, content, &mut Adding::NotBegun))
    }

    /// Opens an entry whose content is written piece by piece.
    ///
    /// # Errors
    ///
    /// `InvalidInput` with [`Error::EntryRefused`](crate::Error::EntryRefused) for a bad entry,
    /// after which the archive can go on, or with [`Error::EntryFailed`](crate::Error::EntryFailed)
    /// if an earlier one failed or was left unfinished. The inner writer's errors, unchanged.
    pub fn start(&mut self, entry: &Entry) -> io::Result<EntryWriter<'_, W>> {
        run(|cx| self.0.poll_start(cx, entry))?;
        Ok(EntryWriter(self))
    }

    /// Sends all that has been added, and flushes the inner writer.
    ///
    /// # Errors
    ///
    /// The inner writer's.
    pub fn flush(&mut self) -> io::Result<()> {
        run(|cx| self.0.poll_flush(cx))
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
        run(|cx| self.0.poll_finish(cx))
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
    #[inline]
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        if self.0.0.take_at_once(buf) {
            return Ok(buf.len());
        }
        run(|cx| self.0.0.poll_write(cx, buf))
    }

    #[inline]
    fn write_all(&mut self, buf: &[u8]) -> io::Result<()> {
        if self.0.0.take_at_once(buf) { Ok(()) } else { write_all_slowly(self, buf) }
    }

    fn write_vectored(&mut self, bufs: &[IoSlice<'_>]) -> io::Result<usize> {
        run(|cx| self.0.0.poll_write_vectored(cx, bufs))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
