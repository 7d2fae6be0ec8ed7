//! Adapters that pull from an [`AsyncBufRead`] and are read from.
//!
//! Wrap a plain reader in `BufReader::with_capacity`; 256 KiB suits bulk data.
//!
//! ```
//! use futures::io::AsyncReadExt;
//! use surprisal::{Method, futures::bufread::{Decoder, Encoder}};
//!
//! # futures::executor::block_on(async {
//! let encoded = Encoder::new(&b"abracadabra"[..], Method::default());
//! let mut content = String::new();
//! Decoder::new(encoded).read_to_string(&mut content).await?;
//! assert_eq!(content, "abracadabra");
//! # Ok::<(), std::io::Error>(()) }).unwrap();
//! ```

use super::glue::Polled;
use futures_io::{AsyncBufRead, AsyncRead, AsyncWrite};
use std::io::IoSliceMut;

crate::io::polled::reader!(poll_close);

impl<R: AsyncBufRead, M: Machine> AsyncRead for Reader<R, M> {
    #[inline]
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut [u8]) -> IoPoll<usize> {
        let this = self.project();
        this.pump.poll_read(&mut Polled(this.io), cx, buf)
    }

    fn poll_read_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bufs: &mut [IoSliceMut<'_>],
    ) -> IoPoll<usize> {
        let this = self.project();
        this.pump.poll_read_vectored(&mut Polled(this.io), cx, bufs)
    }
}
