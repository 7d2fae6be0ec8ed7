//! What holds for every bridged format in every adapter. The parent module lists the formats.

use super::FORMATS;
use crate::support::*;
use crate::test_data::{random, text};
use std::io::ErrorKind;
use surprisal::Error;
use surprisal::bridge::{Decoder, Encoder};

pub struct Format {
    pub name: &'static str,
    pub encoder: fn() -> Encoder,
    pub decoder: fn() -> Decoder,
}

impl Format {
    pub fn encode(&self, content: &[u8]) -> Vec<u8> {
        Session::new(Adapter::Write, (self.encoder)(), &Schedule::smooth()).run(content).unwrap()
    }
}

/// Every format with every adapter. The pair is printed, so a failing test shows where it was.
fn formats_by(adapters: &[Adapter]) -> impl Iterator<Item = (&'static Format, Adapter)> {
    let pairs = FORMATS.iter().flat_map(|format| adapters.iter().map(move |&with| (format, with)));
    pairs.inspect(|(format, adapter)| println!("{} with {adapter:?}", format.name))
}

#[test]
fn stalls_and_short_moves_lose_and_repeat_nothing() {
    let long = [text(200_000, 1), vec![0; 600_000], random(40_000, 2)].concat();
    for (format, adapter) in formats_by(&Adapter::all()) {
        for (content, schedule) in [
            (&long[..], Schedule::ragged()),
            (&long[199_000..201_000], Schedule::trickle()),
            (&[], Schedule::trickle()),
        ] {
            let wire = Session::new(adapter, (format.encoder)(), &schedule).run(content).unwrap();
            let mut decoding = Session::new(adapter, (format.decoder)(), &schedule);
            assert_same(&decoding.run(&wire).unwrap(), content);
            assert_eq!(decoding.adapter.common().totals().0, wire.len() as u64);
        }
    }
}

#[test]
fn every_proper_prefix_is_an_unexpected_end() {
    let content = text(150, 1);
    for (format, adapter) in formats_by(&Adapter::all()) {
        let wire = format.encode(&content);
        for cut in 0..wire.len() {
            let mut session = Session::new(adapter, (format.decoder)(), &Schedule::smooth());
            let error = session.run(&wire[..cut]).unwrap_err();
            let expected = if cut == 0 { Error::EmptyInput } else { Error::truncated(cut as u64) };
            assert_eq!((error.kind(), cause(&error)), (ErrorKind::UnexpectedEof, &expected));
            assert!(content.starts_with(&session.output()));
        }
    }
}

#[test]
fn a_flushed_message_comes_out_without_more_input_and_a_second_flush_adds_nothing() {
    let messages = [text(1, 1), text(900, 2), vec![7; 100_000], random(40_000, 3), text(30, 4)];
    let mut receivers = Adapter::all().into_iter().cycle();
    for (format, adapter) in formats_by(&Adapter::PUSHERS.repeat(3)) {
        let mut sender = Session::new(adapter, (format.encoder)(), &Schedule::ragged());
        let small_reads = Schedule { lengths: vec![700, 33], ..Schedule::smooth() };
        let mut receiver =
            Session::new(receivers.next().unwrap(), (format.decoder)(), &small_reads);
        let mut sent = 0;
        sender.flush().unwrap();
        assert_eq!(sender.output(), b"");
        for (count, message) in messages.iter().enumerate() {
            sender.feed(message).and_then(|()| sender.flush()).unwrap();
            let wire = sender.output();
            sender.flush().unwrap();
            assert_eq!(sender.pipe.state().flushed, wire.len());
            receiver.feed(&wire[sent..]).unwrap();
            assert_same(&receiver.output(), &messages[..=count].concat());
            sent = wire.len();
        }
        sender.close().unwrap();
        assert_eq!(cause(&sender.feed(b"late").unwrap_err()), &Error::Finished);
        assert_same(&receiver.run(&sender.output()[sent..]).unwrap(), &messages.concat());
    }
}

#[test]
fn joined_streams_are_one_unless_the_decoder_stops_at_the_first() {
    for (format, adapter) in formats_by(&Adapter::all()) {
        let first = format.encode(b"first, ");
        let wire = [&first[..], &format.encode(b""), &format.encode(b"second")].concat();
        for schedule in [Schedule::smooth(), Schedule::trickle()] {
            let mut session = Session::new(adapter, (format.decoder)(), &schedule);
            assert_eq!(session.run(&wire).unwrap(), b"first, second");

            let mut session = Session::new(adapter, (format.decoder)().single_frame(), &schedule);
            let refused = session.feed(&wire).is_err();
            assert_eq!(refused, Adapter::PUSHERS.contains(&adapter));
            assert_eq!(session.run(b"").unwrap(), b"first, ");
            assert_eq!(session.adapter.common().totals().0, first.len() as u64);
        }
    }
}

#[test]
fn junk_is_an_error_and_a_reset_coder_is_as_new() {
    let content = text(500, 1);
    for (format, adapter) in formats_by(&Adapter::all()) {
        let wire = format.encode(&content);
        let mut decoding = Session::new(adapter, (format.decoder)(), &Schedule::smooth());
        let error = decoding.run(&[&wire[..], &[0xff; 20]].concat()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidData, "{error}");
        assert_same(&decoding.output(), &content);
        decoding.reset();
        assert_same(&decoding.run(&wire).unwrap(), &content);

        let mut encoding = Session::new(adapter, (format.encoder)(), &Schedule::smooth());
        encoding.feed(b"abandoned").unwrap();
        encoding.reset();
        assert_same(&encoding.run(&content).unwrap(), &wire);
    }
}
