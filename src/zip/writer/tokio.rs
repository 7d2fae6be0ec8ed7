//! The ZIP writer for tokio's I/O traits. It needs the `tokio` feature.
//!
//! ```
//! use surprisal::zip::{Entry, tokio::Writer};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> std::io::Result<()> {
//! let mut zip = Writer::new(Vec::new());
//! zip.add(&Entry::file("note.txt"), b"from a slice").await?;
//!
//! let mut entry = zip.start(&Entry::file("log.txt").deflate()).await?;
//! tokio::io::copy(&mut &b"from any reader"[..], &mut entry).await?;
//! entry.finish().await?;
//!
//! let bytes = zip.finish().await?;
//! # assert_eq!(::zip::ZipArchive::new(std::io::Cursor::new(bytes))?.len(), 2);
//! # Ok(()) }
//! ```
#![allow(clippy::duplicate_mod, reason = "each runtime mounts the same writer")]

#[path = "../../io/polled/glue.rs"]
mod polled;
#[path = "polled.rs"]
mod writer;

pub use writer::{EntryWriter, Writer};

use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::io::{self, SeekFrom};

use ::tokio::io::{AsyncBufRead, AsyncSeek, AsyncWrite};

fn poll_seek<W: AsyncSeek + AsyncWrite + Unpin>(
    io: &mut W,
    context: &mut Context<'_>,
    begun: &mut bool,
    distance: i64,
) -> Poll<io::Result<u64>> {
    let mut io = Pin::new(io);
    if !*begun {
        // A file refuses to seek while a write is under way.
        ready!(io.as_mut().poll_flush(context))?;
        io.as_mut().start_seek(SeekFrom::Current(distance))?;
        *begun = true;
    }
    let position = ready!(io.poll_complete(context));
    *begun = false;
    Poll::Ready(position)
}

super::shared::async_write!(poll_shutdown);
