//! The read loop: from a source, through a machine, to the caller.

use super::buffer::{Buffer, Room, Tail};
use super::driver::Driver;
use super::{Source, uninterrupted};
use crate::error::Error;
use crate::machine::{Machine, Op, Status};
use alloc::vec::Vec;
use core::task::{Poll, ready};
use std::io;

#[derive(Debug)]
pub(crate) struct ReadPump<M> {
    pub(crate) driver: Driver<M>,
    feed: Feed,
    /// Output for `fill_buf`. Plain reads go straight to the caller and never allocate it.
    buffer: Buffer,
}

/// What the machine is to be fed next.
#[derive(Debug)]
struct Feed {
    op: Op,
    /// Whether to turn to the source. It may block, so it is asked only when it has bytes left
    /// over or when the machine has shown that it has neither output nor an error to give.
    from_source: bool,
    flush_on_idle: bool,
    /// Whether input has been consumed since the last flush.
    unflushed: bool,
}

impl<M> ReadPump<M> {
    pub(crate) fn new(machine: M) -> Self {
        Self { driver: Driver::new(machine), feed: Feed::new(false), buffer: Buffer::default() }
    }

    #[cfg(any(feature = "tokio", feature = "futures-io"))]
    pub(crate) fn flush_on_idle(&mut self) {
        self.feed.flush_on_idle = true;
    }

    /// The bytes that the caller has been given.
    pub(crate) fn delivered(&self) -> u64 {
        self.driver.produced - self.buffer.held().len() as u64
    }

    pub(crate) fn consume(&mut self, len: usize) {
        self.buffer.consume(len);
    }
}

impl<M: Machine> ReadPump<M> {
    pub(crate) fn reset(&mut self) {
        self.driver.reset();
        self.feed = Feed::new(self.feed.flush_on_idle);
        self.buffer.clear();
    }

    pub(crate) fn poll_read(
        &mut self,
        source: &mut impl Source,
        out: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        let held = self.buffer.held();
        if held.is_empty() && !out.is_empty() {
            return self.feed.poll_output(&mut self.driver, source, out);
        }
        let len = held.len().min(out.len());
        out[..len].copy_from_slice(&held[..len]);
        self.buffer.consume(len);
        Poll::Ready(Ok(len))
    }

    pub(crate) fn poll_fill(&mut self, source: &mut impl Source) -> Poll<io::Result<&[u8]>> {
        if self.buffer.held().is_empty() {
            ready!(self.feed.poll_output(&mut self.driver, source, &mut self.buffer))?;
        }
        Poll::Ready(Ok(self.buffer.held()))
    }

    /// Appends the rest of the output to `vec`.
    pub(crate) fn poll_read_to_end(
        &mut self,
        source: &mut impl Source,
        vec: &mut Vec<u8>,
    ) -> Poll<io::Result<()>> {
        vec.extend_from_slice(self.buffer.held());
        self.buffer.clear();
        let mut tail = Tail::new(vec);
        while ready!(uninterrupted(|| self.poll_append(source, &mut tail)))? > 0 {}
        Poll::Ready(Ok(()))
    }

    fn poll_append(
        &mut self,
        source: &mut impl Source,
        tail: &mut Tail<'_>,
    ) -> Poll<io::Result<usize>> {
        if !tail.is_full() {
            return self.feed.poll_output(&mut self.driver, source, tail);
        }
        // A vector of exactly the right capacity must not double only to find the end.
        let bytes = ready!(self.poll_fill(source))?;
        let len = bytes.len();
        tail.grow_with(bytes)?;
        self.buffer.consume(len);
        Poll::Ready(Ok(len))
    }

    /// Runs to the end of a stream whose output has all been read.
    pub(crate) fn poll_finish(&mut self, source: &mut impl Source) -> Poll<io::Result<()>> {
        if ready!(uninterrupted(|| self.poll_fill(source).map_ok(<[u8]>::is_empty)))? {
            return Poll::Ready(Ok(()));
        }
        let unread = "the stream has bytes left: read it to its end, or leave it with `into_inner`";
        Poll::Ready(Err(Error::invalid(unread).into()))
    }
}

impl Feed {
    fn new(flush_on_idle: bool) -> Self {
        Self { op: Op::Continue, from_source: true, flush_on_idle, unflushed: false }
    }

    /// Steps until there is output, and gives its length. Zero is the end of the stream.
    fn poll_output<S: Source>(
        &mut self,
        driver: &mut Driver<impl Machine>,
        source: &mut S,
        room: &mut (impl Room + ?Sized),
    ) -> Poll<io::Result<usize>> {
        let mut spent = 0_usize;
        while !driver.is_done()? {
            if spent > S::BUDGET {
                source.wake();
                return Poll::Pending;
            }
            let available = ready!(self.poll_input(source))?;
            let available_len = available.len();
            let input = &available[..available_len.min(S::BUDGET)];
            let output = room.offer(input.len());
            let output_len = output.len().min(S::BUDGET);
            let progress = driver.step(input, &mut output[..output_len], self.op)?;
            room.keep(progress.produced);
            if progress.consumed > 0 {
                source.consume(progress.consumed);
                self.unflushed = true;
            }
            let starved = progress.consumed == 0 && progress.produced == 0;
            self.from_source = starved || progress.consumed < available_len;
            if self.op == Op::Flush && progress.status == Status::Flushed {
                (self.op, self.unflushed) = (Op::Continue, false);
            }
            if progress.produced > 0 {
                return Poll::Ready(Ok(progress.produced));
            }
            spent = spent.saturating_add(progress.consumed);
        }
        Poll::Ready(Ok(0))
    }

    /// The input for the next step. This also settles the step's `op`.
    fn poll_input<'a>(&mut self, source: &'a mut impl Source) -> Poll<io::Result<&'a [u8]>> {
        if self.op == Op::Continue && self.from_source {
            match source.poll_fill()? {
                Poll::Ready([]) => self.op = Op::Finish,
                Poll::Ready(input) => return Poll::Ready(Ok(input)),
                Poll::Pending if self.flush_on_idle && self.unflushed => self.op = Op::Flush,
                Poll::Pending => return Poll::Pending,
            }
        }
        Poll::Ready(Ok(&[]))
    }
}
