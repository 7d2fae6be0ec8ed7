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
//! let mut entry = zip.start(&Entry::file("log.txt").deflate_level(6)).await?;
//! tokio::io::copy(&mut &b"from any reader"[..], &mut entry).await?;
//! entry.finish().await?;
//!
//! let bytes = zip.finish().await?;
//! # assert_eq!(::zip::ZipArchive::new(std::io::Cursor::new(bytes))?.len(), 2);
//! # Ok(()) }
//! ```

use super::patch::SeekStage;
use crate::io::tokio::Polled;
use ::tokio::io::{AsyncSeek, AsyncWrite};
use core::task::ready;
use std::io::SeekFrom;

super::polled::async_writer!(poll_shutdown, is_write_vectored);

fn poll_seek<W: AsyncSeek + AsyncWrite + Unpin>(
    sink: &mut Polled<W>,
    cx: &mut Context<'_>,
    stage: &mut SeekStage,
    distance: i64,
) -> Poll<io::Result<u64>> {
    let mut io = Pin::new(&mut sink.0);
    if let SeekStage::Flush = stage {
        // A file refuses to seek while a write is under way.
        ready!(io.as_mut().poll_flush(cx))?;
        *stage = SeekStage::Start;
    }
    if let SeekStage::Start = stage {
        io.as_mut().start_seek(SeekFrom::Current(distance))?;
        *stage = SeekStage::Complete;
    }
    let position = ready!(io.poll_complete(cx));
    // A seek that failed is started again, and the flush before it still holds.
    *stage = if position.is_ok() { SeekStage::Flush } else { SeekStage::Start };
    Poll::Ready(position)
}
