//! The async writer, written once for every runtime.

/// Defines `Writer` and `EntryWriter` over the traits, the `Polled` and the `poll_seek` that are in
/// scope. It takes the runtime's name for closing a writer, and for asking about vectored writes
/// if it has one.
macro_rules! async_writer {
    ($poll_close:ident $(, $is_write_vectored:ident)?) => {
        use core::future::poll_fn;
        use core::pin::Pin;
        use core::task::{Context, Poll};
        use std::io::{self, IoSlice};
        use $crate::zip::format::entry::Entry;
        use $crate::zip::writer::driver::{Adding, Driver};
        use $crate::zip::writer::shared::writer_types;

        writer_types! {
            Polled,
            /// Writes a ZIP archive to an [`AsyncWrite`], which needs no buffer of its own. The
            /// [module](self) has an example.
            ///
            /// It writes the same bytes as the [blocking writer](crate::zip::Writer), and never
            /// shuts the inner writer down. Pin one that is not `Unpin` with `pin!` or `Box::pin`.
            ///
            /// Cancelling [`add`](Self::add) can leave its entry unfinished, and so fail the
            /// archive. The other methods that borrow the writer can be cancelled and called again.
        }

        impl<W: AsyncWrite + Unpin> Writer<W> {
            /// Begins an archive that is written front to back.
            pub fn new(writer: W) -> Self {
                Self(Driver::new(Polled(writer), None))
            }

            /// Begins an archive that has no descriptors: the writer goes back to each header to
            /// fill in what was not known.
            pub fn seekable(writer: W) -> Self
            where
                W: AsyncSeek,
            {
                Self(Driver::new(Polled(writer), Some(poll_seek)))
            }

            /// Makes a flush leave the open block of a deflated entry open, and send the rest.
            ///
            /// Use it under `tokio::io::copy` and other code that flushes whenever its source is
            /// idle. The archive then does not depend on the source's timing.
            #[must_use]
            pub fn flush_whole_blocks(mut self) -> Self {
                self.0.flush_ends_block = false;
                self
            }

            /// Adds a whole entry, with its sizes and CRC in its header.
            ///
            /// # Errors
            ///
            /// As for the blocking [`add`](crate::zip::Writer::add).
            pub async fn add(&mut self, entry: &Entry, content: &[u8]) -> io::Result<()> {
                let mut adding = Adding::NotBegun;
                poll_fn(|cx| self.0.poll_add(cx, entry, content, &mut adding)).await
            }

            /// Opens an entry whose content is written piece by piece.
            ///
            /// # Errors
            ///
            /// As for the blocking [`start`](crate::zip::Writer::start).
            pub async fn start(&mut self, entry: &Entry) -> io::Result<EntryWriter<'_, W>> {
                poll_fn(|cx| self.0.poll_start(cx, entry)).await?;
                Ok(EntryWriter(self))
            }

            /// Sends all that has been added, and flushes the inner writer.
            ///
            /// # Errors
            ///
            /// The inner writer's.
            pub async fn flush(&mut self) -> io::Result<()> {
                poll_fn(|cx| self.0.poll_flush(cx)).await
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

            /// Does the work of [`finish`](Self::finish) and keeps the writer, so that it can be
            /// retried.
            ///
            /// # Errors
            ///
            /// As for `finish`.
            pub async fn try_finish(&mut self) -> io::Result<()> {
                poll_fn(|cx| self.0.poll_finish(cx)).await
            }
        }

        impl<W: AsyncWrite + Unpin> EntryWriter<'_, W> {
            /// Ends the entry. Shutting down or closing this writer does that too, and flushes as
            /// well.
            ///
            /// # Errors
            ///
            /// `InvalidInput` if the content is not as declared. The archive cannot be finished
            /// then.
            pub async fn finish(mut self) -> io::Result<()> {
                self.end()
            }
        }

        impl<W: AsyncWrite + Unpin> AsyncWrite for EntryWriter<'_, W> {
            #[inline]
            fn poll_write(
                mut self: Pin<&mut Self>,
                cx: &mut Context<'_>,
                buf: &[u8],
            ) -> Poll<io::Result<usize>> {
                if self.0.0.take_at_once(buf) {
                    return Poll::Ready(Ok(buf.len()));
                }
                self.0.0.poll_write(cx, buf)
            }

            fn poll_write_vectored(
                mut self: Pin<&mut Self>,
                cx: &mut Context<'_>,
                bufs: &[IoSlice<'_>],
            ) -> Poll<io::Result<usize>> {
                self.0.0.poll_write_vectored(cx, bufs)
            }

            $(fn $is_write_vectored(&self) -> bool {
                true
            })?

            fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                self.0.0.poll_flush(cx)
            }

            /// Ends the entry and flushes. The inner writer stays open.
            fn $poll_close(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                self.end()?;
                self.poll_flush(cx)
            }
        }
    };
}

pub(super) use async_writer;
