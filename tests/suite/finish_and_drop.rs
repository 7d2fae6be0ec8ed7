//! The ways that a stream ends: finished, reset or dropped.

use crate::support::pipe::{Event, Pipe};
use crate::support::*;
use crate::test_data::{skewed, text};
use std::io::{self, ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use surprisal::{Error, Method, Options, compress, write};

#[test]
fn finishing_flushes_and_happens_once() {
    let content = text(300, 1);
    for (method, adapter) in matrix(Adapter::PUSHERS) {
        let wire = compress(&content, method);
        let mut session = encoder(adapter, method, &Schedule::trickle());
        assert_eq!(session.run(&content).unwrap(), wire);
        assert_eq!(session.pipe.state().flushed, wire.len());

        assert_eq!(cause(&session.feed(b"late").unwrap_err()), &Error::Finished);
        session.flush().unwrap();
        session.end().unwrap();
        assert_eq!(session.output(), wire);
    }
}

#[test]
fn a_reset_coder_is_as_new_from_any_state() {
    let (old, content) = (skewed(1500, 1), text(400, 2));
    for (method, adapter) in matrix(&Adapter::all()) {
        let options = small_blocks(method);
        let (old_wire, wire) = (compress(&old, &options), compress(&content, &options));
        let damaged = [&old_wire[..old_wire.len() - 20], &[0xee; 40]].concat();
        let schedule = Schedule::ragged();
        for (mut session, old_inputs, input, expected) in [
            (encoder(adapter, &options, &schedule), vec![&old[..]], &content, &wire),
            (decoder(adapter, &schedule), vec![&old_wire[..30], &damaged], &wire, &content),
        ] {
            for old_input in old_inputs {
                let _ = session.feed(old_input);
                session.reset();
                assert_eq!(session.adapter.common().totals(), (0, 0));
                assert_same(&session.run(input).unwrap(), expected);
                session.reset();
            }
        }
    }
}

#[test]
fn a_blocking_writers_reset_finishes_the_old_stream() {
    let wire = compress(b"old", Method::default());
    let mut encoder = write::Encoder::new(Vec::new(), Method::default());
    encoder.write_all(b"old").unwrap();
    assert_eq!(encoder.reset(Vec::new()).unwrap(), wire);

    let mut decoder = write::Decoder::new(Vec::new());
    assert_eq!(decoder.reset(Vec::new()).unwrap(), b"");
    decoder.write_all(&wire[..5]).unwrap();
    assert_eq!(decoder.reset(Vec::new()).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    decoder.write_all(b"junk").and_then(|()| decoder.flush()).unwrap_err();
    assert_eq!(decoder.reset(Vec::new()).unwrap(), b"");
    decoder.write_all(&wire).unwrap();
    assert_eq!(decoder.finish().unwrap(), b"old");
}

#[test]
fn a_machine_refuses_more_input_once_told_that_none_follows() {
    use surprisal::{Machine, Op, Status, frame};
    let (mut encoder, mut wire) = (frame::Encoder::default(), [0; 100]);
    // The header that this begins has no room for long blocks.
    let first = encoder.step(b"short", &mut wire[..1], Op::Finish).unwrap();
    assert_eq!((first.consumed, first.status), (0, Status::NeedsOutput));
    assert_eq!(encoder.step(&[7; 5000], &mut wire[1..], Op::Finish), Err(Error::Finished));

    let rest = encoder.step(b"short", &mut wire[1..], Op::Finish).unwrap();
    assert_eq!(surprisal::decompress(&wire[..1 + rest.produced]).unwrap(), b"short");
}

#[test]
fn a_wrong_declared_size_never_gives_a_whole_stream() {
    for adapter in Adapter::all() {
        for declared in [99, 101] {
            let options = Options::default().content_size(declared);
            let mut session = encoder(adapter, options, &Schedule::smooth());
            let error = session.run(&[1; 100]).unwrap_err();
            assert_is!(cause(&error), &Error::SizeMismatch { declared: said, actual: 100, .. } if said == declared);
            assert!(session.end().is_err() && surprisal::decompress(&session.output()).is_err());
        }
    }
}

#[test]
fn a_dropped_encoder_leaves_its_content_but_no_end_marker() {
    let content = text(1500, 1);
    for method in methods() {
        let mut wire = Vec::new();
        write::Encoder::new(&mut wire, small_blocks(method)).write_all(&content).unwrap();
        let (recovered, error) = salvage(Adapter::Read, &wire);
        assert_eq!((recovered, error.kind()), (content.clone(), ErrorKind::UnexpectedEof));

        let mut encoder = write::Encoder::new(Vec::new(), small_blocks(method));
        encoder.write_all(&content).unwrap();
        assert_eq!(encoder.into_inner(), wire);
    }
}

#[test]
fn auto_finish_ends_the_stream_on_drop_but_not_in_a_panic() {
    let write_and = |then: fn()| {
        let mut wire = Vec::new();
        let _ = catch_unwind(AssertUnwindSafe(|| {
            let mut encoder = write::Encoder::new(&mut wire, Method::default()).auto_finish();
            encoder.write_all(b"content").unwrap();
            then();
        }));
        wire
    };
    assert_eq!(write_and(|| ()), compress(b"content", Method::default()));
    assert_eq!(salvage(Adapter::Read, &write_and(|| panic!("on purpose"))).0, b"content");
}

#[test]
fn dropping_on_a_broken_sink_tries_once() {
    for event in [Event::Fail, Event::Stall, Event::Move(0)] {
        let sink = Pipe::new(&[event]);
        write::Encoder::new(sink.clone(), Method::default()).write_all(b"content").unwrap();
        assert_eq!(sink.state().calls, 1);
    }
}

#[test]
fn a_failed_finish_is_not_completed_by_the_drop() {
    let sink = Pipe::new(&[Event::Fail, Event::Move(usize::MAX)]);
    write::Encoder::new(sink.clone(), Method::default()).finish().unwrap_err();
    assert_eq!(sink.contents(), b"");
}

/// A second panic, from the drop, would abort the process.
#[test]
fn a_sink_that_panicked_is_not_called_again() {
    struct Panicking;
    impl Write for Panicking {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            panic!("on purpose")
        }
        fn flush(&mut self) -> io::Result<()> {
            panic!("on purpose")
        }
    }
    let outcome = catch_unwind(|| {
        let mut encoder = write::Encoder::new(Panicking, Method::default());
        encoder.write_all(b"content").and_then(|()| encoder.flush())
    });
    assert!(outcome.is_err());
}
