//! Readers and writers that fail, stall or take nothing.

use crate::support::pipe::{Event, Injected, Pipe};
use crate::support::*;
use crate::test_data::text;
use std::io::{self, ErrorKind};
use surprisal::{Method, compress, frame};

fn is_injected(error: &io::Error) -> bool {
    error.kind() == ErrorKind::ConnectionReset
        && error.get_ref().is_some_and(|cause| cause.is::<Injected>())
}

fn encoder_machine() -> frame::Encoder {
    frame::Encoder::new(small_blocks(Method::default()))
}

#[test]
fn a_sources_error_arrives_unchanged() {
    for &adapter in Adapter::PULLERS {
        let source = Pipe::new(&[Event::Fail]);
        for mut puller in [
            adapter.puller(&source, encoder_machine()),
            adapter.puller(&source, frame::Decoder::new()),
        ] {
            assert!(is_injected(&puller.read(&mut [0; 8]).unwrap_err()));
            assert!(is_injected(&puller.fill_buf().unwrap_err()));
            assert!(is_injected(&puller.try_finish().unwrap_err()));
        }
    }
}

#[test]
fn an_error_after_input_was_taken_waits_for_the_next_call() {
    let content = text(70_000, 1);
    for &adapter in Adapter::PUSHERS {
        let sink = Pipe::new(&[Event::Fail]);
        let mut pusher = adapter.pusher(&sink, encoder_machine());
        let taken = pusher.write(&content).unwrap();
        assert!(taken > 0 && sink.state().failures == 1);

        sink.state().events = Schedule::smooth().events;
        assert!(is_injected(&pusher.write(b"not taken").unwrap_err()));
        pusher.write_all(&content[taken..]).unwrap();
        pusher.try_finish().unwrap();
        assert_same(&sink.contents(), &compress(&content, small_blocks(Method::default())));
    }
}

#[test]
fn a_stalled_sink_holds_the_writer_back() {
    let content = text(4 << 20, 1);
    for &adapter in Adapter::PUSHERS {
        let sink = Pipe::new(&[Event::Stall]);
        let mut pusher = adapter.pusher(&sink, frame::Encoder::new(Method::Stored));
        let taken = pusher.write(&content).unwrap();
        assert!(taken <= 1 << 20);
        assert_eq!(pusher.write(&content[taken..]).unwrap_err().kind(), ErrorKind::WouldBlock);
        assert_eq!(pusher.totals(), (taken as u64, 0));
    }
}

#[test]
fn a_sink_that_takes_nothing_gives_write_zero() {
    let content = text(1500, 1);
    let wire = compress(&content, Method::default());
    for &adapter in Adapter::PUSHERS {
        let sink = Pipe::new(&[Event::Move(0)]);
        for (mut pusher, input) in [
            (adapter.pusher(&sink, encoder_machine()), &content),
            (adapter.pusher(&sink, frame::Decoder::new()), &wire),
        ] {
            let error = pusher.write_all(input).and_then(|()| pusher.flush()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::WriteZero);
            assert_eq!(pusher.try_finish().unwrap_err().kind(), ErrorKind::WriteZero);
        }
    }
}

#[test]
fn good_content_is_flushed_before_a_write_decoders_error() {
    let messages = [text(100, 1), text(200, 2)];
    let (wire, ends) = flushed_frame(Method::default(), &messages);
    let mut damaged = wire.clone();
    damaged[ends[1] - 1] ^= 1;
    let junk = [&wire[..], b"junk"].concat();
    let cases = [(&wire[..ends[1] - 1], 100), (&damaged, 100), (&junk, 300)];
    for (&adapter, (input, good_len)) in
        Adapter::PUSHERS.iter().flat_map(|adapter| cases.map(|case| (adapter, case)))
    {
        for schedule in [Schedule::smooth(), Schedule::trickle()] {
            let mut session = decoder(adapter, &schedule);
            let error = session.feed(input).and_then(|()| session.close()).unwrap_err();
            assert_same(&session.output(), &messages.concat()[..good_len]);
            assert_eq!(session.pipe.state().flushed, good_len, "{adapter:?}: {error}");
            assert_eq!(cause(&session.close().unwrap_err()), cause(&error));
        }
    }
}
