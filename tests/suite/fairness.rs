//! A task that codes without ever waiting for its I/O still lets its neighbours run.

use crate::test_data::text;
use std::cell::Cell;
use std::task::Poll;
use surprisal::zip::Entry;
use surprisal::{Method, compress};

const MIB: usize = 1 << 20;
const LEN: usize = 8 * MIB;

/// Takes a turn whenever the executor gives it one, and counts them.
async fn neighbour(turns: &Cell<usize>) {
    std::future::poll_fn(|cx| {
        turns.set(turns.get() + 1);
        cx.waker().wake_by_ref();
        Poll::<()>::Pending
    })
    .await;
}

macro_rules! runtime_tests {
    ($runtime:ident, $close:ident) => {
        use super::*;
        use surprisal::$runtime::{bufread, write};
        use $runtime::io::{AsyncReadExt, AsyncWriteExt};

        /// One turn for each mebibyte at least, and not so many that yielding is all it does.
        #[track_caller]
        fn assert_fair(turns: usize, len: usize) {
            assert!((len / MIB..len / (16 << 10)).contains(&turns), "{turns} turns");
        }

        #[test]
        fn writes_of_any_length_yield() {
            let content = text(MIB, 1).repeat(LEN / MIB);
            let wire = compress(&content, Method::default());
            for piece_len in [LEN, 8192, 100] {
                let (content, wire) = (content.clone(), wire.clone());
                let turns = turns_beside(async move {
                    let mut encoder = write::Encoder::new(Vec::new(), Method::default());
                    for piece in content.chunks(piece_len) {
                        encoder.write_all(piece).await.unwrap();
                    }
                    assert!(encoder.finish().await.unwrap() == wire);
                });
                assert_fair(turns, LEN);
            }
        }

        #[test]
        fn read_to_end_yields_in_an_encoder_and_in_a_decoder() {
            let content = text(MIB, 1).repeat(LEN / MIB);
            let turns = turns_beside(async move {
                let (mut wire, mut back) = (Vec::new(), Vec::new());
                let mut encoder = bufread::Encoder::new(&content[..], Method::default());
                encoder.read_to_end(&mut wire).await.unwrap();
                bufread::Decoder::new(&wire[..]).read_to_end(&mut back).await.unwrap();
                assert!(back == content);
            });
            assert_fair(turns, 2 * LEN);
        }

        /// tokio runs 61 turns before it looks at its timers, so such copying needs short ones.
        #[test]
        fn a_long_block_is_copied_in_short_turns() {
            let one_block = surprisal::Partition::fixed(LEN).unwrap();
            let options = surprisal::Options::new(Method::Stored).partition(one_block);
            let wire = compress(&vec![0; LEN], &options);
            let writing = turns_beside(async move {
                let mut encoder = write::Encoder::new(Vec::new(), options);
                encoder.write_all(&vec![0; LEN]).await.unwrap();
            });
            let reading = turns_beside(async move {
                let (mut decoder, mut room) = (bufread::Decoder::new(&wire[..]), vec![1; LEN]);
                decoder.read_exact(&mut room).await.unwrap();
            });
            assert!(writing.min(reading) > LEN / (64 << 10), "{writing} and {reading} turns");
            assert_fair(writing.max(reading), LEN);
        }

        #[test]
        fn a_bomb_yields_on_both_sides() {
            let bomb = compress(&vec![0; LEN], Method::default()).repeat(8);
            let copy = bomb.clone();
            let reading = turns_beside(async move {
                let mut decoder = bufread::Decoder::new(&copy[..]);
                while decoder.read(&mut [0; 4096]).await.unwrap() > 0 {}
                assert_eq!(decoder.total_out(), 8 * LEN as u64);
            });
            let writing = turns_beside(async move {
                let mut decoder = write::Decoder::new($runtime::io::sink());
                decoder.write_all(&bomb).await.unwrap();
                decoder.$close().await.unwrap();
                assert_eq!(decoder.total_out(), 8 * LEN as u64);
            });
            assert_fair(reading, 8 * LEN);
            assert_fair(writing, 8 * LEN);
        }

        #[test]
        fn tiny_messages_and_tiny_streams_yield() {
            for resets in [false, true] {
                let turns = turns_beside(async move {
                    let mut encoder = write::Encoder::new(Vec::new(), Method::default());
                    for _ in 0..10_000 {
                        encoder.write_all(b"x").await.unwrap();
                        encoder.flush().await.unwrap();
                        if resets {
                            encoder.reset(Vec::new());
                        }
                    }
                });
                assert!(turns >= 5, "{turns} turns");
            }
        }

        #[test]
        fn zip_entries_yield() {
            for entry_len in [LEN, 4096] {
                for (deflated, streamed) in
                    [(false, false), (false, true), (true, false), (true, true)]
                {
                    let content = text(MIB, 1).repeat(LEN / MIB);
                    let turns = turns_beside(async move {
                        let mut zip = surprisal::zip::$runtime::Writer::new(Vec::new());
                        for (index, content) in content.chunks(entry_len).enumerate() {
                            let entry = Entry::file(index.to_string());
                            let entry = if deflated { entry.deflate() } else { entry };
                            if streamed {
                                let mut writer = zip.start(&entry).await.unwrap();
                                writer.write_all(content).await.unwrap();
                                writer.finish().await.unwrap();
                            } else {
                                zip.add(&entry, content).await.unwrap();
                            }
                        }
                        zip.finish().await.unwrap();
                    });
                    assert_fair(turns, LEN);
                }
            }
        }
    };
}

#[cfg(feature = "tokio")]
mod with_tokio {
    runtime_tests!(tokio, shutdown);

    /// How often a neighbouring task runs while a task does `work`, on one thread.
    fn turns_beside(work: impl Future<Output = ()> + 'static) -> usize {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let (tasks, turns) = (tokio::task::LocalSet::new(), std::rc::Rc::new(Cell::new(0)));
        let (counted, seen) = (turns.clone(), turns.clone());
        tasks.spawn_local(async move { neighbour(&counted).await });
        let work = tasks.spawn_local(async move { (work.await, seen.get()).1 });
        tasks.block_on(&runtime, work).unwrap()
    }
}

#[cfg(feature = "futures-io")]
mod with_futures {
    runtime_tests!(futures, close);

    /// How often a neighbouring task runs while a task does `work`, on one thread.
    fn turns_beside(work: impl Future<Output = ()> + 'static) -> usize {
        use futures::future::Either;
        let (turns, mut tasks) = (Cell::new(0), futures::stream::FuturesUnordered::new());
        tasks.extend([Either::Left(neighbour(&turns)), Either::Right(work)]);
        futures::executor::block_on(futures::StreamExt::next(&mut tasks));
        turns.get()
    }
}
