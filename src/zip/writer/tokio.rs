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

use crate::io::tokio::Polled;
use ::tokio::io::{AsyncSeek, AsyncWrite};
use core::task::ready;
use std::io::SeekFrom;

super::polled::async_writer!(poll_shutdown, is_write_vectored);

fn poll_seek<W: AsyncSeek + AsyncWrite + Unpin>(
    sink: &mut Polled<W>,
    cx: &mut Context<'_>,
    begun: &mut bool,
    distance: i64,
) -> Poll<io::Result<u64>> {
    let mut io = Pin::new(&mut sink.0);
    if !*begun {
        // A file refuses to seek while a write is under way.
        ready!(io.as_mut().poll_flush(cx))?;
        io.as_mut().start_seek(SeekFrom::Current(distance))?;
        *begun = true;
    }
    let position = ready!(io.poll_complete(cx));
    *begun = false;
    Poll::Ready(position)
}
