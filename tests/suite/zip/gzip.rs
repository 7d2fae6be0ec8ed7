//! The DEFLATE and gzip machines keep the stream contracts in every adapter. flate2 decodes.

use crate::support::adapters::Adapter;
use crate::support::session::{Schedule, Session};
use crate::test_data::{random, skewed, text};
use flate2::bufread::GzDecoder;
use std::io::{Read, Write};
use surprisal::deflate::{Encoder, GzipEncoder};
use surprisal::{Error, Machine, Op, Status, write};

fn gzip(level: u32, content: &[u8]) -> Vec<u8> {
    run(Adapter::Write, GzipEncoder::with_level(level), &Schedule::smooth(), content)
}

fn run(
    adapter: Adapter,
    machine: impl Machine + 'static,
    schedule: &Schedule,
    content: &[u8],
) -> Vec<u8> {
    Session::new(adapter, machine, schedule).run(content).unwrap()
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
        let expected: Vec<_> = (0..=9).map(|level| gzip(level, content)).collect();
        assert!(expected.iter().all(|member| gunzip(member) == (content.to_vec(), true)));
        for (adapter, matching) in Adapter::all().into_iter().zip((1..=9).cycle()) {
            for level in [0, matching] {
                let member = run(adapter, GzipEncoder::with_level(level), &schedule, content);
                let raw = run(adapter, Encoder::with_level(level), &schedule, content);
                assert!(member == expected[level as usize], "{adapter:?}, level {level}");
                assert!(raw == member[10..member.len() - 8], "{adapter:?}, level {level}");
            }
        }
    }
}

#[test]
fn the_plain_constructors_write_what_the_first_release_did() {
    let content = [text(100_000, 1), random(70_000, 2), skewed(30_000, 3)].concat();
    let member = run(Adapter::Write, GzipEncoder::new(), &Schedule::smooth(), &content);
    let raw = run(Adapter::Write, Encoder::new(), &Schedule::smooth(), &content);
    assert_eq!((member.len(), crc32fast::hash(&member)), (144_573, 2_734_690_934));
    assert!(member == gzip(0, &content) && raw == member[10..member.len() - 8]);
}

#[test]
fn the_header_marks_the_fastest_and_the_smallest_level() {
    let extra_flags = [0, 1, 2, 6, 8, 9, u32::MAX].map(|level| gzip(level, b"")[8]);
    assert_eq!(extra_flags, [0, 4, 0, 0, 0, 2, 2]);
}

#[test]
fn a_flush_makes_all_decodable_and_a_second_adds_nothing() {
    let content = text(200_000, 4);
    let adapters = Adapter::PUSHERS.iter().zip([6, 1, 3, 9].into_iter().cycle());
    for (adapter, level) in adapters.flat_map(|(&adapter, level)| [(adapter, 0), (adapter, level)])
    {
        let machine = GzipEncoder::with_level(level);
        let mut session = Session::new(adapter, machine, &Schedule::ragged());
        session.flush().unwrap();
        assert_eq!(session.output(), []);
        for ends in [0, 1, 40, 40 + (1 << 16), 1 << 17, 200_000].windows(2) {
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
    [0, 1, 9].into_iter().for_each(finish_and_reset);
}

fn finish_and_reset(level: u32) {
    let (mut machine, mut output) = (GzipEncoder::with_level(level), [0; 99]);
    let content = text(70_000, 5);
    assert_eq!(machine.step(b"a", &mut output, Op::Finish).unwrap().status, Status::Done);
    assert_eq!(machine.step(b"", &mut output, Op::Finish).unwrap().produced, 0);
    assert_eq!(machine.step(b"b", &mut output, Op::Continue), Err(Error::Finished));

    for op in [Op::Continue, Op::Flush, Op::Finish] {
        for len in [0, 500, content.len()] {
            machine.reset();
            machine.step(&content[..len], &mut output, op).unwrap();
            machine.reset();
            let produced = machine.step(b"anew", &mut output, Op::Finish).unwrap().produced;
            assert_eq!(output[..produced], gzip(level, b"anew"));
        }
    }
}
