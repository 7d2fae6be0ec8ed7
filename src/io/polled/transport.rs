//! Shutting an async writer down after the stream has ended, exactly once.

use crate::io::pump::{Sink, WritePump};
use crate::machine::{Machine, Op};
use core::task::{Context, Poll, ready};
use std::io;

/// A sink that can be shut down.
pub(crate) trait Close: Sink {
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>>;
}

/// How far the inner writer's shutdown has come. Many writers fail if used after it has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transport {
    Open,
    Closing,
    Closed,
}

impl Transport {
    /// Carries out a flush or a finish, unless a shutdown has done so.
    pub(crate) fn poll_complete(
        self,
        pump: &mut WritePump<impl Machine>,
        sink: &mut impl Sink,
        cx: &mut Context<'_>,
        op: Op,
    ) -> Poll<io::Result<()>> {
        match self {
            Self::Open => pump.poll_complete(sink, cx, op),
            Self::Closing | Self::Closed => Poll::Ready(Ok(())),
        }
    }

    /// Finishes the stream, and then shuts the sink down.
    pub(crate) fn poll_close(
        &mut self,
        pump: &mut WritePump<impl Machine>,
        sink: &mut impl Close,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(self.poll_complete(pump, sink, cx, Op::Finish))?;
        if *self != Self::Closed {
            *self = Self::Closing;
            ready!(sink.poll_close(cx))?;
            *self = Self::Closed;
        }
        Poll::Ready(Ok(()))
    }
}
