//! The ZIP writer for the futures I/O traits. It needs the `futures-io` feature.
//!
//! ```
//! use surprisal::zip::{Entry, futures::Writer};
//!
//! # futures::executor::block_on(async {
//! let mut zip = Writer::new(Vec::new());
//! zip.add(&Entry::file("note.txt"), b"from a slice").await?;
//!
//! let mut entry = zip.start(&Entry::file("log.txt").deflate_level(6)).await?;
//! futures::io::copy(&b"from any reader"[..], &mut entry).await?;
//! entry.finish().await?;
//!
//! let bytes = zip.finish().await?;
//! # assert_eq!(::zip::ZipArchive::new(std::io::Cursor::new(bytes))?.len(), 2);
//! # Ok::<(), std::io::Error>(()) }).unwrap();
//! ```

use super::patch::SeekStage;
use crate::io::futures::Polled;
use futures_io::{AsyncSeek, AsyncWrite};
use std::io::SeekFrom;

super::polled::async_writer!(poll_close);

fn poll_seek<W: AsyncSeek + Unpin>(
    sink: &mut Polled<W>,
    cx: &mut Context<'_>,
    _: &mut SeekStage,
    distance: i64,
) -> Poll<io::Result<u64>> {
    Pin::new(&mut sink.0).poll_seek(cx, SeekFrom::Current(distance))
}
