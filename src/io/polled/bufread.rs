// Mounted once by each runtime's module, which supplies the traits and the module's docs.

use super::AsyncBufRead;
use super::polled::Polled;
use crate::frame;
use crate::io::adapter::{accessors, constructors};
use crate::io::polled::finish_futures;
use crate::io::pump::ReadPump;
use crate::machine::Machine;
use core::pin::Pin;
use core::task::{Context, Poll};
use std::io;

/// Reads content from an [`AsyncBufRead`] and gives it encoded. See the [module](self)'s example.
pub type Encoder<R> = Reader<R, frame::Encoder>;

/// Reads an encoded stream from an [`AsyncBufRead`] and gives its content. See the
/// [module](self)'s example.
pub type Decoder<R> = Reader<R, frame::Decoder>;

constructors!(Reader<R: AsyncBufRead>);

/// Reads from an [`AsyncBufRead`] through any [`Machine`]. See the [module](self)'s example.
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

    /// Flushes the machine whenever the source is pending, so that a live feed is sent on as it
    /// comes. Each flush costs a few bytes, and makes the output depend on timing. Decoders hold
    /// nothing back, and do not need this.
    #[must_use]
    pub fn flush_on_idle(mut self) -> Self {
        self.pump.flush_on_idle();
        self
    }

    /// Starts over on another reader, with the same allocations, and gives the old one back.
    pub fn reset(&mut self, reader: R) -> R {
        self.pump.reset();
        core::mem::replace(&mut self.io, reader)
    }

    /// Checks that the stream ends here: a decoder has not seen the end marker and its checksum
    /// until a read has returned zero.
    ///
    /// # Errors
    ///
    /// As for a read, and `InvalidInput` if there are bytes left to read. None of them is lost.
    pub fn poll_finish(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let (pump, mut source) = self.parts(cx);
        pump.poll_finish(&mut source)
    }

    pub(super) fn parts<'a, 'b>(
        self: Pin<&'a mut Self>,
        cx: &'a mut Context<'b>,
    ) -> (&'a mut ReadPump<M>, Polled<'a, 'b, R>) {
        let this = self.project();
        (this.pump, Polled(this.io, cx))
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
        this.pump.poll_fill(&mut Polled(this.io, cx))
    }

    fn consume(self: Pin<&mut Self>, amount: usize) {
        self.project().pump.consume(amount);
    }
}
