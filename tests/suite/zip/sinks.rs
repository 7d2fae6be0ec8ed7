//! Each writer gives the same archive, however its sink behaves.

use super::disk::{Disk, excuse};
use super::headers::every_way;
use super::script::{Coding, Feed, Item, assert_reads_back, write_all};
use crate::support::pipe::Event;
use crate::test_data::text;
use std::io::{ErrorKind, Read, Write};
use surprisal::zip::{Entry, Writer};

const TROUBLE: [Event; 7] = {
    use Event::{Fail, Interrupt, Move, Stall};
    [Stall, Move(7), Interrupt, Move(30_000), Fail, Move(1), Move(2)]
};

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
    use crate::support::Schedule;
    use crate::support::adapters::polled::once;
    use crate::zip::disk::{
        self,
        polled::{attempt, complete},
    };
    use crate::zip::script::{Pieces, open};
    use std::io::Cursor;
    use std::pin::Pin;

    /// Every cycle of up to four events in which a call can succeed.
    fn short_schedules() -> Vec<Vec<Event>> {
        let kinds = [Event::Move(20), Event::Stall, Event::Interrupt];
        let (mut all, mut longest) = (Vec::new(), vec![Vec::new()]);
        for _ in 0..4 {
            let extended = |events: &Vec<Event>| kinds.map(|kind| [events, &[kind][..]].concat());
            longest = longest.iter().flat_map(extended).collect();
            all.extend(longest.iter().filter(|events| events.contains(&kinds[0])).cloned());
        }
        all
    }

    macro_rules! runtime_tests {
        ($runtime:ident, $module:ident, $poll_close:ident) => {
            use super::*;
            use surprisal::zip::$runtime::Writer;
            use $runtime::io::AsyncWrite;

            #[test]
            fn the_archive_is_that_of_the_blocking_writer_through_any_cancellation() {
                let plans = [(usize::MAX, false), (5000, true), (97, false)]
                    .map(|(len, flushes)| Pieces { len, flushes });
                let items: Vec<_> =
                    every_way().into_iter().zip(plans.into_iter().cycle()).collect();
                for seekable in [false, true] {
                    let (mut zip, _) = open(Cursor::new(Vec::new()), seekable);
                    items
                        .iter()
                        .for_each(|(item, pieces)| item.write_in(*pieces, &mut zip).unwrap());
                    let expected = zip.finish().unwrap().into_inner();
                    for events in [&TROUBLE[..4], &Schedule::smooth().events] {
                        disk::polled::$module::write(&items, "", seekable, events)
                            .assert_holds(&expected);
                    }
                }
            }

            #[test]
            fn headers_are_patched_on_a_sink_where_no_two_calls_in_a_row_succeed() {
                let items = ["a", "b"].map(|name| {
                    Item::new(Entry::file(name), b"content", Coding::Stored, Feed::Undeclared)
                });
                let expected = write_all(&items, true);
                // The flushes send each header on its way, so that patching it takes a seek.
                let items = items.map(|item| (item, Pieces { len: 4, flushes: true }));
                for events in short_schedules() {
                    disk::polled::$module::write(&items, "", true, &events).assert_holds(&expected);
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
        runtime_tests!(tokio, with_tokio, poll_shutdown);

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
        runtime_tests!(futures, with_futures, poll_close);
    }
}
