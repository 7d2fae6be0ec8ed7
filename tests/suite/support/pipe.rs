//! One awkward mock for every I/O trait.

use std::cell::{RefCell, RefMut};
use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::rc::Rc;

/// What the next call on a [`Pipe`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Moves at most this many bytes.
    Move(usize),
    /// `WouldBlock`, or `Pending` under an async trait.
    Stall,
    Interrupt,
    /// Fails with [`Injected`], and works again afterwards.
    Fail,
}

/// The cause inside the error of [`Event::Fail`].
#[derive(Debug, thiserror::Error)]
#[error("injected by the mock")]
pub struct Injected;

#[derive(Debug, Default)]
pub struct State {
    /// All that was ever put in, by the test or through a write trait.
    pub bytes: Vec<u8>,
    /// How many of them have been consumed through a read trait.
    pub consumed: usize,
    /// How many of them were there at the last flush.
    pub flushed: usize,
    /// Whether a read stalls, rather than ends, when it runs out of bytes.
    pub open: bool,
    /// How often a read has stalled for that reason.
    pub starvations: usize,
    pub failures: usize,
    pub shutdowns: usize,
    /// Repeats for ever.
    pub events: Vec<Event>,
    pub calls: usize,
}

/// Clones share their state, so that a test can watch a pipe that an adapter owns.
#[derive(Clone, Debug)]
pub struct Pipe {
    state: Rc<RefCell<State>>,
    /// What `fill_buf` has shown.
    window: Vec<u8>,
    window_start: usize,
}

impl Pipe {
    pub fn new(events: &[Event]) -> Self {
        let state = State { events: events.to_vec(), ..State::default() };
        Self { state: Rc::new(RefCell::new(state)), window: Vec::new(), window_start: 0 }
    }

    pub fn smooth() -> Self {
        Self::new(&[Event::Move(usize::MAX)])
    }

    pub fn holding(self, bytes: &[u8]) -> Self {
        self.state().bytes.extend_from_slice(bytes);
        self
    }

    pub fn state(&self) -> RefMut<'_, State> {
        self.state.borrow_mut()
    }

    pub fn contents(&self) -> Vec<u8> {
        self.state().bytes.clone()
    }

    /// Plays the next event, and gives the most bytes that may move.
    fn allowance(&self) -> io::Result<usize> {
        let mut state = self.state();
        let event = state.events[state.calls % state.events.len()];
        state.calls += 1;
        match event {
            Event::Move(len) => Ok(len),
            Event::Stall => Err(ErrorKind::WouldBlock.into()),
            Event::Interrupt => Err(ErrorKind::Interrupted.into()),
            Event::Fail => {
                state.failures += 1;
                Err(io::Error::new(ErrorKind::ConnectionReset, Injected))
            }
        }
    }

    fn write_allowance(&self) -> io::Result<usize> {
        assert_eq!(self.state().shutdowns, 0, "the writer is used after its shutdown");
        self.allowance()
    }
}

impl BufRead for Pipe {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.window_start == self.window.len() {
            let allowance = self.allowance()?;
            let mut state = self.state.borrow_mut();
            if state.open && state.consumed == state.bytes.len() {
                state.starvations += 1;
                return Err(ErrorKind::WouldBlock.into());
            }
            let rest = &state.bytes[state.consumed..];
            (self.window, self.window_start) = (rest[..rest.len().min(allowance)].to_vec(), 0);
        }
        Ok(&self.window[self.window_start..])
    }

    fn consume(&mut self, len: usize) {
        self.window_start += len;
        assert!(self.window_start <= self.window.len(), "more is consumed than was shown");
        self.state().consumed += len;
    }
}

impl Read for Pipe {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buf)?;
        self.consume(len);
        Ok(len)
    }
}

impl Write for Pipe {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let len = self.write_allowance()?.min(buf.len());
        self.state().bytes.extend_from_slice(&buf[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_allowance()?;
        let mut state = self.state();
        state.flushed = state.bytes.len();
        Ok(())
    }
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod polled {
    use super::*;
    use std::pin::Pin;
    use std::task::{Context, Poll};

    fn polled<T>(cx: &Context<'_>, result: io::Result<T>) -> Poll<io::Result<T>> {
        if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready(result)
    }

    type IoPoll<T> = Poll<io::Result<T>>;

    macro_rules! async_traits {
        ($($io:ident)::+, $poll_close:ident) => {
            impl $($io)::+::AsyncBufRead for Pipe {
                fn poll_fill_buf(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<&[u8]> {
                    polled(cx, self.get_mut().fill_buf())
                }

                fn consume(self: Pin<&mut Self>, len: usize) {
                    BufRead::consume(self.get_mut(), len);
                }
            }

            impl $($io)::+::AsyncWrite for Pipe {
                fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &[u8]) -> IoPoll<usize> {
                    polled(cx, self.get_mut().write(buf))
                }

                fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                    polled(cx, self.get_mut().flush())
                }

                fn $poll_close(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                    polled(cx, self.allowance().map(|_| self.state().shutdowns += 1))
                }
            }
        };
    }

    #[cfg(feature = "tokio")]
    async_traits!(tokio::io, poll_shutdown);
    #[cfg(feature = "futures-io")]
    async_traits!(futures::io, poll_close);

    #[cfg(feature = "tokio")]
    impl tokio::io::AsyncRead for Pipe {
        fn poll_read(
            self: Pin<&mut Self>,
            cx: &mut Context<'_>,
            buf: &mut tokio::io::ReadBuf<'_>,
        ) -> IoPoll<()> {
            polled(cx, self.get_mut().read(buf.initialize_unfilled()).map(|len| buf.advance(len)))
        }
    }

    #[cfg(feature = "futures-io")]
    impl futures::io::AsyncRead for Pipe {
        fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buf: &mut [u8]) -> IoPoll<usize> {
            polled(cx, self.get_mut().read(buf))
        }
    }
}
