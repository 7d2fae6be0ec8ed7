//! Adapters that pull from an [`AsyncBufRead`] and are read from.
//!
//! Wrap a plain reader in `BufReader::with_capacity`; 256 KiB suits bulk data.
//!
//! ```
//! use surprisal::{Method, tokio::bufread::{Decoder, Encoder}};
//! use tokio::io::AsyncReadExt;
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> std::io::Result<()> {
//! let encoded = Encoder::new(&b"abracadabra"[..], Method::default());
//! let mut content = String::new();
//! Decoder::new(encoded).read_to_string(&mut content).await?;
//! assert_eq!(content, "abracadabra");
//! # Ok(()) }
//! ```

use super::glue::Polled;
use crate::io::pump::BULK_ROOM;
use ::tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};
use core::task::ready;

crate::io::polled::reader!(poll_shutdown, is_write_vectored);

impl<R: AsyncBufRead, M: Machine> AsyncRead for Reader<R, M> {
    #[inline]
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &mut ReadBuf<'_>,
    ) -> IoPoll<()> {
        let Some(bytes) = self.as_mut().project().pump.take_at_once(buf.remaining()) else {
            return self.poll_read_slowly(cx, buf);
        };
        buf.put_slice(bytes);
        Poll::Ready(Ok(()))
    }
}

impl<R: AsyncBufRead, M: Machine> Reader<R, M> {
    #[inline(never)]
    fn poll_read_slowly(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buf: &mut ReadBuf<'_>,
    ) -> IoPoll<()> {
        let this = self.project();
        let (pump, source) = (this.pump, &mut Polled(this.io));
        let initialized = buf.initialized().len() - buf.filled().len();
        if initialized >= buf.remaining().min(BULK_ROOM) {
            let len = ready!(pump.poll_read(source, cx, buf.initialize_unfilled_to(initialized)))?;
            buf.advance(len);
        } else {
            // Callers make such a buffer anew for each poll. Copying what there is costs no more
            // than clearing it would, and nothing when there is little or none.
            let bytes = ready!(pump.poll_fill(source, cx))?;
            let len = bytes.len().min(buf.remaining());
            buf.put_slice(&bytes[..len]);
            pump.consume(len);
        }
        Poll::Ready(Ok(()))
    }
}
