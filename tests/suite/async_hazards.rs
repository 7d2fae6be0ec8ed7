//! What goes wrong with async adapters in particular.

use crate::support::adapters::Open;
use crate::support::pipe::{Event, Pipe};
use crate::support::*;
use crate::test_data::text;
use std::io::ErrorKind;
use surprisal::{Method, compress, decompress, frame};

fn asynchronous(adapters: &[Adapter]) -> Vec<Adapter> {
    adapters.iter().copied().filter(|adapter| adapter.is_async()).collect()
}

/// Each call is polled just once, so the stalls also stand for futures that are dropped.
#[test]
fn any_order_of_flush_finish_and_shutdown_writes_one_end_marker() {
    use Event::{Move, Stall};
    let content = text(40, 1);
    let wires =
        [compress(&content, Method::default()), flushed_frame(Method::default(), &[&content]).0];
    for adapter in asynchronous(Adapter::PUSHERS) {
        for events in [vec![Move(999)], vec![Stall, Move(9)], vec![Move(999), Move(999), Stall]] {
            for order in 0..3_u32.pow(5) {
                let schedule = Schedule { events: events.clone(), ..Schedule::smooth() };
                let mut session = encoder(adapter, Method::default(), &schedule);
                session.feed(&content).unwrap();
                let Open::Push(pusher) = &mut session.adapter else { unreachable!() };
                for turn in 0..5 {
                    let result = match order / 3_u32.pow(turn) % 3 {
                        0 => pusher.flush(),
                        1 => pusher.try_finish(),
                        _ => pusher.close(),
                    };
                    assert!(result.err().is_none_or(|error| error.kind() == ErrorKind::WouldBlock));
                }
                session.close().unwrap();
                assert_eq!(session.output(), wires[usize::from(order % 3 == 0)]);
                assert_eq!(session.pipe.state().shutdowns, 1);
            }
        }
    }
}

#[test]
fn finishing_leaves_the_transport_open_for_another_frame() {
    for (method, adapter) in matrix(&asynchronous(Adapter::PUSHERS)) {
        let sink = Pipe::smooth();
        let mut pusher = adapter.pusher(&sink, frame::Encoder::new(method));
        for part in ["one, ", "two"] {
            pusher.write_all(part.as_bytes()).unwrap();
            pusher.try_finish().unwrap();
            pusher.reset(sink.clone());
        }
        assert_eq!(sink.state().shutdowns, 0);
        assert_eq!(decompress(&sink.contents()).unwrap(), b"one, two");
    }
}

#[test]
fn shutting_down_a_decoder_reports_a_cut() {
    let wire = compress(b"content", Method::default());
    for adapter in asynchronous(Adapter::PUSHERS) {
        let mut session = decoder(adapter, &Schedule::trickle());
        session.feed(&wire[..wire.len() - 1]).unwrap();
        assert_eq!(session.close().unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
}

#[test]
fn an_idle_source_flushes_only_when_asked_to() {
    let messages = [text(100, 1), text(50, 2)];
    for (method, adapter) in matrix(&asynchronous(Adapter::PULLERS)) {
        let (wire, ends) = flushed_frame(method, &messages);
        for asked in [false, true] {
            let machine = Box::new(frame::Encoder::new(method));
            let schedule = Schedule { lengths: vec![7, 9], ..Schedule::smooth() };
            let mut session =
                Session::with(&schedule, |pipe| adapter.open_with(pipe.clone(), machine, asked));
            session.reset();
            for (message, &end) in messages.iter().zip(&ends) {
                // The first read that finds the source idle is the one that flushes.
                for input in [&message[..], b"", b""] {
                    session.feed(input).unwrap();
                }
                assert_eq!(session.output(), wire[..if asked { end } else { 0 }]);
            }
            assert_eq!(decompress(&session.run(b"").unwrap()).unwrap(), messages.concat());
        }
    }
}

/// The I/O here is always ready, so only the adapter can end a poll.
#[test]
fn a_poll_codes_a_bounded_amount() {
    const BOUND: u64 = 1_200_000;
    let zeros = vec![0; 4 << 20];
    let bomb = compress(&zeros, Method::default());
    let empty_frames = compress(b"", Method::default()).repeat(100_000);
    for adapter in asynchronous(&Adapter::all()) {
        let encoder = || Box::new(frame::Encoder::default()) as adapters::AnyMachine;
        let decoder = || Box::new(frame::Decoder::new()) as adapters::AnyMachine;
        for (machine, input) in
            [(encoder(), &zeros), (decoder(), &bomb), (decoder(), &empty_frames)]
        {
            let mut open = adapter.open(&Pipe::smooth().holding(input), machine);
            let result = match &mut open {
                Open::Pull(puller) => puller.read(&mut vec![0; 4 << 20]),
                Open::Push(pusher) => pusher.write(input),
            };
            assert!(result.err().is_none_or(|error| error.kind() == ErrorKind::WouldBlock));
            let (consumed, produced) = open.common().totals();
            assert!(
                (1..BOUND).contains(&(consumed + produced)),
                "{adapter:?}: {consumed}, {produced}"
            );
        }
    }
}

#[cfg(feature = "tokio")]
#[test]
fn a_large_read_buf_is_not_cleared() {
    use tokio::io::{AsyncRead, ReadBuf};
    let wire = compress(b"short", Method::default());
    let source = Pipe::new(&[Event::Stall, Event::Move(999)]).holding(&wire);
    let mut decoder = std::pin::pin!(surprisal::tokio::bufread::Decoder::new(source));
    let mut storage: Vec<u8> = Vec::with_capacity(1 << 20);
    for expected in [&b""[..], b"short"] {
        let mut buf = ReadBuf::uninit(storage.spare_capacity_mut());
        let _ = adapters::polled::once(|cx| decoder.as_mut().poll_read(cx, &mut buf));
        assert_eq!(buf.initialized(), expected);
    }
}

/// I/O that is `Send` but not `Unpin`.
#[pin_project::pin_project(!Unpin)]
struct Immovable<T>(#[pin] T);

macro_rules! runtime_tests {
    ($runtime:ident, $poll_close:ident, $close:ident) => {
        use super::*;
        use futures::executor::block_on;
        use std::io;
        use std::pin::{Pin, pin};
        use std::task::{Context, Poll};
        use surprisal::$runtime::{bufread, write};
        use $runtime::io::{AsyncBufReadExt, AsyncReadExt, AsyncWrite, AsyncWriteExt};

        impl AsyncWrite for Immovable<Vec<u8>> {
            fn poll_write(
                self: Pin<&mut Self>,
                cx: &mut Context<'_>,
                buf: &[u8],
            ) -> Poll<io::Result<usize>> {
                AsyncWrite::poll_write(self.project().0, cx, buf)
            }

            fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
                Poll::Ready(Ok(()))
            }

            fn $poll_close(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
                Poll::Ready(Ok(()))
            }
        }

        #[test]
        fn adapters_are_send_and_take_immovable_io() {
            fn sendable<T: Send>(value: T) -> T {
                value
            }
            block_on(sendable(async {
                let mut encoder =
                    pin!(write::Encoder::new(Immovable(Vec::new()), Method::default()));
                encoder.write_all(b"content").await.unwrap();
                encoder.$close().await.unwrap();

                let wire = encoder.get_pin_mut().project().0.clone();
                let mut decoder = pin!(bufread::Decoder::new(Immovable(&wire[..])));
                let mut content = String::new();
                decoder.read_to_string(&mut content).await.unwrap();
                assert_eq!(content, "content");
            }));
        }

        impl $runtime::io::AsyncBufRead for Immovable<&[u8]> {
            fn poll_fill_buf(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
                Poll::Ready(Ok(*self.project().0))
            }

            fn consume(self: Pin<&mut Self>, len: usize) {
                io::BufRead::consume(self.project().0.get_mut(), len);
            }
        }

        /// The mock reads what was written to it, so each direction passes the other's adapter.
        #[test]
        fn adapters_stack_on_a_duplex_stream_in_either_order() {
            block_on(async {
                let (method, mut line) = (Method::default(), String::new());
                let mut stack = write::Encoder::new(bufread::Decoder::new(Pipe::smooth()), method);
                stack.write_all(b"one\ntwo").await.unwrap();
                stack.$close().await.unwrap();
                stack.read_line(&mut line).await.unwrap();
                stack.read_to_string(&mut line).await.unwrap();

                let mut stack = bufread::Decoder::new(write::Encoder::new(Pipe::smooth(), method));
                stack.write_all(b"\nthree").await.unwrap();
                stack.$close().await.unwrap();
                stack.read_to_string(&mut line).await.unwrap();
                assert_eq!(line, "one\ntwo\nthree");
                let pipe = stack.finish().await.unwrap().finish().await.unwrap();
                assert_eq!(pipe.state().shutdowns, 1);
            });
        }
    };
}

#[cfg(feature = "tokio")]
mod with_tokio {
    runtime_tests!(tokio, poll_shutdown, shutdown);

    impl tokio::io::AsyncRead for Immovable<&[u8]> {
        fn poll_read(
            self: Pin<&mut Self>,
            cx: &mut Context<'_>,
            buf: &mut tokio::io::ReadBuf<'_>,
        ) -> Poll<io::Result<()>> {
            self.project().0.poll_read(cx, buf)
        }
    }
}

#[cfg(feature = "futures-io")]
mod with_futures {
    runtime_tests!(futures, poll_close, close);

    impl futures::io::AsyncRead for Immovable<&[u8]> {
        fn poll_read(
            self: Pin<&mut Self>,
            cx: &mut Context<'_>,
            buf: &mut [u8],
        ) -> Poll<io::Result<usize>> {
            self.project().0.poll_read(cx, buf)
        }
    }
}
