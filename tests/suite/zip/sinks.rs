//! Each writer gives the same archive, however its sink behaves.

use super::headers::every_way;
use super::script::{Coding, Feed, Item, assert_reads_back, write_all};
use crate::support::pipe::{Event, Injected};
use crate::test_data::text;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use surprisal::zip::{Entry, Writer};

/// The shared mock's trouble, on a sink that can seek.
#[derive(Debug)]
struct Disk {
    bytes: Cursor<Vec<u8>>,
    events: std::iter::Cycle<std::vec::IntoIter<Event>>,
    flushed: usize,
    #[cfg(feature = "tokio")]
    seek: Option<SeekFrom>,
}

impl Disk {
    fn new(events: &[Event]) -> Self {
        Self {
            bytes: Cursor::default(),
            events: Vec::from(events).into_iter().cycle(),
            flushed: 0,
            #[cfg(feature = "tokio")]
            seek: None,
        }
    }

    fn allowance(&mut self) -> io::Result<usize> {
        match self.events.next().unwrap() {
            Event::Move(len) => Ok(len),
            Event::Stall => Err(ErrorKind::WouldBlock.into()),
            Event::Interrupt => Err(ErrorKind::Interrupted.into()),
            Event::Fail => Err(io::Error::new(ErrorKind::ConnectionReset, Injected)),
        }
    }

    fn assert_holds(self, archive: &[u8]) {
        assert!(self.bytes.into_inner() == archive && self.flushed == archive.len());
    }
}

impl Write for Disk {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let len = self.allowance()?.min(buf.len());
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

const TROUBLE: [Event; 7] = {
    use Event::{Fail, Interrupt, Move, Stall};
    [Stall, Move(7), Interrupt, Move(30_000), Fail, Move(1), Move(2)]
};

/// Gives `None` for an error that the mock caused, which must have come through unchanged.
fn excuse<T>(result: io::Result<T>) -> Option<T> {
    let injected = |error: &io::Error| error.get_ref().is_some_and(|cause| cause.is::<Injected>());
    let excused = |error: &io::Error| error.kind() == ErrorKind::WouldBlock || injected(error);
    result.inspect_err(|error| assert!(excused(error), "{error}")).ok()
}

#[test]
fn the_blocking_writer_can_be_retried_after_any_error() {
    let items: Vec<_> = every_way()
        .into_iter()
        .filter(|item| item.feed != Feed::Slice || item.content.len() < 1000)
        .collect();
    for seekable in [false, true] {
        let (mut zip, _) = super::script::open(Disk::new(&TROUBLE), seekable);
        for item in &items {
            if item.feed == Feed::Slice {
                while excuse(item.write(&mut zip)).is_none() {}
                continue;
            }
            let mut entry = loop {
                if let Some(entry) = excuse(zip.start(&item.entry)) {
                    break entry;
                }
            };
            let (mut rest, mut lengths) = (&item.payload[..], [1, 0, 5000, 70_000].iter().cycle());
            while !rest.is_empty() {
                let piece = &rest[..rest.len().min(*lengths.next().unwrap())];
                rest = &rest[excuse(entry.write(piece)).unwrap_or(0)..];
            }
            item.end(entry).unwrap();
        }
        for _ in 0..2 {
            while excuse(zip.try_finish()).is_none() {}
        }
        let expected = write_all(&items, seekable);
        assert_eq!(zip.total_out(), expected.len() as u64);
        zip.into_inner().assert_holds(&expected);
    }
}

#[test]
fn a_slice_that_the_sink_cut_short_fails_the_archive() {
    let mut zip = Writer::new(Disk::new(&[Event::Move(999), Event::Move(999), Event::Fail]));
    assert_eq!(excuse(zip.add(&Entry::file("a"), &[0; 50_000])), None);
    assert!(zip.finish().unwrap_err().to_string().contains("unfinished"));
}

#[test]
fn a_full_sink_is_an_error() {
    for len in [10, 50_000] {
        let mut room = [0; 40];
        let mut zip = Writer::new(&mut room[..]);
        let result = zip.add(&Entry::file("a"), &vec![0; len]).and_then(|()| zip.try_finish());
        assert_eq!(result.unwrap_err().kind(), ErrorKind::WriteZero);
    }
}

#[test]
fn a_flush_sends_all_the_content_so_far() {
    let content = text(3000, 1);
    let mut zip = Writer::new(Disk::new(&[Event::Move(500)]));
    let mut entry = zip.start(&Entry::file("a").deflate()).unwrap();
    entry.write_all(&content).and_then(|()| entry.flush()).unwrap();
    entry.finish().unwrap();

    let (disk, mut decoded) = (zip.get_ref(), vec![0; content.len()]);
    let sent = &disk.bytes.get_ref()[31..disk.flushed];
    flate2::bufread::DeflateDecoder::new(sent).read_exact(&mut decoded).unwrap();
    assert!(decoded == content);
    let item = Item::new(Entry::file("a"), &content, Coding::Deflate, Feed::Undeclared);
    assert_reads_back(zip.finish().unwrap().bytes.get_ref(), &[item]);
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
mod polled {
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
    fn attempt<T>(future: impl Future<Output = io::Result<T>> + Send) -> Option<T> {
        excuse(once(|cx| pin!(future).poll(cx)))
    }

    /// Runs a future to its end, and counts the polls.
    fn complete(future: impl Future<Output = io::Result<()>> + Send) -> usize {
        let mut future = pin!(future);
        (1..).find(|_| excuse(once(|cx| future.as_mut().poll(cx))).is_some()).unwrap()
    }

    macro_rules! runtime_tests {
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

            #[test]
            fn the_archive_is_that_of_the_blocking_writer_through_any_cancellation() {
                let (items, events) = (every_way(), &TROUBLE[..4]);
                for (seekable, new) in
                    [false, true].into_iter().zip([Writer::new, Writer::seekable])
                {
                    let mut zip: Writer<Disk> = new(Disk::new(events));
                    for item in &items {
                        if item.feed == Feed::Slice {
                            complete(zip.add(&item.entry, &item.payload));
                            continue;
                        }
                        let mut entry = loop {
                            if let Some(entry) = attempt(zip.start(&item.entry)) {
                                break entry;
                            }
                        };
                        let mut rest = &item.payload[..];
                        while !rest.is_empty() {
                            let taken = once(|cx| Pin::new(&mut entry).poll_write(cx, rest));
                            rest = &rest[excuse(taken).unwrap_or(0)..];
                        }
                        let crc = crc32fast::hash(&item.content);
                        entry.declare(item.content.len() as u64, crc).unwrap();
                        complete(entry.finish());
                    }
                    while attempt(zip.try_finish()).is_none() {}
                    zip.into_inner().assert_holds(&write_all(&items, seekable));
                }
            }

            #[test]
            fn shutting_an_entry_down_ends_it_and_not_the_transport() {
                let items = ["a", "b"].map(|name| {
                    Item::new(Entry::file(name), b"content", Coding::Deflate, Feed::Undeclared)
                });
                let mut zip = Writer::new(Disk::new(&TROUBLE));
                for item in &items {
                    let mut entry = attempt(zip.start(&item.entry)).unwrap();
                    let mut entry = Pin::new(&mut entry);
                    assert_eq!(once(|cx| entry.as_mut().poll_write(cx, &item.payload)).unwrap(), 7);
                    for _ in 0..2 {
                        while excuse(once(|cx| entry.as_mut().$poll_close(cx))).is_none() {}
                    }
                    let late = once(|cx| entry.as_mut().poll_write(cx, b"late"));
                    assert_eq!(late.unwrap_err().kind(), ErrorKind::InvalidInput);
                }
                while attempt(zip.try_finish()).is_none() {}
                zip.into_inner().assert_holds(&write_all(&items, false));
            }

            #[test]
            fn a_long_slice_lets_other_tasks_run() {
                let mut zip = Writer::new(Disk::new(&[Event::Move(usize::MAX)]));
                assert!(complete(zip.add(&Entry::file("a"), &vec![0; 8 << 20])) >= 8);
            }
        };
    }

    #[cfg(feature = "tokio")]
    mod with_tokio {
        runtime_tests!(tokio, poll_shutdown);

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

        #[tokio::test]
        async fn a_buffered_file_is_patched() {
            use tokio::io::{AsyncWriteExt, BufWriter};
            let item = Item::new(Entry::file("a"), &[1; 50_000], Coding::Stored, Feed::Undeclared);
            let file = tempfile::NamedTempFile::new().unwrap();
            let sink = BufWriter::new(tokio::fs::File::from(file.reopen().unwrap()));
            let mut zip = Writer::seekable(sink);
            let mut entry = zip.start(&item.entry).await.unwrap();
            entry.write_all(&item.payload).await.and(entry.finish().await).unwrap();
            zip.finish().await.unwrap();
            assert!(std::fs::read(file).unwrap() == write_all(&[item], true));
        }
    }

    #[cfg(feature = "futures-io")]
    mod with_futures {
        runtime_tests!(futures, poll_close);

        impl AsyncSeek for Disk {
            fn poll_seek(self: Pin<&mut Self>, cx: &mut Context<'_>, to: SeekFrom) -> IoPoll<u64> {
                polled(cx, self.get_mut().seek(to))
            }
        }
    }
}
