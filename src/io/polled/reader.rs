//! The async adapter that is read from.

/// Defines `Reader` and its aliases, with all but `AsyncRead`. It takes the runtime's name for
/// closing a writer, and for asking about vectored writes if it has one.
macro_rules! reader {
    ($poll_close:ident $(, $is_write_vectored:ident)?) => {
        use core::pin::Pin;
        use core::task::{Context, Poll};
        use std::io::{self, IoSlice};
        use $crate::frame;
        use $crate::io::adapter::{accessors, async_constructors, finish_futures};
        use $crate::io::polled::IoPoll;
        use $crate::io::pump::ReadPump;
        use $crate::machine::Machine;

        /// Reads content from an [`AsyncBufRead`] and gives it encoded. See the [module](self)'s
        /// example.
        pub type Encoder<R> = Reader<R, frame::Encoder>;

        /// Reads an encoded stream from an [`AsyncBufRead`] and gives its content. See the
        /// [module](self)'s example.
        pub type Decoder<R> = Reader<R, frame::Decoder>;

        async_constructors!(Reader<R: AsyncBufRead>);

        /// Reads from an [`AsyncBufRead`] through any [`Machine`]. See the [module](self)'s
        /// example.
        ///
        /// All state lives in the adapter, so dropping a read's future loses nothing.
        #[pin_project::pin_project]
        #[derive(Debug)]
        pub struct Reader<R, M> {
            #[pin]
            io: R,
            pump: ReadPump<M>,
        }

        impl<R: AsyncBufRead, M: Machine> Reader<R, M> {
            /// Makes a reader of what `machine` makes of the bytes in `reader`.
            pub fn with_machine(reader: R, machine: M) -> Self {
                Self { io: reader, pump: ReadPump::new(machine) }
            }

            /// Flushes the machine whenever the source is pending, so that a live feed is sent on
            /// as it comes. Each flush costs a few bytes, and makes the output depend on timing.
            /// Decoders hold nothing back, and do not need this.
            #[must_use]
            pub fn flush_on_idle(mut self) -> Self {
                self.pump.flush_on_idle();
                self
            }

            /// Starts over on another reader, with the same allocations, and gives the old one
            /// back.
            pub fn reset(&mut self, reader: R) -> R {
                self.pump.reset();
                core::mem::replace(&mut self.io, reader)
            }

            /// Checks that the stream ends here: a decoder has not seen the end marker and its
            /// checksum until a read has returned zero.
            ///
            /// # Errors
            ///
            /// As for a read, and `InvalidInput` if there are bytes left to read. None of them is
            /// lost.
            pub fn poll_finish(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                let this = self.project();
                this.pump.poll_finish(&mut Polled(this.io), cx)
            }
        }

        impl<R: AsyncBufRead + Unpin, M: Machine> Reader<R, M> {
            finish_futures!(R);
        }

        impl<R, M> Reader<R, M> {
            accessors!(R, |this| &this.io, &mut this.io);

            /// The inner reader, pinned.
            #[must_use]
            pub fn get_pin_mut(self: Pin<&mut Self>) -> Pin<&mut R> {
                self.project().io
            }

            /// Gives the inner reader back, wherever the stream stands.
            pub fn into_inner(self) -> R {
                self.io
            }
        }

        impl<R: AsyncBufRead, M: Machine> AsyncBufRead for Reader<R, M> {
            fn poll_fill_buf(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
                let this = self.project();
                this.pump.poll_fill(&mut Polled(this.io), cx)
            }

            fn consume(self: Pin<&mut Self>, amount: usize) {
                self.project().pump.consume(amount);
            }
        }

        /// The other direction of a duplex stream passes through uncoded.
        impl<R: AsyncWrite, M> AsyncWrite for Reader<R, M> {
            fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> IoPoll<usize> {
                self.get_pin_mut().poll_write(cx, buf)
            }

            fn poll_write_vectored(
                self: Pin<&mut Self>,
                cx: &mut Context<'_>,
                bufs: &[IoSlice<'_>],
            ) -> IoPoll<usize> {
                self.get_pin_mut().poll_write_vectored(cx, bufs)
            }

            $(fn $is_write_vectored(&self) -> bool {
                self.io.$is_write_vectored()
            })?

            fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                self.get_pin_mut().poll_flush(cx)
            }

            fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                self.get_pin_mut().$poll_close(cx)
            }
        }
    };
}

pub(crate) use reader;
