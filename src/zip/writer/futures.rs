//! The ZIP writer for the futures I/O traits. It needs the `futures-io` feature.
//!
//! ```
//! use surprisal::zip::{Entry, futures::Writer};
//!
//! # futures::executor::block_on(async {
//! let mut zip = Writer::new(Vec::new());
//! zip.add(&Entry::file("note.txt"), b"from a slice").await?;
//!
//! let mut entry = zip.start(&Entry::file("log.txt").deflate()).await?;
//! futures::io::copy(&b"from any reader"[..], &mut entry).await?;
//! entry.finish().await?;
//!
//! let bytes = zip.finish().await?;
//! # assert_eq!(::zip::ZipArchive::new(std::io::Cursor::new(bytes))?.len(), 2);
//! # Ok::<(), std::io::Error>(()) }).unwrap();
//! ```
#![allow(clippy::duplicate_mod, reason = "each runtime mounts the same writer")]

#[path = "../../io/polled/glue.rs"]
mod polled;
#[path = "polled.rs"]
mod writer;

pub use writer::{EntryWriter, Writer};

use core::pin::Pin;
use core::task::{Context, Poll};
use std::io::{self, SeekFrom};

use futures_io::{AsyncBufRead, AsyncSeek, AsyncWrite};

fn poll_seek<W: AsyncSeek + Unpin>(
    io: &mut W,
    context: &mut Context<'_>,
    _begun: &mut bool,
    distance: i64,
) -> Poll<io::Result<u64>> {
    Pin::new(io).poll_seek(context, SeekFrom::Current(distance))
}

super::shared::async_write!(poll_close);
