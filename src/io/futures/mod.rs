//! Adapters for the `futures-io` traits, as smol uses. They need the `futures-io` feature.
//!
//! Coding happens inside the poll, at most about a megabyte or one block at a time. That is well
//! under a millisecond with `huffman`; keep bulk data for the slow methods on a blocking thread.
#![allow(clippy::duplicate_mod, reason = "each runtime mounts the same adapters")]

/// Adapters that pull from an [`AsyncBufRead`] and are read from.
///
/// Wrap a plain reader in `BufReader::with_capacity`; 256 KiB suits bulk data.
///
/// ```
/// use futures::io::AsyncReadExt;
/// use surprisal::{Method, futures::bufread::{Decoder, Encoder}};
///
/// # futures::executor::block_on(async {
/// let encoded = Encoder::new(&b"abracadabra"[..], Method::default());
/// let mut content = String::new();
/// Decoder::new(encoded).read_to_string(&mut content).await?;
/// assert_eq!(content, "abracadabra");
/// # Ok::<(), std::io::Error>(()) }).unwrap();
/// ```
#[path = "../polled/bufread.rs"]
pub mod bufread;
#[path = "../polled/glue.rs"]
mod polled;
/// Adapters that are written to and push into an [`AsyncWrite`].
///
/// End each stream with `close`, or with `finish` to leave the transport open.
///
/// ```
/// use futures::io::AsyncWriteExt;
/// use surprisal::{Method, futures::write::{Decoder, Encoder}};
///
/// # futures::executor::block_on(async {
/// let mut encoder = Encoder::new(Decoder::new(Vec::new()), Method::default());
/// encoder.write_all(b"abracadabra").await?;
/// encoder.close().await?;
/// assert_eq!(encoder.into_inner().into_inner(), b"abracadabra");
/// # Ok::<(), std::io::Error>(()) }).unwrap();
/// ```
#[path = "../polled/write.rs"]
pub mod write;

use crate::io::polled::{IoPoll, async_write};
use crate::machine::Machine;
use core::pin::Pin;
use core::task::Context;
use futures_io::{AsyncBufRead, AsyncRead, AsyncWrite};

async_write!(poll_close);

impl<R: AsyncBufRead, M: Machine> AsyncRead for bufread::Reader<R, M> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut [u8]) -> IoPoll<usize> {
        let (pump, mut source) = self.parts(cx);
        pump.poll_read(&mut source, buf)
    }
}

/// The other direction of a duplex stream passes through uncoded.
impl<W: AsyncRead, M> AsyncRead for write::Writer<W, M> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut [u8]) -> IoPoll<usize> {
        self.get_pin_mut().poll_read(cx, buf)
    }
}
