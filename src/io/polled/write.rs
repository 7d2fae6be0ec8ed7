// Mounted once by each runtime's module, which supplies the traits and the module's docs.

use super::polled::Polled;
use super::{AsyncBufRead, AsyncWrite};
use crate::frame;
use crate::io::adapter::{accessors, constructors};
use crate::io::polled::finish_futures;
use crate::io::pump::WritePump;
use crate::machine::{Machine, Op};
use core::pin::Pin;
use core::task::{Context, Poll, ready};
use std::io;

/// Takes content and writes it encoded to an [`AsyncWrite`]. See the [module](self)'s example.
pub type Encoder<W> = Writer<W, frame::Encoder>;

/// Takes an encoded stream and writes its content to an [`AsyncWrite`]. See the [module](self)'s
/// example.
pub type Decoder<W> = Writer<W, frame::Decoder>;

constructors!(Writer<W: AsyncWrite>);

/// Writes through any [`Machine`] to an [`AsyncWrite`]. See the [module](self)'s example.
///
/// A flush sends on all that has been written. Shutting the adapter down, or closing it, ends the
/// stream and then shuts the inner writer; [`finish`](Self::finish) ends the stream alone.
/// **Dropping it writes nothing**, so what came after the last flush may be lost.
///
/// All state lives in the adapter, so dropping a write's or a flush's future loses nothing.
#[pin_project::pin_project]
#[derive(Debug)]
pub struct Writer<W, M> {
    #[pin]
    io: W,
    pump: WritePump<M>,
    transport: Transport,
}

/// How far the inner writer's shutdown has come. Many writers fail if used after it has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Transport {
    Open,
    Closing,
    Closed,
}

impl<W: AsyncWrite, M: Machine> Writer<W, M> {
    /// Makes a writer that passes its bytes through `machine` and on to `writer`.
    pub fn with_machine(writer: W, machine: M) -> Self {
        Self { io: writer, pump: WritePump::new(machine), transport: Transport::Open }
    }

    /// Starts over on another writer, with the same allocations, and gives the old one back. An
    /// unfinished stream is abandoned: [`try_finish`](Self::try_finish) it first.
    pub fn reset(&mut self, writer: W) -> W {
        self.pump.reset();
        self.transport = Transport::Open;
        core::mem::replace(&mut self.io, writer)
    }

    /// Ends the stream and flushes the inner writer, which stays open. An encoder writes its end
    /// marker, once, and a decoder checks that it has seen one. Later writes fail.
    ///
    /// # Errors
    ///
    /// Those of the inner writer and of the machine.
    pub fn poll_finish(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_complete(cx, Op::Finish)
    }

    pub(super) fn poll_take(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let this = self.project();
        this.pump.poll_write(&mut Polled(this.io, cx), bytes)
    }

    pub(super) fn poll_complete(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        op: Op,
    ) -> Poll<io::Result<()>> {
        let this = self.project();
        match this.transport {
            Transport::Open => this.pump.poll_complete(&mut Polled(this.io, cx), op),
            Transport::Closing | Transport::Closed => Poll::Ready(Ok(())),
        }
    }

    /// Finishes, and then shuts the inner writer with the runtime's own `close`.
    pub(super) fn poll_finish_and(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        close: impl FnOnce(Pin<&mut W>, &mut Context<'_>) -> Poll<io::Result<()>>,
    ) -> Poll<io::Result<()>> {
        ready!(self.as_mut().poll_finish(cx))?;
        let this = self.project();
        if *this.transport != Transport::Closed {
            *this.transport = Transport::Closing;
            ready!(close(this.io, cx))?;
            *this.transport = Transport::Closed;
        }
        Poll::Ready(Ok(()))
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

/// The other direction of a duplex stream passes through uncoded.
impl<W: AsyncBufRead, M> AsyncBufRead for Writer<W, M> {
    fn poll_fill_buf(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        self.get_pin_mut().poll_fill_buf(cx)
    }

    fn consume(self: Pin<&mut Self>, amount: usize) {
        self.get_pin_mut().consume(amount);
    }
}
