//! What the three writers have in common, written once.

/// The items that are the same in each runtime's `Writer` and `EntryWriter`, given the
/// wrapper that makes its writers sinks.
macro_rules! writer_types {
    ($sink:ident, $(#[$writer_docs:meta])*) => {
        $(#[$writer_docs])*
        pub struct Writer<W>($crate::zip::writer::driver::Driver<$sink<W>>);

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
                Ok(self.0.archive_mut()?.set_comment(comment)?)
            }

            /// The bytes of the archive that the inner writer has taken.
            pub fn total_out(&self) -> u64 {
                self.0.archive().total_out()
            }

            /// The inner writer.
            pub fn get_ref(&self) -> &W {
                &self.0.sink.0
            }

            /// The inner writer. Writing to it or moving it damages the archive.
            pub fn get_mut(&mut self) -> &mut W {
                &mut self.0.sink.0
            }

            /// Gives the inner writer back, and drops what has not been flushed.
            pub fn into_inner(self) -> W {
                self.0.sink.0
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
                Ok(self.0.0.archive_mut()?.declare(size, crc32)?)
            }

            /// Ends the entry, unless a shutdown has done so.
            fn end(&mut self) -> std::io::Result<()> {
                let archive = self.0.0.archive_mut()?;
                if archive.is_between_entries() { Ok(()) } else { Ok(archive.end_entry()?) }
            }
        }

        impl<W: core::fmt::Debug> core::fmt::Debug for Writer<W> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple("Writer").field(&self.0.sink.0).field(self.0.archive()).finish()
            }
        }
    };
}

pub(super) use writer_types;
