//! The async writer, written once. `tokio` and `futures` each mount this file as their own child.

use core::future::poll_fn;
use core::pin::Pin;
use core::task::{Context, Poll};
use std::io;

use super::polled::Polled;
use super::{AsyncSeek, AsyncWrite, poll_seek};
use crate::io::pump::Sink;
use crate::zip::format::entry::Entry;
use crate::zip::writer::driver::{Driver, Runtime};
use crate::zip::writer::shared::writer_types;

struct Async;

impl<W: AsyncWrite + Unpin> Runtime<W> for Async {
    fn sink<'a>(io: &'a mut W, context: &'a mut Context<'_>) -> impl Sink {
        Polled(Pin::new(io), context)
    }
}

writer_types! {
    Async,
    /// Writes a ZIP archive to an [`AsyncWrite`], which needs no buffer of its own. The
    /// [module](super) has an example.
    ///
    /// It writes the same bytes as the [blocking writer](crate::zip::Writer), and never shuts the
    /// inner writer down. Pin one that is not `Unpin` with `pin!` or `Box::pin`.
    ///
    /// Cancelling [`add`](Self::add) can leave its entry unfinished, and so fail the archive. The
    /// other methods that borrow the writer can be cancelled and called again.
}

impl<W: AsyncWrite + Unpin> Writer<W> {
    /// Begins an archive that is written front to back.
    pub fn new(writer: W) -> Self {
        Self(Driver::new(writer, None))
    }

    /// Begins an archive that has no descriptors: the writer goes back to each header to fill in
    /// what was not known.
    pub fn seekable(writer: W) -> Self
    where
        W: AsyncSeek,
    {
        Self(Driver::new(writer, Some(poll_seek)))
    }

    /// Adds a whole entry, with its sizes and CRC in its header.
    ///
    /// # Errors
    ///
    /// As for the blocking [`add`](crate::zip::Writer::add).
    pub async fn add(&mut self, entry: &Entry, content: &[u8]) -> io::Result<()> {
        let mut adding = None;
        poll_fn(|context| self.0.poll_add(context, entry, content, &mut adding)).await
    }

    /// Opens an entry whose content is written piece by piece.
    ///
    /// # Errors
    ///
    /// As for the blocking [`start`](crate::zip::Writer::start).
    pub async fn start(&mut self, entry: &Entry) -> io::Result<EntryWriter<'_, W>> {
        poll_fn(|context| self.0.poll_start(context, entry)).await?;
        Ok(EntryWriter(self))
    }

    /// Sends all that has been added, and flushes the inner writer.
    ///
    /// # Errors
    ///
    /// The inner writer's.
    pub async fn flush(&mut self) -> io::Result<()> {
        poll_fn(|context| self.0.poll_flush(context)).await
    }

    /// Writes the central directory, flushes, and gives the inner writer back, still open.
    ///
    /// # Errors
    ///
    /// As for the blocking [`finish`](crate::zip::Writer::finish).
    pub async fn finish(mut self) -> io::Result<W> {
        self.try_finish().await?;
        Ok(self.into_inner())
    }

    /// Does the work of [`finish`](Self::finish) and keeps the writer, so that it can be retried.
    ///
    /// # Errors
    ///
    /// As for `finish`.
    pub async fn try_finish(&mut self) -> io::Result<()> {
        poll_fn(|context| self.0.poll_finish(context)).await
    }
}

impl<W: AsyncWrite + Unpin> EntryWriter<'_, W> {
    /// Ends the entry. Shutting down or closing this writer does that too, and flushes as well.
    ///
    /// # Errors
    ///
    /// `InvalidInput` if the content is not as declared. The archive cannot be finished then.
    pub async fn finish(mut self) -> io::Result<()> {
        self.end()
    }

    pub(super) fn poll_take(
        &mut self,
        context: &mut Context<'_>,
        content: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.0.0.poll_write(context, content)
    }

    pub(super) fn poll_send(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.0.0.poll_flush(context)
    }

    pub(super) fn poll_end(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.end()?;
        self.poll_send(context)
    }
}
