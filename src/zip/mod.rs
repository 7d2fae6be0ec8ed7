//! Writes ZIP archives front to back, with no seek and no temporary file.
//!
//! Describe each file with an [`Entry`] and give it to a writer: `Writer` for `std::io`,
//! `tokio::Writer` or `futures::Writer`, or [`Archive`] to do the I/O yourself. A [`Sizer`] gives
//! the exact length beforehand, for a `Content-Length`. Memory grows with the number of entries
//! and not with their sizes.
//!
//! | The content is | Call | Sizes and CRC go |
//! |---|---|---|
//! | a slice | `add` | in the header |
//! | a stream, with its sizes and CRC declared | `start` | in the header |
//! | any other stream, to a writer made with `seekable` | `start` | in the header, afterwards |
//! | any other stream | `start` | in a descriptor after the content |
//!
//! Java's `ZipInputStream` refuses a stored entry that has a descriptor. If it must read yours,
//! [deflate](Entry::deflate_level) the entries of the last kind.
//!
//! There is no reader and no encryption.

mod archive;
mod format;
mod open_entry;
mod sizer;
#[cfg(feature = "std")]
mod writer;

pub use archive::Archive;
pub use format::entry::Entry;
pub use sizer::Sizer;
#[cfg(feature = "std")]
pub use writer::blocking::{EntryWriter, Writer};
#[cfg(feature = "futures-io")]
pub use writer::futures;
#[cfg(feature = "tokio")]
pub use writer::tokio;
