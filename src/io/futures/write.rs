//! Adapters that are written to and push into an [`AsyncWrite`].
//!
//! End each stream with `close`, or with `finish` to leave the transport open.
//!
//! ```
//! use futures::io::AsyncWriteExt;
//! use surprisal::{Method, futures::write::{Decoder, Encoder}};
//!
//! # futures::executor::block_on(async {
//! let mut encoder = Encoder::new(Decoder::new(Vec::new()), Method::default());
//! encoder.write_all(b"abracadabra").await?;
//! encoder.close().await?;
//! assert_eq!(encoder.into_inner().into_inner(), b"abracadabra");
//! # Ok::<(), std::io::Error>(()) }).unwrap();
//! ```

use super::glue::Polled;
use futures_io::{AsyncBufRead, AsyncRead, AsyncWrite};
use std::io::IoSliceMut;

crate::io::polled::writer!(poll_close);

/// The other direction of a duplex stream passes through uncoded.
impl<W: AsyncRead, M> AsyncRead for Writer<W, M> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut [u8]) -> IoPoll<usize> {
        self.get_pin_mut().poll_read(cx, buf)
    }

    fn poll_read_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bufs: &mut [IoSliceMut<'_>],
    ) -> IoPoll<usize> {
        self.get_pin_mut().poll_read_vectored(cx, bufs)
    }
}
