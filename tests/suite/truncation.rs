//! A stream that is cut short never passes for a whole one, and empty buffers are no end.

use crate::support::adapters::Open;
use crate::support::*;
use crate::test_data::text;
use std::io::{ErrorKind, Read, Write};
use surprisal::{Error, Method, Options, compress};

#[test]
fn every_proper_prefix_is_an_unexpected_end() {
    let messages = [text(70, 1), vec![0; 9], text(20, 2)];
    for ((method, adapter), checksum) in matrix(&Adapter::all()).zip(CHECKSUMS.iter().cycle()) {
        let (wire, ends) = flushed_frame(Options::new(method).checksum(*checksum), &messages);
        for cut in 0..wire.len() {
            let (content, error) = salvage(adapter, &wire[..cut]);
            assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
            let offset = cut as u64;
            let expected = if cut == 0 { Error::EmptyInput } else { Error::truncated(offset) };
            assert_eq!(cause(&error), &expected);
            assert_eq!(content, messages[..ends.partition_point(|&end| end <= cut)].concat());
        }
    }
}

#[test]
fn an_empty_buffer_changes_nothing() {
    let content = text(1500, 1);
    for (method, adapter) in matrix(&Adapter::all()) {
        let wire = compress(&content, small_blocks(method));
        let schedule = Schedule::smooth();
        for (mut session, input, expected) in [
            (encoder(adapter, small_blocks(method), &schedule), &content, &wire),
            (decoder(adapter, &schedule), &wire, &content),
        ] {
            for piece in input.chunks(400) {
                let calls = session.pipe.state().calls;
                let moved = match &mut session.adapter {
                    Open::Pull(puller) => puller.read(&mut []),
                    Open::Push(pusher) => pusher.write(&[]),
                };
                assert_eq!((moved.unwrap(), session.pipe.state().calls), (0, calls));
                session.feed(piece).unwrap();
            }
            assert_same(&session.run(b"").unwrap(), expected);
        }
    }
}

#[test]
#[ignore = "takes 4 GiB of memory"]
#[cfg(target_pointer_width = "64")]
fn slices_over_4_gib_work() {
    let mut content = vec![0; (4 << 30) + 1000];
    let tail = text(200_000, 1);
    let tail_start = content.len() - tail.len();
    content[tail_start..].copy_from_slice(&tail);
    let mut encoder = surprisal::write::Encoder::new(Vec::new(), Method::default());
    assert_eq!(encoder.write(&content).unwrap(), content.len());
    let wire = encoder.finish().unwrap();

    let mut pulled = Vec::new();
    surprisal::bufread::Encoder::new(&content[..], Method::default())
        .read_to_end(&mut pulled)
        .unwrap();
    assert_same(&pulled, &wire);

    content.fill(1);
    let mut decoder = surprisal::bufread::Decoder::new(&wire[..]);
    decoder.read_exact(&mut content).unwrap();
    decoder.finish().unwrap();
    assert!(content[..tail_start].iter().all(|&byte| byte == 0));
    assert_same(&content[tail_start..], &tail);
}
