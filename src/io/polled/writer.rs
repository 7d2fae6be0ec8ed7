//! The async adapter that is written to.

/// Defines `Writer` and its aliases, with all but `AsyncRead`. It takes the runtime's name for
/// closing a writer, and for asking about vectored writes if it has one.
macro_rules! writer {
    ($poll_close:ident $(, $is_write_vectored:ident)?) => {
        use core::pin::Pin;
        use core::task::{Context, Poll};
        use std::io::{self, IoSlice};
        use $crate::frame;
        use $crate::io::adapter::{accessors, async_constructors, finish_futures};
        use $crate::io::polled::{IoPoll, Transport};
        use $crate::io::pump::WritePump;
        use $crate::machine::{Machine, Op};

        /// Takes content and writes it encoded to an [`AsyncWrite`]. See the [module](self)'s
        /// example.
        pub type Encoder<W> = Writer<W, frame::Encoder>;

        /// Takes an encoded stream and writes its content to an [`AsyncWrite`]. See the
        /// [module](self)'s example.
        pub type Decoder<W> = Writer<W, frame::Decoder>;

        async_constructors!(Writer<W: AsyncWrite>);

        /// Writes through any [`Machine`] to an [`AsyncWrite`]. See the [module](self)'s example.
        ///
        /// A flush sends on all that has been written. Shutting the adapter down, or closing it,
        /// ends the stream and then shuts the inner writer; [`finish`](Self::finish) ends the
        /// stream alone. **Dropping it writes nothing**, so what came after the last flush may be
        /// lost.
        ///
        /// All state lives in the adapter, so dropping a write's or a flush's future loses nothing.
        #[pin_project::pin_project]
        #[derive(Debug)]
        pub struct Writer<W, M> {
            #[pin]
            io: W,
            pump: WritePump<M>,
            transport: Transport,
            /// What a flush asks of the machine.
            flush: Op,
        }

        impl<W: AsyncWrite, M: Machine> Writer<W, M> {
            /// Makes a writer that passes its bytes through `machine` and on to `writer`.
            pub fn with_machine(writer: W, machine: M) -> Self {
                let pump = WritePump::new(machine);
                Self { io: writer, pump, transport: Transport::Open, flush: Op::Flush }
            }

            /// Makes a flush send only the blocks that are complete, and leave the open one open.
            ///
            /// Use it under `tokio::io::copy` and other code that flushes whenever its source is
            /// idle. Each of those flushes would end a block, and short blocks compress badly. With
            /// this, the output is that of a stream with no flushes, and the last block comes when
            /// it is finished. It does not suit a peer that must answer what has been sent so far.
            #[must_use]
            pub fn flush_whole_blocks(mut self) -> Self {
                self.flush = Op::Continue;
                self
            }

            /// Starts over on another writer, with the same allocations, and gives the old one
            /// back. An unfinished stream is abandoned: [`try_finish`](Self::try_finish) it first.
            pub fn reset(&mut self, writer: W) -> W {
                self.pump.reset();
                self.transport = Transport::Open;
                core::mem::replace(&mut self.io, writer)
            }

            /// Ends the stream and flushes the inner writer, which stays open. An encoder writes
            /// its end marker, once, and a decoder checks that it has seen one. Later writes fail.
            ///
            /// # Errors
            ///
            /// Those of the inner writer and of the machine.
            pub fn poll_finish(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
                let this = self.project();
                this.transport.poll_complete(this.pump, &mut Polled(this.io), cx, Op::Finish)
            }
        }

        impl<W: AsyncWrite + Unpin, M: Machine> Writer<W, M> {
            finish_futures!(W);
        }

        impl<W, M> Writer<W, M> {
            accessors!(W, |this| &this.io, &mut this.io);

            /// The inner writer, pinned.
            #[must_use]
            pub fn get_pin_mut(self: Pin<&mut Self>) -> Pin<&mut W> {
                self.project().io
            }

            /// Gives the inner writer back, and drops what has not been flushed to it.
            pub fn into_inner(self) -> W {
                self.io
            }
        }

        impl<W: AsyncWrite, M: Machine> AsyncWrite for Writer<W, M> {
            #[inline]
            fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> IoPoll<usize> {
                let this = self.project();
                if this.pump.take_at_once(buf) {
                    return Poll::Ready(Ok(buf.len()));
                }
                this.pump.poll_write(&mut Polled(this.io), cx, &[buf])
            }

            fn poll_write_vectored(
                self: Pin<&mut Self>,
                cx: &mut Context<'_>,
                bufs: &[IoSlice<'_>],
            ) -> IoPoll<usize> {
                let this = self.project();
                this.pump.poll_write(&mut Polled(this.io), cx, bufs)
            }

            $(fn $is_write_vectored(&self) -> bool {
                true
            })?

            fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                let this = self.project();
                this.transport.poll_complete(this.pump, &mut Polled(this.io), cx, *this.flush)
            }

            fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                let this = self.project();
                this.transport.poll_close(this.pump, &mut Polled(this.io), cx)
            }
        }

        /// The other direction of a duplex stream passes through uncoded.
        impl<W: AsyncBufRead, M> AsyncBufRead for Writer<W, M> {
            fn poll_fill_buf(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
                self.get_pin_mut().poll_fill_buf(cx)
            }

            fn consume(self: Pin<&mut Self>, amount: usize) {
                self.get_pin_mut().consume(amount);
            }
        }
    };
}

pub(crate) use writer;
