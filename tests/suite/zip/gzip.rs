//! The DEFLATE and gzip machines keep the stream contracts in every adapter. flate2 decodes.

use crate::support::adapters::Adapter;
use crate::support::session::{Schedule, Session};
use crate::test_data::{random, skewed, text};
use flate2::bufread::GzDecoder;
use std::io::{Read, Write};
use surprisal::deflate::{Encoder, GzipEncoder};
use surprisal::{Error, Machine, Op, Status, write};

fn gzip(content: &[u8]) -> Vec<u8> {
    Session::new(Adapter::Write, GzipEncoder::new(), &Schedule::smooth()).run(content).unwrap()
}

/// What can be decoded, and whether the member is whole.
fn gunzip(member: &[u8]) -> (Vec<u8>, bool) {
    let mut content = Vec::new();
    let whole = GzDecoder::new(member).read_to_end(&mut content).is_ok();
    (content, whole)
}

#[test]
fn the_bytes_depend_on_the_content_alone() {
    let long = [text(100_000, 1), random(70_000, 2), skewed(30_000, 3)].concat();
    for (content, schedule) in [
        (&long[..0], Schedule::trickle()),
        (&long[..300], Schedule::trickle()),
        (&long[..1 << 17], Schedule::ragged()),
        (&long[..], Schedule::ragged()),
    ] {
        let expected = gzip(content);
        assert!(gunzip(&expected) == (content.to_vec(), true));
        for adapter in Adapter::all() {
            let member = Session::new(adapter, GzipEncoder::new(), &schedule).run(content).unwrap();
            let raw = Session::new(adapter, Encoder::new(), &schedule).run(content).unwrap();
            assert!(member == expected && raw == member[10..member.len() - 8], "{adapter:?}");
        }
    }
}

#[test]
fn a_flush_makes_all_decodable_and_a_second_adds_nothing() {
    let content = text(200_000, 4);
    for &adapter in Adapter::PUSHERS {
        let mut session = Session::new(adapter, GzipEncoder::new(), &Schedule::ragged());
        session.flush().unwrap();
        assert_eq!(session.output(), []);
        for ends in [0, 1, 40, 40 + (1 << 16), 200_000].windows(2) {
            session.feed(&content[ends[0]..ends[1]]).and_then(|()| session.flush()).unwrap();
            let flushed = session.output();
            assert!(gunzip(&flushed) == (content[..ends[1]].to_vec(), false));
            session.flush().unwrap();
            assert!(session.output() == flushed && flushed.ends_with(&[0, 0, 0xff, 0xff]));
        }
        session.end().unwrap();
        assert!(gunzip(&session.output()) == (content.clone(), true));
    }
}

#[test]
fn a_dropped_encoder_leaves_its_content_and_no_trailer() {
    let mut member = Vec::new();
    write::Writer::with_machine(&mut member, GzipEncoder::new()).write_all(b"kept").unwrap();
    assert_eq!(gunzip(&member), (b"kept".to_vec(), false));
}

#[test]
fn nothing_is_taken_after_the_finish_until_a_reset() {
    let (mut machine, mut output, content) = (GzipEncoder::new(), [0; 99], text(70_000, 5));
    assert_eq!(machine.step(b"a", &mut output, Op::Finish).unwrap().status, Status::Done);
    assert_eq!(machine.step(b"", &mut output, Op::Finish).unwrap().produced, 0);
    assert_eq!(machine.step(b"b", &mut output, Op::Continue), Err(Error::Finished));

    for op in [Op::Continue, Op::Flush, Op::Finish] {
        for len in [0, 500, content.len()] {
            machine.reset();
            machine.step(&content[..len], &mut output, op).unwrap();
            machine.reset();
            let produced = machine.step(b"anew", &mut output, Op::Finish).unwrap().produced;
            assert_eq!(output[..produced], gzip(b"anew"));
        }
    }
}
