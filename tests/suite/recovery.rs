//! Recovery saves every intact unit, says what is lost, and invents nothing.

use crate::support::forge::{self, Header, Tally};
use crate::support::units::{MIB, Metered, content, units};
use crate::support::{CHECKSUMS, assert_is, assert_same, cause};
use crate::test_data::{Rng, random, text};
use std::io::Cursor;
use std::ops::Range;
use surprisal::seek::{Loss, Piece, Recovery};
use surprisal::{Checksum, Error, Limits, Method, Options, compress, frame};

/// The ranges saved, each checked against `content`, and the losses.
fn recover(wire: &[u8], content: &[u8]) -> (Vec<Range<usize>>, Vec<Loss>) {
    let mut recovery = Recovery::new(Cursor::new(wire)).unwrap();
    let (mut saved, mut losses, mut reached) = (Vec::new(), Vec::new(), 0);
    while let Some(piece) = recovery.next_piece().unwrap() {
        match piece {
            Piece::Intact { content_offset, content: bytes, .. } => {
                assert!(
                    content_offset == reached
                        || losses.iter().any(|loss: &Loss| loss.content_len.is_none())
                );
                let range = content_offset as usize..content_offset as usize + bytes.len();
                assert_same(bytes, &content[range.clone()]);
                reached = range.end as u64;
                saved.push(range);
            }
            Piece::Lost(loss) => {
                assert_eq!(loss.content_offset, reached);
                reached += loss.content_len.unwrap_or(0);
                losses.push(loss);
            }
        }
    }
    (saved, losses)
}

#[test]
fn damage_anywhere_loses_only_the_units_that_it_touches() {
    let (content, mut rng) = (content(3 * MIB + 200_000, 1), Rng(2));
    for checksum in CHECKSUMS {
        let wire = compress(&content, Options::default().checksum(checksum));
        let units = units(&wire);
        let (saved, losses) = recover(&wire, &content);
        assert!(losses.is_empty() && saved.iter().eq(units.iter().map(|unit| &unit.1)));

        for round in 0..24 {
            // Half of the rounds hit a header or a restart, or the block head after it.
            let (coded, _) = &units[round % 4];
            let at = coded.start
                + if round % 8 < 4 { rng.below(24) } else { rng.below(coded.len() - 40) };
            let mut damaged = wire.clone();
            match round / 8 {
                0 => damaged[at] ^= 1 << rng.below(8),
                1 => drop(damaged.drain(at..at + 30)),
                _ => drop(damaged.splice(at + 1..at + 1, random(500, 3))),
            }
            let (saved, losses) = recover(&damaged, &content);
            assert_eq!(losses.len(), 1, "{round}");
            assert!(!losses[0].needs_newer_release, "{round}");
            let saved_len: usize = saved.iter().map(Range::len).sum();
            assert_eq!(losses[0].content_len, Some((content.len() - saved_len) as u64), "{round}");
            // Without block checksums, a unit is verified by the restart after it.
            let margin = if checksum == Checksum::End { 28 } else { 0 };
            let spared =
                units.iter().filter(|(coded, _)| !(coded.start..coded.end + margin).contains(&at));
            spared.for_each(|(_, range)| assert!(saved.contains(range), "{round}: {range:?}"));
        }
    }
}

#[test]
fn a_file_that_lost_its_end_or_its_beginning_keeps_the_rest() {
    let content = content(2 * MIB + MIB / 2, 4);
    let wire = compress(&content, Options::default().partition(surprisal::Partition::Fixed));
    let units = units(&wire);

    let (saved, losses) = recover(&wire[..wire.len() - 100], &content);
    assert_eq!(saved.last().unwrap().end, content.len() - (128 << 10));
    assert!(matches!(losses[..], [Loss { content_len: None, cause: Error::Truncated { .. }, .. }]));

    for lost in [10, units[1].0.start] {
        let (saved, losses) = recover(&wire[lost..], &content);
        assert_eq!(saved, [MIB..2 * MIB, 2 * MIB..content.len()]);
        assert_eq!((losses.len(), losses[0].content_len), (1, Some(MIB as u64)));
    }
    assert_eq!(recover(&[], &[]).1[0].cause, Error::EmptyInput);
}

#[test]
fn a_frame_appended_to_a_cut_one_is_saved() {
    let (first, second) = (compress(&text(9000, 5), Method::Huffman), text(700, 6));
    let wire = [&first[..2000], &compress(&second, Method::Stored)].concat();
    let (saved, losses) = recover(&wire, &second);
    assert_eq!((saved.len(), saved[0].len()), (1, 700));
    assert_eq!((losses[0].coded.clone(), losses[0].content_len), (0..2000, None));
}

#[test]
fn a_frame_inside_stored_content_is_not_mistaken_for_content() {
    let archive =
        [random(300, 7), compress(b"an inner file", Method::Huffman), vec![0; 300]].concat();
    let mut wire = compress(&archive, Method::Stored);
    wire[100] ^= 1;
    assert!(recover(&wire, &archive).0.is_empty());
}

#[test]
fn decoys_that_each_run_to_the_end_are_not_each_followed() {
    let header = &compress(b"", Method::Stored)[..10];
    let endless_skippable = [0x5c, 0xff, 0xff, 0xff, 0x7f];
    let wire = [header, &endless_skippable].concat().repeat(20_000);
    let mut source = Metered(Cursor::new(&wire), 0);
    let mut recovery = Recovery::new(&mut source).unwrap();
    assert!(matches!(recovery.next_piece().unwrap(), Some(Piece::Lost(_))));
    assert!(recovery.next_piece().unwrap().is_none());
    assert!(source.1 < 12 * wire.len(), "{}", source.1);
}

#[test]
fn a_limit_is_an_error_and_not_a_loss() {
    let wire = compress(&[1; 600], Method::Stored).repeat(2);
    let machine = frame::Decoder::new().limits(Limits::new().max_output(1000));
    let mut recovery = Recovery::with_machine(Cursor::new(wire), machine).unwrap();
    assert!(matches!(recovery.next_piece().unwrap(), Some(Piece::Intact { .. })));
    assert_is!(cause(&recovery.next_piece().unwrap_err()), Error::OutputLimit { limit: 1000, .. });
}

/// A frame of two units that is sound, but has the given header bytes changed before their check.
fn frame_with(changes: &[(usize, u8)], content: &[u8]) -> Vec<u8> {
    let change = |mut header: Vec<u8>, start: usize| {
        header.truncate(header.len() - 2);
        changes.iter().for_each(|&(at, bits)| header[start + at] ^= bits);
        header.extend((crc32fast::hash(&header[start..]) as u16).to_le_bytes());
        header
    };
    let stored = |content: &[u8]| forge::block(frame::BlockKind::Stored, content.len(), content);
    let (header, (first, second)) = (Header::new(Method::Stored, 0), content.split_at(100));
    let mut wire = [change(header.bytes(), 0), stored(first)].concat();
    wire.extend(change(header.restart(wire.len(), Tally::of(first)), 1));
    [wire, stored(second), forge::end(Tally::of(content))].concat()
}

const UNKNOWN: [(&str, usize, u8); 4] = [
    ("format version", 3, 3),
    ("header flag", 4, 0x40),
    ("method", 5, 200),
    ("method parameter", 6, 9),
];

#[test]
fn a_sound_frame_of_a_newer_release_is_named_and_the_frames_around_it_are_saved() {
    let content = text(300, 8);
    let ours = frame_with(&[], &content);
    for (name, at, bits) in UNKNOWN {
        let newer = frame_with(&[(at, bits)], &content);
        let mut damaged = ours.clone();
        damaged[200] ^= 1;
        let wire = [&ours[..], &newer, &newer, &ours, &damaged, &newer].concat();
        let (saved, losses) = recover(&wire, &content.repeat(6));
        assert_eq!(saved, [0..100, 100..300, 900..1000, 1000..1200, 1200..1300], "{name}");
        let summary = losses.iter().map(|loss| (loss.needs_newer_release, loss.content_len));
        let expected = [(true, 300), (true, 300), (false, 200), (true, 300)];
        assert!(summary.eq(expected.map(|(newer, len)| (newer, Some(len)))), "{losses:?}");
        for loss in losses.iter().filter(|loss| loss.needs_newer_release) {
            assert_eq!(loss.coded.end - loss.coded.start, newer.len() as u64);
            assert_is!(&loss.cause, Error::Unsupported { what, .. } if *what == name);
        }
    }
}

#[test]
fn a_newer_frame_that_lost_its_beginning_is_known_by_its_restart() {
    let losses = recover(&frame_with(&[(5, 200)], &text(300, 8))[20..], &[]).1;
    assert!(losses.iter().map(|loss| loss.needs_newer_release).eq([false, true]), "{losses:?}");
}

#[test]
fn damage_to_a_header_is_not_blamed_on_a_newer_release() {
    let content = text(300, 9);
    let wire = compress(&content, Method::Stored);
    for (at, bits) in (0..10).flat_map(|at| (1..=255).map(move |bits| (at, bits))) {
        let mut damaged = wire.clone();
        damaged[at] ^= bits;
        let losses = recover(&damaged, &content).1;
        assert!(matches!(losses[..], [Loss { needs_newer_release: false, .. }]), "{at} {bits}");
    }
}
