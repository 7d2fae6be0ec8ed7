//! The async adapters, written once for every runtime.
//!
//! The tokio and futures traits agree on `poll_fill_buf`, `poll_write` and `poll_flush`. So each
//! runtime's module imports its traits, mounts this folder's other files as its own children, and
//! adds the two methods that differ: `poll_read`, and the name of the one that closes.

/// The futures over an adapter's `poll_finish`.
macro_rules! finish_futures {
    ($io:ty) => {
        /// Awaits [`poll_finish`](Self::poll_finish), and gives the inner reader or writer back.
        ///
        /// # Errors
        ///
        /// As for `poll_finish`.
        pub async fn finish(mut self) -> std::io::Result<$io> {
            self.try_finish().await?;
            Ok(self.into_inner())
        }

        /// Awaits [`poll_finish`](Self::poll_finish). It can be cancelled and called again.
        ///
        /// # Errors
        ///
        /// As for `poll_finish`.
        pub async fn try_finish(&mut self) -> std::io::Result<()> {
            core::future::poll_fn(|cx| core::pin::Pin::new(&mut *self).poll_finish(cx)).await
        }
    };
}

pub(crate) use finish_futures;

/// `AsyncWrite` for both adapters, given the runtime's name for closing.
macro_rules! async_write {
    ($poll_close:ident) => {
        impl<W: AsyncWrite, M: Machine> AsyncWrite for write::Writer<W, M> {
            fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> IoPoll<usize> {
                self.poll_take(cx, buf)
            }

            fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                self.poll_complete(cx, $crate::machine::Op::Flush)
            }

            fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                self.poll_finish_and(cx, W::$poll_close)
            }
        }

        /// The other direction of a duplex stream passes through uncoded.
        impl<R: AsyncWrite, M> AsyncWrite for bufread::Reader<R, M> {
            fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> IoPoll<usize> {
                self.get_pin_mut().poll_write(cx, buf)
            }

            fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                self.get_pin_mut().poll_flush(cx)
            }

            fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                self.get_pin_mut().$poll_close(cx)
            }
        }
    };
}

pub(crate) use async_write;

pub(crate) type IoPoll<T> = core::task::Poll<std::io::Result<T>>;
