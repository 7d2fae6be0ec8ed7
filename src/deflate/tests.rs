//! flate2 is the judge of the bits. The adapters are tried in the integration tests.

use alloc::{vec, vec::Vec};
use core::ops::RangeInclusive;
use std::io::Read;

use super::alphabet::{Counts, MAX_DISTANCE, MAX_MATCH, MIN_MATCH};
use super::block::Body;
use super::cut::STEP;
use super::output::BlockWriter;
use super::token::{self, Token};
use super::*;
use crate::bits::lsb::BitReader;
use crate::cpu::Cpu;
use crate::test_data::{Rng, log_lines, random, runs, samples, skewed, text};

const LEVELS: RangeInclusive<u32> = 0..=9;
const MATCHING_LEVELS: RangeInclusive<u32> = 1..=9;

/// The first three bits of a stream that is one block.
const ONE_STORED: u8 = 0b001;
const ONE_FIXED: u8 = 0b011;
const ONE_DYNAMIC: u8 = 0b101;

fn at_level(cpu: Cpu, level: u32) -> Deflater {
    let mut deflater = Deflater::on(cpu);
    deflater.start(Level::new(level));
    deflater
}

fn write_all(deflater: &mut Deflater, mut content: &[u8], coded: &mut Vec<u8>) {
    while !content.is_empty() {
        content = &content[deflater.write(content, &mut Output::Bytes(coded))..];
    }
}

fn run(deflater: &mut Deflater, content: &[u8]) -> Vec<u8> {
    let mut coded = Vec::new();
    write_all(deflater, content, &mut coded);
    deflater.finish(&mut Output::Bytes(&mut coded));
    coded
}

fn deflate(level: u32, content: &[u8]) -> Vec<u8> {
    run(&mut at_level(Cpu::best(), level), content)
}

/// The content of `coded`, if that is one whole stream.
fn inflate(coded: &[u8]) -> Option<Vec<u8>> {
    let (mut decoder, mut decoded) = (flate2::bufread::DeflateDecoder::new(coded), Vec::new());
    decoder.read_to_end(&mut decoded).ok()?;
    decoder.into_inner().is_empty().then_some(decoded)
}

/// Checks the round trip, the bound and the measured length.
fn check(level: u32, content: &[u8], label: &str) -> Vec<u8> {
    let (coded, len) = (deflate(level, content), content.len());
    assert!(inflate(&coded).as_deref() == Some(content), "level {level}, {label}, {len}");
    assert!(coded.len() as u64 <= bound(len as u64), "level {level}, {label}, {len}");
    let measured = Deflater::default().measure(Level::new(level), content);
    assert_eq!(measured, coded.len() as u64, "level {level}, {label}, {len}");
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
            check(0, &content, label);
            check(1 + len as u32 % 9, &content, label);
        }
    }
}

#[test]
fn blocks_of_every_kind_follow_each_other() {
    let content = patchwork(200, 1);
    for level in [0, 1, 3, 6] {
        check(level, &content, "patchwork");
    }
}

#[test]
fn every_processor_writes_the_same_bytes() {
    let content = [patchwork(20, 2), text(1003, 3)].concat();
    for level in LEVELS {
        let expected = check(level, &content, "patchwork");
        for cpu in Cpu::all() {
            assert!(run(&mut at_level(cpu, level), &content) == expected, "{level}, {cpu:?}");
        }
    }
}

#[test]
fn a_used_deflater_writes_what_a_new_one_does() {
    let (mut used, content) = (Deflater::default(), text(2 * WINDOW + 99, 8));
    for level in [6, 6, 0, 6, 1, 9] {
        used.start(Level::new(level));
        write_all(&mut used, &content, &mut Vec::new());
        for len in [0, 3000] {
            used.start(Level::new(level));
            assert!(run(&mut used, &content[..len]) == deflate(level, &content[..len]), "{level}");
        }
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
    check(0, &content, "fibonacci");
}

#[test]
fn a_table_changes_with_the_content_and_only_then() {
    let halves = [text(WINDOW / 2, 5), skewed(WINDOW / 2 - 1, 6)];
    let apart = deflate(0, &halves[0]).len() + deflate(0, &halves[1]).len();
    assert!(deflate(0, &halves.concat()).len() <= apart);
    assert_eq!(deflate(0, &halves[0])[0] & 7, ONE_DYNAMIC);
    assert_eq!(deflate(0, &random(WINDOW - 1, 7)).len(), WINDOW - 1 + 5, "one stored block");

    // Whether matches pay is judged for a whole window, so here they pay in both halves.
    let halves = [text(WINDOW / 2, 5), text(WINDOW / 2 - 1, 6).iter().map(|byte| !byte).collect()];
    let apart = deflate(6, &halves[0]).len() + deflate(6, &halves[1]).len();
    assert!(deflate(6, &halves.concat()).len() <= apart + apart / 200);
}

#[test]
fn each_level_writes_each_kind_of_block() {
    for level in LEVELS {
        assert_eq!(check(level, b"", "empty"), [3, 0]);
        assert_eq!(check(level, &random(999, 1), "random")[0] & 7, ONE_STORED);
        assert_eq!(check(level, &text(5000, 1), "text")[0] & 7, ONE_DYNAMIC);
    }
    for level in MATCHING_LEVELS {
        let coded = check(level, &b"the quick brown fox jumps; ".repeat(3), "thrice");
        assert!(coded[0] & 7 == ONE_FIXED && coded.len() < 34, "{level}: {}", coded.len());
    }
}

#[test]
fn every_length_and_every_distance_is_read_back() {
    let mut content = random(MAX_DISTANCE, 9);
    let mut tokens: Vec<Token> = content.iter().copied().map(Token::literal).collect();
    for distance in 1..=MAX_DISTANCE {
        let len = if distance % 64 == 0 { MAX_MATCH - distance / 64 % 256 } else { MIN_MATCH };
        (0..len).for_each(|_| content.push(content[content.len() - distance]));
        content.push(distance as u8);
        tokens.extend([Token::matched(len, distance as u32), Token::literal(distance as u8)]);
    }
    assert!(inflate(&one_block(&tokens, &token::count(&tokens))) == Some(content));
}

fn one_block(tokens: &[Token], counts: &Counts) -> Vec<u8> {
    let (mut blocks, mut coded) = (BlockWriter::new(Cpu::best()), Vec::new());
    let mut output = Output::Bytes(&mut coded);
    blocks.write(Body::Tokens { tokens, content: None }, counts, true, &mut output);
    blocks.finish(&mut output);
    coded
}

#[test]
fn matches_reach_exactly_as_far_as_the_format_does_after_any_slide() {
    // Zeros between the copies leave the first in the smallest table.
    let piece = random(1000, 10);
    for level in MATCHING_LEVELS {
        for lead in [0, WINDOW - 500, 2 * WINDOW - 20_000, 3 * WINDOW - MAX_DISTANCE - 500] {
            let len_at = |distance: usize| {
                let zeros = |len| vec![0; len];
                let content = [zeros(lead), piece.clone(), zeros(distance - 1000), piece.clone()];
                check(level, &content.concat(), "far").len()
            };
            let (near, far) = (len_at(MAX_DISTANCE), len_at(MAX_DISTANCE + 1));
            assert!(near + 800 < far, "level {level}, after {lead}: {near} and {far}");
        }
    }
}

#[test]
fn long_matches_are_cut_into_pieces_that_the_format_allows() {
    for len in (MAX_MATCH - 2..MAX_MATCH + 8).chain(2 * MAX_MATCH - 2..2 * MAX_MATCH + 8) {
        let piece = random(len, 11);
        let content = [&piece[..], &piece, &random(30, 12)].concat();
        for level in [1, 3, 6] {
            assert!(check(level, &content, "twice").len() < len + 110, "{level}, {len}");
        }
    }
    MATCHING_LEVELS.for_each(|level| drop(check(level, &runs(3 * WINDOW, 2000), "runs")));
}

#[test]
fn a_block_outlives_the_window_when_its_table_still_fits() {
    for period in [1, 2, 3, 7] {
        let content = random(period, 13).repeat(8 * WINDOW / period);
        for level in MATCHING_LEVELS {
            let coded = check(level, &content, "periodic");
            assert!(coded[0] & 7 == ONE_DYNAMIC, "{level}, {period}");
            assert!(coded.len() < content.len() / 600, "{level}, {period}: {}", coded.len());
        }
    }
}

#[test]
fn noise_is_stored_on_either_side_of_a_slide() {
    let mut rng = Rng(14);
    for level in MATCHING_LEVELS {
        let noise = random(2 * WINDOW + rng.below(WINDOW), 15);
        let zeros = vec![0; WINDOW + rng.below(WINDOW)];
        assert!(check(level, &noise, "noise").len() <= noise.len() + 30);
        let coded = check(level, &[&noise[..], &zeros, &noise].concat(), "noise and zeros");
        assert!(coded.len() < 2 * noise.len() + 2000, "{level}");
    }
}

#[test]
fn matches_that_come_by_chance_are_left_out() {
    let letters = |count: u8| -> Vec<u8> {
        random(WINDOW + STEP, 17).into_iter().map(|byte| b'a' + byte % count).collect()
    };
    let (many, two) = (letters(15), letters(2));
    for level in MATCHING_LEVELS {
        assert!(check(level, &many, "15 letters") == deflate(0, &many), "{level}");
    }
    // The end of a block takes a codeword too, so two letters cost a bit and a half each.
    assert!(check(9, &two, "2 letters").len() < deflate(0, &two).len() * 9 / 10);
}

#[test]
fn a_flush_keeps_the_history() {
    let lines = log_lines(2500, 16);
    assert!(lines.concat().len() > 2 * WINDOW);
    for level in [1, 3, 6, 9] {
        let (mut deflater, mut coded) = (at_level(Cpu::best(), level), Vec::new());
        for line in &lines {
            write_all(&mut deflater, line, &mut coded);
            deflater.flush(&mut Output::Bytes(&mut coded));
            assert!(coded.ends_with(&[0, 0, 0xff, 0xff]));
        }
        deflater.finish(&mut Output::Bytes(&mut coded));
        assert!(inflate(&coded) == Some(lines.concat()), "{level}");
        assert!(coded.len() < lines.concat().len() / 2, "{level}: {}", coded.len());
    }
}

#[test]
fn levels_over_nine_count_as_nine() {
    assert!([10, 256, u32::MAX].map(Level::new) == [Level::new(9); 3]);
}

/// Reads the distance code's lengths in a stream's first block, if that is dynamic.
fn distance_lengths(coded: &[u8]) -> Option<Vec<u8>> {
    let mut reader = BitReader::new(coded);
    (reader.take(3) >> 1 == 2).then_some(())?;
    let literals_and_lengths = reader.take(5) as usize + 257;
    let declared = literals_and_lengths + reader.take(5) as usize + 1;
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
    Some(lengths.split_off(literals_and_lengths))
}

#[test]
fn blocks_without_matches_declare_two_distance_codes_of_one_bit() {
    for (label, content) in samples(3000) {
        match distance_lengths(&deflate(0, &content)) {
            Some(lengths) => assert_eq!(lengths, [1, 1], "{label}"),
            None => assert_eq!(label, "random"),
        }
    }
}

#[test]
fn a_lone_distance_code_gets_a_partner() {
    for (period, expected) in [(1, &[1, 1][..]), (2, &[1, 1]), (5, &[1, 0, 0, 0, 1])] {
        let coded = check(6, &b"abcde"[..period].repeat(40_000 / period), "one distance");
        assert_eq!(distance_lengths(&coded).unwrap(), expected);
    }
}
