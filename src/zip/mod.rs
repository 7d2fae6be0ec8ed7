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
//! [`deflate`](Entry::deflate) the entries of the last kind.
//!
//! There is no reader and no encryption.

mod archive;
#[cfg(feature = "std")]
mod blocking;
mod directory;
#[cfg(feature = "std")]
mod driver;
mod entry;
#[cfg(feature = "futures-io")]
pub mod futures;
mod layout;
mod name;
mod records;
mod sizer;
mod time;
#[cfg(feature = "tokio")]
pub mod tokio;
#[cfg(feature = "std")]
mod writers;

pub use archive::Archive;
#[cfg(feature = "std")]
pub use blocking::{EntryWriter, Writer};
pub use entry::Entry;
pub use sizer::Sizer;
