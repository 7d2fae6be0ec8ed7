//! The read loop as its callers see it: the ways to take a machine's output.

use super::buffer::{Buffer, LEAST_ROOM, Tail};
use super::driver::Driver;
use super::endpoint::{Source, uninterrupted};
use super::feed::Feed;
use crate::error::Error;
use crate::machine::Machine;
use alloc::vec::Vec;
use core::task::{Context, Poll, ready};
use std::io::{self, IoSliceMut, Read};

/// A shorter read goes through the buffer, so that the next ones need no step.
const DIRECT_FROM: usize = LEAST_ROOM / 4;

#[derive(Debug)]
pub(crate) struct ReadPump<M> {
    pub(crate) driver: Driver<M>,
    feed: Feed,
    /// Output that the caller has not taken yet. Long reads go straight to the caller and never
    /// allocate it.
    buffer: Buffer,
}

impl<M> ReadPump<M> {
    pub(crate) fn new(machine: M) -> Self {
        Self { driver: Driver::new(machine), feed: Feed::new(), buffer: Buffer::default() }
    }

    #[cfg(any(feature = "tokio", feature = "futures-io"))]
    pub(crate) fn flush_on_idle(&mut self) {
        self.feed.flush_on_idle = true;
    }

    /// The bytes that have been taken from the source.
    pub(crate) fn total_in(&self) -> u64 {
        self.driver.consumed
    }

    /// The bytes that the caller has been given.
    pub(crate) fn total_out(&self) -> u64 {
        self.driver.produced - self.buffer.held().len() as u64
    }

    /// The fast path of a read: takes `len` bytes if they need no step.
    #[inline]
    pub(crate) fn take_at_once(&mut self, len: usize) -> Option<&[u8]> {
        self.buffer.take(len)
    }

    #[inline]
    pub(crate) fn consume(&mut self, len: usize) {
        self.buffer.consume(len);
    }
}

impl<M: Machine> ReadPump<M> {
    pub(crate) fn reset(&mut self) {
        self.driver.reset();
        self.feed.reset();
        self.buffer.clear();
    }

    #[inline]
    pub(crate) fn poll_read(
        &mut self,
        source: &mut impl Source,
        cx: &mut Context<'_>,
        out: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        match self.take_at_once(out.len()) {
            Some(bytes) => {
                out.copy_from_slice(bytes);
                Poll::Ready(Ok(out.len()))
            }
            None => self.poll_read_vectored(source, cx, &mut [IoSliceMut::new(out)]),
        }
    }

    /// Fills `slices` in order, with all the output that one step gives.
    #[inline(never)]
    pub(crate) fn poll_read_vectored(
        &mut self,
        source: &mut impl Source,
        cx: &mut Context<'_>,
        slices: &mut [IoSliceMut<'_>],
    ) -> Poll<io::Result<usize>> {
        let wanted = slices.iter().map(|slice| slice.len()).sum();
        if wanted > 0 && self.buffer.held().is_empty() {
            match slices.iter_mut().find(|slice| slice.len() == wanted) {
                Some(only) if wanted >= DIRECT_FROM => {
                    return self.feed.poll_output(&mut self.driver, source, cx, &mut only[..]);
                }
                _ => self.buffer.expect(wanted),
            }
            ready!(self.poll_fill(source, cx))?;
        }
        let len = self.buffer.held().read_vectored(slices)?;
        self.buffer.consume(len);
        Poll::Ready(Ok(len))
    }

    #[inline]
    pub(crate) fn poll_fill(
        &mut self,
        source: &mut impl Source,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<&[u8]>> {
        if self.buffer.held().is_empty() {
            ready!(self.feed.poll_output(&mut self.driver, source, cx, &mut self.buffer))?;
        }
        Poll::Ready(Ok(self.buffer.held()))
    }

    /// Appends the rest of the output to `vec`.
    pub(crate) fn poll_read_to_end(
        &mut self,
        source: &mut impl Source,
        cx: &mut Context<'_>,
        vec: &mut Vec<u8>,
    ) -> Poll<io::Result<()>> {
        vec.extend_from_slice(self.buffer.held());
        self.buffer.clear();
        let mut tail = Tail::new(vec);
        while ready!(uninterrupted(|| self.poll_append(source, cx, &mut tail)))? > 0 {}
        Poll::Ready(Ok(()))
    }

    fn poll_append(
        &mut self,
        source: &mut impl Source,
        cx: &mut Context<'_>,
        tail: &mut Tail<'_>,
    ) -> Poll<io::Result<usize>> {
        if !tail.is_full() {
            return self.feed.poll_output(&mut self.driver, source, cx, tail);
        }
        // A vector of exactly the right capacity must not double only to find the end.
        let bytes = ready!(self.poll_fill(source, cx))?;
        let len = bytes.len();
        tail.grow_with(bytes)?;
        self.buffer.consume(len);
        Poll::Ready(Ok(len))
    }

    /// Runs to the end of a stream whose output has all been read.
    pub(crate) fn poll_finish(
        &mut self,
        source: &mut impl Source,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<()>> {
        if ready!(uninterrupted(|| self.poll_fill(source, cx).map_ok(<[u8]>::is_empty)))? {
            return Poll::Ready(Ok(()));
        }
        let unread = "the stream has bytes left: read it to its end, or leave it with `into_inner`";
        Poll::Ready(Err(Error::invalid(unread).into()))
    }
}
