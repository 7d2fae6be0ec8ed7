//! A flush makes everything so far decodable, and a decoder does not sit on it.

use crate::support::*;
use crate::test_data::text;
use surprisal::{Method, Options};

/// Lengths on both sides of the blocks of `small_blocks`, and right on them.
fn messages() -> Vec<Vec<u8>> {
    [1, 40, 959, 1000, 7, 1500].iter().map(|&len| text(len, len as u64)).collect()
}

#[test]
fn a_flush_reaches_the_sink_and_a_second_adds_nothing() {
    let messages = messages();
    for (method, adapter) in matrix(Adapter::PUSHERS) {
        let (wire, ends) = flushed_frame(small_blocks(method), &messages);
        let mut session = encoder(adapter, small_blocks(method), &Schedule::ragged());
        session.flush().unwrap();
        assert_eq!(session.output(), b"");
        for (message, &end) in messages.iter().zip(&ends) {
            session.feed(message).unwrap();
            for _ in 0..2 {
                session.flush().unwrap();
                assert_same(&session.output(), &wire[..end]);
                assert_eq!(session.pipe.state().flushed, end);
            }
        }
    }
}

fn check_prompt(adapter: Adapter, options: Options) {
    let messages = messages();
    let (wire, ends) = flushed_frame(options, &messages);
    let mut session = decoder(adapter, &Schedule { lengths: vec![100, 33], ..Schedule::smooth() });
    let mut start = 0;
    for (count, &end) in ends.iter().enumerate() {
        session.feed(&wire[start..end]).unwrap();
        assert_same(&session.output(), &messages[..=count].concat());
        start = end;
    }
    session.run(&wire[start..]).unwrap();
}

#[test]
fn a_decoder_hands_out_a_flushed_message_without_more_input() {
    for (method, adapter) in matrix(&Adapter::all()) {
        check_prompt(adapter, method.into());
    }
    for options in methods().flat_map(variants) {
        check_prompt(Adapter::Read, options);
    }
}

#[test]
fn a_flush_that_stalls_and_is_given_up_still_ends_its_message() {
    let messages = [text(300_000, 1), text(50, 2)];
    let (wire, _) = flushed_frame(Method::default(), &messages);
    for &adapter in Adapter::PUSHERS {
        let mut session = encoder(adapter, Method::default(), &Schedule::smooth());
        for message in &messages {
            session.feed(message).unwrap();
            let events =
                std::mem::replace(&mut session.pipe.state().events, vec![pipe::Event::Stall]);
            let adapters::Open::Push(pusher) = &mut session.adapter else { unreachable!() };
            assert_eq!(pusher.flush().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
            session.pipe.state().events = events;
        }
        assert_same(&session.run(b"").unwrap(), &wire);
    }
}
