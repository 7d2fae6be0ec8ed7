//! Lengths at which coders change their ways, and content that does not shrink.

use crate::support::*;
use crate::test_data::{random, samples};
use surprisal::{Machine, Op, Options, Status, compress, compress_bound, frame};

/// One pair of machines serves every length, as making them anew would take most of the time.
fn check_lengths(options: &Options, lengths: impl IntoIterator<Item = usize>, every_kind: bool) {
    let (mut encoder, mut decoder) = (frame::Encoder::new(options), frame::Decoder::new());
    let run = |machine: &mut dyn Machine, input: &[u8], room: usize| {
        machine.reset();
        let (mut output, mut consumed, mut produced) = (vec![0x55; room + 1], 0, 0);
        loop {
            let step =
                machine.step(&input[consumed..], &mut output[produced..], Op::Finish).unwrap();
            (consumed, produced) = (consumed + step.consumed, produced + step.produced);
            assert!(produced <= room, "{produced} bytes are too many");
            if step.status == Status::Done {
                output.truncate(produced);
                return output;
            }
        }
    };
    for len in lengths {
        for (kind, (name, content)) in samples(len).iter().enumerate() {
            if every_kind || kind == len % 5 {
                let wire = run(&mut encoder, content, compress_bound(len) + len / 50);
                assert!(run(&mut decoder, &wire, len) == *content, "{len} bytes, {name}");
            }
        }
    }
}

#[test]
fn every_short_length_round_trips() {
    for method in methods() {
        check_lengths(&method.into(), 0..=1100, affordable(method));
    }
}

#[test]
fn lengths_around_powers_of_two_round_trip() {
    for method in methods() {
        let top = match (thorough(), affordable(method)) {
            (true, _) => 20,
            (false, true) => 18,
            (false, false) => 14,
        };
        let lengths = (11..=top).flat_map(|log| (1 << log) - 1..=(1 << log) + 1);
        check_lengths(&method.into(), lengths, affordable(method));
    }
}

#[test]
fn every_option_copes_with_short_and_odd_lengths() {
    for options in methods().flat_map(variants) {
        check_lengths(&options, (0..20).chain([255, 256, 257, 999, 1000, 1001, 4097]), thorough());
    }
}

#[test]
fn nothing_grows_by_more_than_32_bytes_and_a_2000th() {
    for method in methods() {
        let longest = if affordable(method) { 3 << 20 } else { 20_000 };
        for len in [0, 1, 100, 4096, longest] {
            let bound = compress_bound(len);
            assert!(compress(&random(len, 1), method).len() <= bound);
            assert!(bound <= len + 32 + len / 2000, "the bound for {len} bytes is {bound}");
        }
    }
}

#[test]
fn the_bound_holds_with_the_longest_header_and_a_transform_that_fails() {
    for codebook in crate::codebooks::codebooks() {
        for (transform, len) in TRANSFORMS.iter().flat_map(|name| [(name, 600), (name, 1999)]) {
            let options = Options::from(&codebook).transform(transform.parse().unwrap());
            let content = random(len, 1);
            let wire = compress(&content, options.content_size(len as u64));
            assert!(wire.len() <= compress_bound(len), "{transform}: {len} to {}", wire.len());
            assert_same(&surprisal::decompress_with(&wire, &codebook).unwrap(), &content);
        }
    }
}
