//! An awkward sink that can seek, and the async writers driven over it. The fuzz target includes
//! this file.

use crate::support::pipe::{Event, Injected};
use std::io::{self, Cursor, ErrorKind, Seek, SeekFrom, Write};

/// A writer that makes this many calls without writing a byte is going round in circles.
const MOST_IDLE_CALLS: usize = 10_000;

/// The shared mock's trouble, on a sink that can seek.
#[derive(Debug)]
pub struct Disk {
    pub bytes: Cursor<Vec<u8>>,
    events: std::iter::Cycle<std::vec::IntoIter<Event>>,
    pub flushed: usize,
    idle_calls: usize,
    #[cfg(feature = "tokio")]
    seek: Option<SeekFrom>,
}

impl Disk {
    pub fn new(events: &[Event]) -> Self {
        Self {
            bytes: Cursor::default(),
            events: Vec::from(events).into_iter().cycle(),
            flushed: 0,
            idle_calls: 0,
            #[cfg(feature = "tokio")]
            seek: None,
        }
    }

    fn allowance(&mut self) -> io::Result<usize> {
        self.idle_calls += 1;
        assert!(self.idle_calls < MOST_IDLE_CALLS, "the writer is getting nowhere");
        match self.events.next().unwrap() {
            Event::Move(len) => Ok(len),
            Event::Stall => Err(ErrorKind::WouldBlock.into()),
            Event::Interrupt => Err(ErrorKind::Interrupted.into()),
            Event::Fail => Err(io::Error::new(ErrorKind::ConnectionReset, Injected)),
        }
    }

    pub fn assert_holds(self, archive: &[u8]) {
        assert!(self.bytes.into_inner() == archive && self.flushed == archive.len());
    }
}

impl Write for Disk {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let len = self.allowance()?.min(buf.len());
        self.idle_calls = 0;
        self.bytes.write(&buf[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance().map(|_| self.flushed = self.bytes.get_ref().len())
    }
}

impl Seek for Disk {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.allowance().and_then(|_| self.bytes.seek(to))
    }
}

/// Gives `None` for an error that the mock caused, which must have come through unchanged.
pub fn excuse<T>(result: io::Result<T>) -> Option<T> {
    let injected = |error: &io::Error| error.get_ref().is_some_and(|cause| cause.is::<Injected>());
    let excused = |error: &io::Error| error.kind() == ErrorKind::WouldBlock || injected(error);
    result.inspect_err(|error| assert!(excused(error), "{error}")).ok()
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
pub mod polled {
    use super::super::script::{Feed, Item, Pieces};
    use super::*;
    use crate::support::adapters::polled::once;
    use std::pin::{Pin, pin};
    use std::task::{Context, Poll};

    type IoPoll<T> = Poll<io::Result<T>>;

    fn polled<T>(cx: &Context<'_>, result: io::Result<T>) -> IoPoll<T> {
        if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready(result)
    }

    /// Polls a future once, and so cancels it if it is pending.
    pub fn attempt<T>(future: impl Future<Output = io::Result<T>> + Send) -> Option<T> {
        excuse(once(|cx| pin!(future).poll(cx)))
    }

    /// Runs a future to its end, and counts the polls.
    pub fn complete(future: impl Future<Output = io::Result<()>> + Send) -> usize {
        let mut future = pin!(future);
        (1..).find(|_| excuse(once(|cx| future.as_mut().poll(cx))).is_some()).unwrap()
    }

    macro_rules! runtime {
        ($runtime:ident, $poll_close:ident) => {
            use super::*;
            use surprisal::zip::$runtime::Writer;
            use $runtime::io::{AsyncSeek, AsyncWrite};

            impl AsyncWrite for Disk {
                fn poll_write(
                    self: Pin<&mut Self>,
                    cx: &mut Context<'_>,
                    buf: &[u8],
                ) -> IoPoll<usize> {
                    polled(cx, self.get_mut().write(buf))
                }

                fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<()> {
                    polled(cx, self.get_mut().flush())
                }

                fn $poll_close(self: Pin<&mut Self>, _: &mut Context<'_>) -> IoPoll<()> {
                    panic!("the transport is the caller's to shut down")
                }
            }

            /// Writes an archive, and cancels every call that can be cancelled when it is pending.
            /// An `add` cannot be repeated, so `events` has no failure.
            pub fn write(
                items: &[(Item, Pieces)],
                comment: &str,
                seekable: bool,
                events: &[Event],
            ) -> Disk {
                let disk = Disk::new(events);
                let mut zip = if seekable { Writer::seekable(disk) } else { Writer::new(disk) };
                zip.set_comment(comment).unwrap();
                for (item, pieces) in items {
                    if item.feed == Feed::Slice {
                        complete(zip.add(&item.entry, &item.payload));
                    } else {
                        stream(&mut zip, item, *pieces);
                    }
                }
                while attempt(zip.try_finish()).is_none() {}
                zip.into_inner()
            }

            fn stream(zip: &mut Writer<Disk>, item: &Item, pieces: Pieces) {
                let mut entry = loop {
                    if let Some(entry) = attempt(zip.start(&item.entry)) {
                        break entry;
                    }
                };
                for mut rest in item.payload.chunks(pieces.len) {
                    while !rest.is_empty() {
                        let entry = Pin::new(&mut entry);
                        let (head, body) = rest.split_at(rest.len() / 16);
                        let taken = once(|cx| match rest.len() % 2 {
                            0 => entry.poll_write(cx, rest),
                            _ => entry.poll_write_vectored(cx, &[head, body].map(io::IoSlice::new)),
                        });
                        rest = &rest[excuse(taken).unwrap_or(0)..];
                    }
                    while pieces.flushes
                        && excuse(once(|cx| Pin::new(&mut entry).poll_flush(cx))).is_none()
                    {
                    }
                }
                entry.declare(item.content.len() as u64, crc32fast::hash(&item.content)).unwrap();
                complete(entry.finish());
            }
        };
    }

    #[cfg(feature = "tokio")]
    pub mod with_tokio {
        runtime!(tokio, poll_shutdown);

        impl AsyncSeek for Disk {
            fn start_seek(mut self: Pin<&mut Self>, to: SeekFrom) -> io::Result<()> {
                assert_eq!(self.seek.replace(to), None, "a seek is under way");
                Ok(())
            }

            fn poll_complete(self: Pin<&mut Self>, cx: &mut Context<'_>) -> IoPoll<u64> {
                let disk = self.get_mut();
                let position = std::task::ready!(polled(cx, disk.seek(disk.seek.unwrap())));
                disk.seek = None;
                Poll::Ready(position)
            }
        }
    }

    #[cfg(feature = "futures-io")]
    pub mod with_futures {
        runtime!(futures, poll_close);

        impl AsyncSeek for Disk {
            fn poll_seek(self: Pin<&mut Self>, cx: &mut Context<'_>, to: SeekFrom) -> IoPoll<u64> {
                polled(cx, self.get_mut().seek(to))
            }
        }
    }
}
