//! flate2 is the judge of the bits. The adapters are tried in the integration tests.

use alloc::{vec, vec::Vec};
use std::io::Read;

use super::cut::STEP;
use super::*;
use crate::bits::lsb::BitReader;
use crate::cpu::Cpu;
use crate::test_data::{Rng, random, samples, skewed, text};

fn run(deflater: &mut Deflater, mut content: &[u8], mut output: Output<'_>) {
    while !content.is_empty() {
        content = &content[deflater.write(content, &mut output)..];
    }
    deflater.finish(&mut output);
}

fn deflate(content: &[u8]) -> Vec<u8> {
    let mut coded = Vec::new();
    run(&mut Deflater::default(), content, Output::Bytes(&mut coded));
    coded
}

/// Checks the round trip, the bound and the measured length.
fn check(content: &[u8], label: &str) -> Vec<u8> {
    let (coded, len) = (deflate(content), content.len());
    let (mut decoder, mut decoded) = (flate2::bufread::DeflateDecoder::new(&coded[..]), Vec::new());
    decoder.read_to_end(&mut decoded).unwrap_or_else(|error| panic!("{label}, {len}: {error}"));
    assert!(decoded == content && decoder.into_inner().is_empty(), "{label}, {len}");
    assert!(coded.len() as u64 <= bound(len as u64), "{label}, {len}");
    let mut measured = 0;
    run(&mut Deflater::default(), content, Output::Count(&mut measured));
    assert_eq!(measured, coded.len() as u64, "{label}, {len}");
    coded
}

/// Steps of unlike content, so that blocks of each kind start at each bit of a byte.
fn patchwork(steps: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    let mut patch = || {
        let len = STEP + rng.below(3);
        let mut patch = core::mem::take(&mut samples(len)[rng.below(5)].1);
        patch.truncate(STEP);
        patch
    };
    (0..steps).flat_map(|_| patch()).collect()
}

#[test]
fn every_short_length_and_each_threshold_round_trips() {
    let thresholds = [STEP, 2 * STEP, WINDOW, 2 * WINDOW].map(|at| at - 2..=at + 2);
    for len in (0..=1100).chain(thresholds.into_iter().flatten()) {
        for (label, content) in samples(len) {
            check(&content, label);
        }
    }
}

#[test]
fn blocks_of_every_kind_follow_each_other() {
    check(&patchwork(200, 1), "patchwork");
}

#[test]
fn every_processor_writes_the_same_bytes() {
    let content = [patchwork(20, 2), text(1003, 3)].concat();
    let expected = deflate(&content);
    for cpu in Cpu::all() {
        let mut coded = Vec::new();
        run(&mut Deflater::on(cpu), &content, Output::Bytes(&mut coded));
        assert!(coded == expected, "{cpu:?}");
    }
}

#[test]
fn fibonacci_counts_stay_within_the_length_limit() {
    let (mut content, mut counts) = (Vec::new(), (1, 2));
    for byte in 0..21 {
        content.extend(vec![byte; counts.0]);
        counts = (counts.1, counts.0 + counts.1);
    }
    let mut rng = Rng(4);
    (1..content.len()).for_each(|at| content.swap(at, rng.below(at + 1)));
    check(&content, "fibonacci");
}

#[test]
fn a_table_changes_with_the_content_and_only_then() {
    let halves = [text(WINDOW / 2, 5), skewed(WINDOW / 2 - 1, 6)];
    let apart = deflate(&halves[0]).len() + deflate(&halves[1]).len();
    assert!(deflate(&halves.concat()).len() <= apart);
    assert_eq!(deflate(&halves[0])[0] & 7, 0b101, "one block, dynamic and final");
    assert_eq!(deflate(&random(WINDOW - 1, 7)).len(), WINDOW - 1 + 5, "one stored block");
    assert_eq!(deflate(b""), [3, 0]);
}

/// Reads the code lengths that a stream's first block declares, if it is dynamic.
fn declared_lengths(coded: &[u8]) -> Option<Vec<u8>> {
    let mut reader = BitReader::new(coded);
    (reader.take(3) >> 1 == 2).then_some(())?;
    let declared = reader.take(5) as usize + 257 + reader.take(5) as usize + 1;
    let order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    let sent = &order[..reader.take(4) as usize + 4];
    let mut code: Vec<(u64, u8)> = sent.iter().map(|&symbol| (reader.take(3), symbol)).collect();
    code.retain(|&(length, _)| length > 0);
    code.sort_unstable();

    let mut lengths = Vec::new();
    while lengths.len() < declared {
        let (mut word, mut bits, mut canonical) = (0, 0, 0);
        let found = code.iter().find(|&&(length, _)| {
            while bits < length {
                (word, bits, canonical) = (word << 1 | reader.take(1), bits + 1, canonical << 1);
            }
            canonical += 1;
            word == canonical - 1
        });
        let (length, count) = match found.unwrap().1 {
            16 => (lengths[lengths.len() - 1], 3 + reader.take(2)),
            17 => (0, 3 + reader.take(3)),
            18 => (0, 11 + reader.take(7)),
            length => (length, 1),
        };
        lengths.extend((0..count).map(|_| length));
    }
    Some(lengths)
}

#[test]
fn dynamic_blocks_declare_two_distance_codes_of_one_bit() {
    for (label, content) in samples(3000) {
        match declared_lengths(&deflate(&content)) {
            Some(lengths) => assert_eq!(lengths[257..], [1, 1], "{label}"),
            None => assert_eq!(label, "random"),
        }
    }
}
