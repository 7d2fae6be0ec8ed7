//! Adapters for tokio's I/O traits. They need the `tokio` feature, and no particular runtime.
//!
//! Coding happens inside the poll, at most about a megabyte or one block at a time. That is well
//! under a millisecond with `huffman`; keep bulk data for the slow methods on a blocking thread.
#![allow(clippy::duplicate_mod, reason = "each runtime mounts the same adapters")]

/// Adapters that pull from an [`AsyncBufRead`] and are read from.
///
/// Wrap a plain reader in `BufReader::with_capacity`; 256 KiB suits bulk data.
///
/// ```
/// use surprisal::{Method, tokio::bufread::{Decoder, Encoder}};
/// use tokio::io::AsyncReadExt;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let encoded = Encoder::new(&b"abracadabra"[..], Method::default());
/// let mut content = String::new();
/// Decoder::new(encoded).read_to_string(&mut content).await?;
/// assert_eq!(content, "abracadabra");
/// # Ok(()) }
/// ```
#[path = "../polled/bufread.rs"]
pub mod bufread;
#[path = "../polled/glue.rs"]
mod polled;
/// Adapters that are written to and push into an [`AsyncWrite`].
///
/// End each stream with `shutdown`, or with `finish` to leave the transport open.
///
/// ```
/// use surprisal::{Method, tokio::write::{Decoder, Encoder}};
/// use tokio::io::AsyncWriteExt;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> std::io::Result<()> {
/// let mut encoder = Encoder::new(Decoder::new(Vec::new()), Method::default());
/// encoder.write_all(b"abracadabra").await?;
/// encoder.shutdown().await?;
/// assert_eq!(encoder.into_inner().into_inner(), b"abracadabra");
/// # Ok(()) }
/// ```
#[path = "../polled/write.rs"]
pub mod write;

use crate::io::polled::{IoPoll, async_write};
use crate::io::pump::BULK_ROOM;
use crate::machine::Machine;
use ::tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};
use core::pin::Pin;
use core::task::{Context, Poll, ready};

async_write!(poll_shutdown);

impl<R: AsyncBufRead, M: Machine> AsyncRead for bufread::Reader<R, M> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>) -> IoPoll<()> {
        let (pump, mut source) = self.parts(cx);
        let initialized = buf.initialized().len() - buf.filled().len();
        if initialized >= buf.remaining().min(BULK_ROOM) {
            let len = ready!(pump.poll_read(&mut source, buf.initialize_unfilled_to(initialized)))?;
            buf.advance(len);
        } else {
            // Callers make such a buffer anew for each poll. Copying what there is costs no more
            // than clearing it would, and nothing when there is little or none.
            let bytes = ready!(pump.poll_fill(&mut source))?;
            let len = bytes.len().min(buf.remaining());
            buf.put_slice(&bytes[..len]);
            pump.consume(len);
        }
        Poll::Ready(Ok(()))
    }
}

/// The other direction of a duplex stream passes through uncoded.
impl<W: AsyncRead, M> AsyncRead for write::Writer<W, M> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>) -> IoPoll<()> {
        self.get_pin_mut().poll_read(cx, buf)
    }
}
