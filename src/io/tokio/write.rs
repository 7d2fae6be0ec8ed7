//! Adapters that are written to and push into an [`AsyncWrite`].
//!
//! End each stream with `shutdown`, or with `finish` to leave the transport open.
//!
//! ```
//! use surprisal::{Method, tokio::write::{Decoder, Encoder}};
//! use tokio::io::AsyncWriteExt;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> std::io::Result<()> {
//! let mut encoder = Encoder::new(Decoder::new(Vec::new()), Method::default());
//! encoder.write_all(b"abracadabra").await?;
//! encoder.shutdown().await?;
//! assert_eq!(encoder.into_inner().into_inner(), b"abracadabra");
//! # Ok(()) }
//! ```

use super::glue::Polled;
use ::tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};

crate::io::polled::writer!(poll_shutdown, is_write_vectored);

/// The other direction of a duplex stream passes through uncoded.
impl<W: AsyncRead, M> AsyncRead for Writer<W, M> {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut ReadBuf<'_>) -> IoPoll<()> {
        self.get_pin_mut().poll_read(cx, buf)
    }
}
