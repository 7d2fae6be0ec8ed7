//! Coders fit the stacks of embedded threads and of musl.
//!
//! Frames are largest in an unoptimised build, so `.ci/small_stack.rs` runs this file against one.
//! That is why it uses nothing but the library and `test_data`.

use crate::test_data::{arrays, log_lines, random, skewed, text};
use std::io::{Cursor, Read, Write};
use surprisal::deflate::{self, GzipEncoder};
use surprisal::{Codebook, Machine, Method, Options, frame, packet, read, seek, write, zip};

/// An overflow aborts the process, with the `name` of the thread in its message.
fn on_a_small_stack(name: impl ToString, work: impl FnOnce() + Send) {
    let builder = std::thread::Builder::new().name(name.to_string()).stack_size(128 << 10);
    std::thread::scope(|scope| builder.spawn_scoped(scope, work).unwrap().join().unwrap());
}

/// One message for each layout that a coder may choose by length or by content. The last is long
/// enough for the longest layouts, also in two planes, and has long repeats.
fn messages() -> Vec<Vec<u8>> {
    let long = [text(33_000, 5).repeat(4), skewed(8000, 6)].concat();
    vec![text(40, 1), random(600, 2), text(1500, 3), skewed(5000, 4), vec![7; 300], long]
}

/// 16-bit samples that rise slowly, which `auto` transforms.
fn samples() -> Vec<u8> {
    let steps = skewed(35_000, 7).into_iter().scan(0_u16, |sample, step| {
        *sample = sample.wrapping_add(step.into());
        Some(sample.to_le_bytes())
    });
    steps.flatten().collect()
}

fn encode(machine: impl Machine, messages: &[Vec<u8>]) -> Vec<u8> {
    let mut writer = write::Writer::with_machine(Vec::new(), machine);
    for message in messages {
        writer.write_all(message).and_then(|()| writer.flush()).unwrap();
    }
    writer.finish().unwrap()
}

fn assert_round_trip(options: Options, decoder: frame::Decoder, messages: &[Vec<u8>]) {
    let (wire, mut back) = (encode(frame::Encoder::new(&options), messages), Vec::new());
    read::Reader::with_machine(&wire[..], decoder).read_to_end(&mut back).unwrap();
    assert!(back == messages.concat(), "{options:?}");
}

#[test]
fn every_method_both_ways() {
    for &method in Method::ALL {
        on_a_small_stack(method, || {
            assert_round_trip(method.into(), frame::Decoder::new(), &messages());
        });
    }
}

#[test]
fn every_level() {
    let content = [text(20_000, 12).repeat(2), samples()].concat();
    for (method, level) in
        [Method::Lz, Method::Auto].into_iter().flat_map(|m| [1, 6, 9].map(|l| (m, l)))
    {
        on_a_small_stack(format!("{method} at level {level}"), || {
            let options = Options::new(method).level(level);
            assert_round_trip(options, frame::Decoder::new(), std::slice::from_ref(&content));
        });
    }
}

#[test]
fn every_kind_of_array() {
    let arrays: Vec<_> = arrays::all(20_000, 12).into_iter().map(|array| array.bytes).collect();
    for method in [Method::Numbers, Method::Auto] {
        on_a_small_stack(format!("{method}, arrays"), || {
            let options = Options::new(method).partition("entropy".parse().unwrap());
            assert_round_trip(options, frame::Decoder::new(), &arrays);
        });
    }
}

/// A partitioner's and a transform's frames lie under the coder's.
#[test]
fn every_method_under_each_partition_and_transform() {
    for &method in Method::ALL {
        for (partition, transform, content) in [
            ("entropy", "auto", samples()),
            ("markov", "planes:2", text(3000, 8)),
            ("entropy", "delta:3", skewed(3000, 9)),
            ("fixed:1000", "rle", text(1000, 10).iter().flat_map(|&byte| [byte; 3]).collect()),
            ("fixed", "mtf", text(3000, 11)),
        ] {
            on_a_small_stack(format!("{method}, {partition}, {transform}"), || {
                let options = Options::new(method).partition(partition.parse().unwrap());
                let options = options.transform(transform.parse().unwrap());
                assert_round_trip(options, frame::Decoder::new(), &[content]);
            });
        }
    }
}

#[test]
fn every_method_with_a_codebook_in_frames_and_packets() {
    let mut trained = 0;
    for &method in Method::ALL {
        on_a_small_stack(format!("{method} with a codebook"), || {
            let Ok(codebook) = Codebook::train(method, log_lines(50, 1)) else { return };
            trained += 1;
            let messages = [log_lines(1, 2).concat(), skewed(2000, 3), log_lines(600, 4).concat()];
            let decoder = frame::Decoder::new().codebook(&codebook);
            assert_round_trip((&codebook).into(), decoder, &messages);

            let (mut datagram, mut back) = (vec![0; 1 << 16], vec![0; 1 << 16]);
            for message in &messages {
                let filled = packet::Encoder::new(&codebook).fill(message, &mut datagram).unwrap();
                let datagram = &datagram[..filled.produced];
                let len = packet::Decoder::new(&codebook).decode(datagram, &mut back).unwrap();
                assert!(back[..len] == *message);
            }
        });
    }
    assert!(trained >= 12, "only {trained} methods took a codebook");
}

#[test]
fn every_method_by_seeking_and_recovery() {
    for &method in Method::ALL {
        on_a_small_stack(format!("{method} from a file"), || {
            let (content, mut back) = (text(2000, 1), Vec::new());
            let wire = surprisal::compress(&content, Options::new(method).seekable(true));
            seek::Decoder::new(Cursor::new(&wire)).unwrap().read_to_end(&mut back).unwrap();
            assert!(back == content);

            let mut recovery = seek::Recovery::new(Cursor::new(&wire)).unwrap();
            match recovery.next_piece().unwrap() {
                Some(seek::Piece::Intact { content: found, .. }) => assert!(found == content),
                other => panic!("{other:?} is not the content"),
            }
        });
    }
}

/// Other tests inflate what these write. Here it only has to have been coded, and not stored.
#[test]
fn deflate_gzip_and_zip() {
    let messages = messages();
    let content = messages.concat();
    on_a_small_stack("deflate", || {
        assert!(encode(deflate::Encoder::new(), &messages).len() < content.len());
        for level in [0, 1, 3, 6, 9] {
            assert!(encode(GzipEncoder::with_level(level), &messages).len() < content.len());
        }
    });
    on_a_small_stack("zip", || {
        let mut archive = zip::Writer::new(Vec::new());
        archive.add(&zip::Entry::file("stored"), &content).unwrap();
        archive.add(&zip::Entry::file("slice").deflate_level(6), &content).unwrap();
        let mut entry = archive.start(&zip::Entry::file("stream").deflate()).unwrap();
        entry.write_all(&content).and_then(|()| entry.finish()).unwrap();
        assert!(archive.finish().unwrap().len() < content.len() * 5 / 2);
    });
}
