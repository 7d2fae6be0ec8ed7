//! What the three writers have in common, written once.

/// The items that are the same in each runtime's `Writer` and `EntryWriter`, given its marker type.
macro_rules! writer_types {
    ($runtime:ty, $(#[$writer_docs:meta])*) => {
        $(#[$writer_docs])*
        pub struct Writer<W>($crate::zip::writer::driver::Driver<W, $runtime>);

        /// Takes one entry's content. [`Writer::start`] makes it.
        ///
        /// If it is dropped unfinished the archive cannot be finished either, so a file is never
        /// cut short or left out unnoticed.
        #[derive(Debug)]
        #[must_use = "an entry that is not finished fails the archive"]
        pub struct EntryWriter<'a, W>(&'a mut Writer<W>);

        impl<W> Writer<W> {
            /// Sets the archive's comment.
            ///
            /// # Errors
            ///
            /// `InvalidInput` if it is over 65,535 bytes, holds an end record's signature, or
            /// comes after the archive is finished.
            pub fn set_comment(
                &mut self,
                comment: impl Into<alloc::string::String>,
            ) -> std::io::Result<()> {
                Ok(self.0.archive.set_comment(comment)?)
            }

            /// The bytes of the archive that the inner writer has taken.
            pub fn total_out(&self) -> u64 {
                self.0.archive.total_out()
            }

            /// The inner writer.
            pub fn get_ref(&self) -> &W {
                &self.0.io
            }

            /// The inner writer. Writing to it or moving it damages the archive.
            pub fn get_mut(&mut self) -> &mut W {
                &mut self.0.io
            }

            /// Gives the inner writer back, and drops what has not been flushed.
            pub fn into_inner(self) -> W {
                self.0.io
            }
        }

        impl<W> EntryWriter<'_, W> {
            /// Declares the size and CRC-32 of the content before compression, as a
            /// [`precompressed`](crate::zip::Entry::precompressed) entry must if its `Entry` did
            /// not.
            ///
            /// # Errors
            ///
            /// `InvalidInput` if other values were declared before. That fails the entry.
            pub fn declare(&mut self, size: u64, crc32: u32) -> std::io::Result<()> {
                Ok(self.0.0.archive.declare(size, crc32)?)
            }

            /// Ends the entry, unless a shutdown has done so.
            fn end(&mut self) -> std::io::Result<()> {
                let archive = &mut self.0.0.archive;
                if archive.is_between_entries() { Ok(()) } else { Ok(archive.end_entry()?) }
            }
        }

        impl<W: core::fmt::Debug> core::fmt::Debug for Writer<W> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple("Writer").field(&self.0.io).field(&self.0.archive).finish()
            }
        }
    };
}

pub(super) use writer_types;

/// `AsyncWrite` for an entry, given the runtime's name for closing.
#[cfg(any(feature = "tokio", feature = "futures-io"))]
macro_rules! async_write {
    ($poll_close:ident) => {
        impl<W: AsyncWrite + Unpin> AsyncWrite for EntryWriter<'_, W> {
            fn poll_write(
                self: Pin<&mut Self>,
                context: &mut Context<'_>,
                buf: &[u8],
            ) -> Poll<io::Result<usize>> {
                self.get_mut().poll_take(context, buf)
            }

            fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
                self.get_mut().poll_send(context)
            }

            /// Ends the entry and flushes. The inner writer stays open.
            fn $poll_close(
                self: Pin<&mut Self>,
                context: &mut Context<'_>,
            ) -> Poll<io::Result<()>> {
                self.get_mut().poll_end(context)
            }
        }
    };
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
pub(super) use async_write;
