//! What coders allocate. This is a binary of its own because it replaces the allocator.
#![cfg(feature = "std")]

mod auto;
mod bombs;
mod deflate;
mod lz;
mod numbers;
mod quiet_after_bulk;
mod small_traffic;
#[path = "../suite/support/mod.rs"]
mod support;
#[path = "../../src/test_data.rs"]
mod test_data;

use allocation_counter::measure;
use std::io::{self, Read, Write};
use support::*;
use surprisal::{Error, Limits, Method, Options, bufread, compress, decompress_with, read, write};
use test_data::{skewed, text};

/// Decodes through a small buffer, which makes the decoder hold all that it can.
fn drain(mut decoder: impl Read) -> io::Result<u64> {
    io::copy(&mut decoder, &mut io::sink())
}

/// A frame whose header does not know that the content is short.
fn streamed(options: impl Into<Options>, content: &[u8]) -> Vec<u8> {
    flushed_frame(options, &[content]).0
}

fn memory_needed(wire: &[u8]) -> u64 {
    match decompress_with(wire, Limits::new().max_memory(0)) {
        Err(Error::MemoryLimit { needed, limit: 0, .. }) => needed,
        other => panic!("{other:?} under a limit of no memory"),
    }
}

#[test]
fn the_memory_limit_refuses_before_allocating_and_says_how_to_raise_it() {
    for method in methods() {
        let wire = streamed(method, &text(3000, 1));
        let limits = Limits::new().max_memory(memory_needed(&wire) - 1);
        let heap = measure(|| {
            let error = drain(bufread::Decoder::with_limits(&wire[..], limits)).unwrap_err();
            assert!(error.to_string().contains("Limits::max_memory"), "{error}");
        });
        assert!(heap.bytes_total < 2048, "{heap:?}");
    }
}

#[test]
fn a_decoder_stays_within_the_memory_that_its_header_asks_for() {
    for method in methods() {
        let len = if affordable(method) { 600_000 } else { 20_000 };
        let content = [text(len, 1), skewed(len, 2)].concat();
        for options in variants(method).chain([method.into()]) {
            let wire = compress(&content, options);
            let needed = memory_needed(&wire);
            let limits = Limits::new().max_memory(needed);
            let mut whole = bufread::Decoder::with_limits(&wire[..], limits);
            let peak = measure(|| assert_eq!(drain(&mut whole).unwrap(), len as u64 * 2)).bytes_max;
            let source = io::BufReader::with_capacity(100, &wire[..]);
            let mut pieces = bufread::Decoder::with_limits(source, limits);
            let held =
                measure(|| assert_eq!(drain(&mut pieces).unwrap(), len as u64 * 2)).bytes_max;
            assert!(peak.max(held) <= needed, "{peak} and {held} for a declared {needed}");
        }
    }
}

#[test]
fn the_output_limit_refuses_a_bomb_before_allocating() {
    let bomb = compress(&vec![0; 8 << 20], Method::default()).repeat(100);
    let heap = measure(|| {
        let error = decompress_with(&bomb, Limits::new().max_output(100_000)).unwrap_err();
        assert_is!(&error, Error::OutputLimit { limit: 100_000, .. });
        assert!(error.to_string().contains("Limits::max_output"), "{error}");
    });
    assert!(heap.bytes_max < 250_000, "{heap:?}");
}

#[test]
fn by_default_only_decompress_caps_the_output() {
    let options = Options::default().content_size((1 << 30) + 1);
    let mut encoder = write::Encoder::new(Vec::new(), options);
    encoder.write_all(b"the start").unwrap();
    let start = encoder.into_inner();
    let heap = measure(|| {
        let refusal = surprisal::decompress(&start);
        assert_is!(refusal, Err(Error::OutputLimit { limit, .. }) if limit == 1 << 30);
    });
    assert!(heap.bytes_max < 2048);
    assert_eq!(salvage(Adapter::Read, &start).0, b"the start");
    assert_eq!(Limits::new(), Limits::new().max_memory(512 << 20));
}

#[test]
fn the_longest_blocks_and_largest_models_are_within_the_default_limits() {
    for method in methods() {
        for options in variants(method) {
            let longest = options.partition("fixed:67108864".parse().unwrap());
            let wire = streamed(longest.model_memory(u64::MAX), b"abracadabra");
            let heap = measure(|| assert_eq!(drain(read::Decoder::new(&wire[..])).unwrap(), 11));
            assert!(heap.bytes_max < 1 << 20, "{heap:?} for eleven bytes");
        }
    }
    for too_long in ["fixed:67108865", "fixed:4294968296", "fixed:0"] {
        assert!(too_long.parse::<surprisal::Partition>().is_err(), "{too_long}");
    }
}

#[test]
fn memory_does_not_depend_on_the_length() {
    for method in methods() {
        // Other methods grow their tables or blocks over more content than a quick test has.
        if !affordable(method) {
            continue;
        }
        let piece = text(1 << 20, 1);
        let peak = |pieces: usize| {
            let heap = measure(|| {
                let mut chain = write::Encoder::new(write::Decoder::new(io::sink()), method);
                (0..pieces).for_each(|_| chain.write_all(&piece).unwrap());
                let decoder = chain.finish().unwrap();
                assert_eq!(decoder.total_out(), (pieces * piece.len()) as u64);
            });
            heap.bytes_max
        };
        let pieces = if thorough() { 33 } else { 3 };
        let (short, long) = (peak(pieces), peak(2 * pieces));
        assert!(long <= short + short / 50, "{short} bytes, and then {long}");
    }
}

#[test]
fn a_quiet_connection_takes_under_16_kib_a_direction() {
    let message = text(200, 1);
    for method in [Method::default(), Method::Rans, Method::RansO1] {
        let wire = streamed(method, &message);
        let sending = measure(|| {
            let mut encoder = write::Encoder::new(io::sink(), method);
            encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap();
            drop(Box::new(encoder));
        });
        let receiving = measure(|| {
            let mut decoder = read::Decoder::new(&wire[..]);
            assert_eq!(io::BufRead::fill_buf(&mut decoder).unwrap(), message);
            drop(Box::new(decoder));
        });
        assert!(
            sending.bytes_max.max(receiving.bytes_max) < 16 << 10,
            "{sending:?}, {receiving:?}"
        );
    }
}

#[test]
fn a_reset_coder_keeps_its_buffers() {
    let content = text(400_000, 1);
    let mut encoder = write::Encoder::new(io::sink(), Method::default());
    let mut round = || {
        measure(|| {
            encoder.write_all(&content).unwrap();
            encoder.reset(io::sink()).unwrap();
        })
    };
    let (first, second) = (round(), round());
    assert!(second.bytes_max < first.bytes_max / 16, "{first:?}, and then {second:?}");
}

#[test]
fn an_archive_takes_memory_for_its_entries_and_none_for_their_sizes() {
    use surprisal::zip::{Entry, Writer};
    let content = text(1 << 20, 1).repeat(6);
    let peak = |entries: usize, len: usize| {
        let heap = measure(|| {
            let mut zip = Writer::new(io::sink());
            for index in 0..entries {
                let entry = Entry::file(format!("{index:08}"));
                let entry = if index % 2 == 0 { entry } else { entry.deflate() };
                if index % 4 < 2 {
                    zip.add(&entry, &content[..len]).unwrap();
                } else {
                    let mut writer = zip.start(&entry).unwrap();
                    writer.write_all(&content[..len]).and_then(|()| writer.finish()).unwrap();
                }
            }
            zip.finish().unwrap();
        });
        heap.bytes_max
    };
    let (long, many) = (peak(4, content.len()), peak(10_000, 1));
    assert!(long < 300_000 && many < 10_000 * 250, "{long} and {many} bytes");
}

#[test]
fn block_sorting_takes_at_most_eight_bytes_for_each_byte_of_block() {
    const BLOCK: usize = 1 << 20;
    let options = Options::new(Method::Bwt).partition(surprisal::Partition::fixed(BLOCK).unwrap());
    let twice = |shape: fn((usize, u8)) -> u8| {
        let half = test_data::random(BLOCK / 2, 1).into_iter().enumerate().map(shape);
        half.collect::<Vec<u8>>().repeat(2)
    };
    // The sorter needs most when every other suffix is tied, or when they all start alike.
    let zigzag = twice(|(at, byte)| byte >> 1 | (at as u8) << 7);
    let alike = twice(|(at, byte)| [0, 1, byte | 2][at % 3]);
    for content in [text(BLOCK, 1), zigzag, alike] {
        let mut wire = Vec::with_capacity(BLOCK);
        let encoding = measure(|| {
            let mut encoder = write::Encoder::new(&mut wire, &options);
            content.chunks(1000).for_each(|piece| encoder.write_all(piece).unwrap());
            encoder.finish().unwrap();
        });
        let decoding =
            measure(|| assert_eq!(drain(read::Decoder::new(&wire[..])).unwrap(), BLOCK as u64));
        assert!(
            encoding.bytes_max.max(decoding.bytes_max) <= 8 * BLOCK as u64,
            "{encoding:?} {decoding:?}"
        );
    }
}

#[test]
fn packets_and_frames_share_a_codebook_without_copying_its_model() {
    use surprisal::{Codebook, packet};
    let mut codebook = None;
    let model = measure(|| codebook = Codebook::train(Method::Mix, [text(60_000, 1)]).ok());
    assert!(model.bytes_current > 4 << 20, "{model:?}");
    let (codebook, message) = (codebook.unwrap(), text(100, 2));

    let (mut packet, mut back) = ([0; 100], [0; 100]);
    let heap = measure(|| {
        let (mut encoder, mut decoder) =
            (packet::Encoder::new(&codebook), packet::Decoder::new(&codebook));
        for _ in 0..100 {
            let len = encoder.encode(&message, &mut packet).unwrap();
            assert_eq!(decoder.decode(&packet[..len], &mut back), Ok(100));
        }
    });
    assert!(heap.bytes_total < 128 << 10, "{heap:?}");

    let heap = measure(|| {
        let frames = compress(&message, &codebook).repeat(100);
        decompress_with(&frames, &codebook).unwrap();
    });
    assert!(heap.bytes_total < 256 << 10, "{heap:?}");
}
