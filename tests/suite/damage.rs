//! Damage gives an error that says what and where, after the good blocks, and for good.

use crate::support::*;
use crate::test_data::{Rng, samples, text};
use std::collections::HashSet;
use std::io::{ErrorKind, Read};
use surprisal::{Checksum, Error, Machine, Method, Op, Options, Status, compress, frame};

fn offset_of(error: &Error) -> usize {
    match *error {
        Error::Truncated { offset, .. }
        | Error::NotAFrame { offset, .. }
        | Error::Unsupported { offset, .. }
        | Error::Corrupt { offset, .. }
        | Error::ChecksumMismatch { offset, .. } => offset as usize,
        _ => panic!("{error:?} does not tell of damage"),
    }
}

#[test]
fn a_flipped_bit_never_yields_a_wrong_byte() {
    let messages = [text(300, 1), vec![0; 9], text(30, 2)];
    let content = messages.concat();
    let mut adapters = Adapter::all().into_iter().cycle();
    for method in methods() {
        let (wire, ends) = flushed_frame(method, &messages);
        for position in 0..wire.len() {
            let mut damaged = wire.clone();
            damaged[position] ^= 1 << (position % 8);
            let mut session = decoder(adapters.next().unwrap(), &Schedule::smooth());
            let result = session.run(&damaged);
            let delivered = session.output();
            assert!(content.starts_with(&delivered), "a wrong byte, after damage at {position}");
            // Padding and the mark of a message's end carry no content.
            let Err(error) = result else {
                assert_eq!(delivered, content);
                continue;
            };
            let whole = ends.partition_point(|&end| end <= position);
            assert!(delivered.len() >= messages[..whole].concat().len());
            let good_wire = ends[..whole].last().map_or(0, |&end| end);
            assert!((good_wire..=wire.len()).contains(&offset_of(cause(&error))));
            let cut_short = matches!(cause(&error), Error::Truncated { .. });
            let kind = if cut_short { ErrorKind::UnexpectedEof } else { ErrorKind::InvalidData };
            assert_eq!(error.kind(), kind);
        }
    }
}

#[test]
fn the_error_repeats_and_never_becomes_a_clean_end() {
    let messages = [text(300, 1), text(300, 2), text(300, 3)];
    for (method, adapter) in matrix(&Adapter::all()) {
        let (mut wire, ends) = flushed_frame(method, &messages);
        wire[ends[1] - 1] ^= 1;
        let mut session = decoder(adapter, &Schedule::ragged());
        let error = session.run(&wire).unwrap_err();
        assert_eq!(offset_of(cause(&error)), ends[0]);
        for _ in 0..2 {
            assert_eq!(cause(&session.feed(&wire).unwrap_err()), cause(&error));
            assert_eq!(cause(&session.end().unwrap_err()), cause(&error));
        }
        assert_eq!(session.output(), messages[0]);
    }
}

#[test]
fn swapped_dropped_and_repeated_blocks_fail() {
    let messages = [text(100, 1), text(100, 2), text(100, 3)];
    for method in methods() {
        let (wire, ends) = flushed_frame(method, &messages);
        let (start, end) = (&wire[..ends[0]], &wire[ends[2]..]);
        let (second, third) = (&wire[ends[0]..ends[1]], &wire[ends[1]..ends[2]]);
        for blocks in [&[third, second][..], &[third], &[second], &[second, second, third]] {
            let (content, error) =
                salvage(Adapter::BufRead, &[start, &blocks.concat(), end].concat());
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert!(messages.concat().starts_with(&content));
        }
    }
}

/// With no block checksums, damaged payloads reach the methods and their output gets out. It must
/// not depend on what the caller's buffer held.
#[test]
fn hostile_payloads_neither_panic_nor_reveal_old_bytes() {
    let decode_over = |wire: &[u8], old: u8| {
        let mut decoder = surprisal::bufread::Decoder::new(wire);
        let (mut buffer, mut content) = (vec![old; 1 << 14], Vec::new());
        loop {
            match decoder.read(&mut buffer) {
                Ok(len @ 1..) => content.extend_from_slice(&buffer[..len]),
                end => return (content, end.is_ok()),
            }
            buffer.fill(old);
        }
    };
    let (mut rng, mut gave_wrong_bytes) = (Rng(1), HashSet::new());
    for method in methods() {
        let (len, rounds) = if affordable(method) { (9000, 24) } else { (700, 4) };
        for options in variants(method).chain([Options::new(method)]) {
            for (_, content) in &samples(len)[1..4] {
                let wire = compress(content, options.clone().checksum(Checksum::End));
                for _ in 0..rounds {
                    let mut damaged = wire.clone();
                    for _ in 0..=rng.below(3) {
                        // Tables come first, and deserve most of the damage.
                        let reach = [40, 200, wire.len()][rng.below(3)].min(wire.len() - 10);
                        damaged[10 + rng.below(reach)] = [0, 0xff, rng.next() as u8][rng.below(3)];
                    }
                    let outcome = decode_over(&damaged, 0);
                    assert!(outcome == decode_over(&damaged, 0xa5), "old bytes show");
                    assert!(!outcome.1 || outcome.0 == *content, "damage goes unnoticed");
                    gave_wrong_bytes.extend((!content.starts_with(&outcome.0)).then_some(method));
                }
            }
        }
    }
    // A few methods refuse nearly all damage by their own rules.
    assert!(gave_wrong_bytes.len() >= 10, "only {gave_wrong_bytes:?} had any output to compare");
}

/// A check that left out the tag would also fit the block or end marker that damage makes of it.
#[test]
fn skippable_data_never_passes_for_anything_else() {
    let header = forge::Header { block_checksums: true, ..forge::Header::new(Method::Fgk, 0) };
    let header = header.bytes();
    for len in 0..=4 {
        let rest = [forge::skippable(&b"data"[..len]), forge::end(forge::Tally::default())];
        let mut wire = [header.clone(), rest.concat()].concat();
        for tag in 0..=u8::MAX {
            let is_intact = tag == rest[0][0];
            wire[header.len()] = tag;
            let (mut decoder, mut out) = (frame::Decoder::new().single_frame(), [0; 300]);
            let step = decoder.step(&wire, &mut out, Op::Finish).unwrap();
            let outcome = (step.produced, step.status == Status::Done);
            assert_eq!(outcome, (0, is_intact), "tag {tag:#x} before {len} bytes");
        }
    }
}
