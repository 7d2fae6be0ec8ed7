//! The glue between the pumps and a runtime's I/O traits.

/// Defines `Polled`, given the runtime's name for closing a writer.
macro_rules! glue {
    ($poll_close:ident) => {
        use core::pin::Pin;
        use core::task::Context;
        use $crate::io::polled::{Close, IoPoll};
        use $crate::io::pump::{Endpoint, Sink, Source};

        /// The runtime's I/O as a [`Source`] or a [`Sink`].
        pub(crate) struct Polled<T>(pub(crate) T);

        impl<T> Endpoint for Polled<T> {
            const BLOCKS: bool = false;
        }

        impl<R: AsyncBufRead + Unpin> Source for Polled<R> {
            fn poll_fill(&mut self, cx: &mut Context<'_>) -> IoPoll<&[u8]> {
                Pin::new(&mut self.0).poll_fill_buf(cx)
            }

            fn consume(&mut self, len: usize) {
                Pin::new(&mut self.0).consume(len);
            }
        }

        impl<W: AsyncWrite + Unpin> Sink for Polled<W> {
            fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> IoPoll<usize> {
                Pin::new(&mut self.0).poll_write(cx, bytes)
            }

            fn poll_flush(&mut self, cx: &mut Context<'_>) -> IoPoll<()> {
                Pin::new(&mut self.0).poll_flush(cx)
            }
        }

        impl<W: AsyncWrite + Unpin> Close for Polled<W> {
            fn poll_close(&mut self, cx: &mut Context<'_>) -> IoPoll<()> {
                Pin::new(&mut self.0).$poll_close(cx)
            }
        }
    };
}

pub(crate) use glue;
