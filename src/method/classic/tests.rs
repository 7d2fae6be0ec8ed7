use super::*;
use crate::cpu::Cpu;
use crate::method::{Block, Outcome, PAYLOAD_SLACK, Setup, Start};
use crate::test_data::{self, Rng};
use alloc::{vec, vec::Vec};

const ADAPTIVE: [&Spec; 3] = [&ARITHMETIC, &VITTER, &FGK];
const STATIC: [&Spec; 7] =
    [&SHANNON_FANO, &SHANNON_FANO_ELIAS, &SLMN, &JAKE, &ELIAS_GAMMA, &ELIAS_DELTA, &FIBONACCI];

fn setup() -> Setup {
    Setup::new(Cpu::best(), 0, None)
}

/// Sends blocks from a new encoder to a new decoder. Returns each one's outcome and payload.
fn round_trip(spec: &Spec, blocks: &[Block<'_>]) -> Vec<(Outcome, Vec<u8>)> {
    let (mut encoder, mut decoder) = ((spec.encoder)(&setup()), (spec.decoder)(&setup()));
    let send = |&block: &Block<'_>| {
        let mut payload = vec![0xa5; block.bytes.len() + PAYLOAD_SLACK];
        let outcome = encoder.encode(block, &mut payload);
        match outcome {
            Outcome::Coded { start, len } => {
                assert!(len < block.bytes.len());
                payload.truncate(len);
                let mut decoded = vec![0xa5; block.bytes.len()];
                decoder.decode(&payload, start, &mut decoded).unwrap();
                assert!(decoded == block.bytes, "{}", spec.name);
            }
            Outcome::Learned { start } => decoder.learn(block.bytes, start).unwrap(),
            Outcome::Declined => {}
        }
        (outcome, payload)
    };
    blocks.iter().map(send).collect()
}

fn start_of((outcome, _): &(Outcome, Vec<u8>)) -> Option<Start> {
    match *outcome {
        Outcome::Coded { start, .. } | Outcome::Learned { start } => Some(start),
        Outcome::Declined => None,
    }
}

#[test]
fn a_table_is_reused_while_it_is_the_cheaper_and_has_every_byte() {
    let (text, noise) = (test_data::text(9_000, 1), test_data::random(9_000, 1));
    let other = test_data::two_symbols(9_000, 1);
    let blocks = [&text, &text[..200], &noise, &text, &other, &text].map(Block::new);
    for spec in STATIC {
        let starts: Vec<_> = round_trip(spec, &blocks).iter().map(start_of).collect();
        let (fresh, carried) = (Some(Start::Fresh), Some(Start::Carried));
        assert_eq!(starts, [fresh, carried, None, carried, fresh, fresh], "{}", spec.name);
    }
}

#[test]
fn a_model_learns_from_stored_blocks_and_starts_over_after_a_cut() {
    let (text, noise) = (test_data::text(900, 1), test_data::random(300, 1));
    let mut blocks = [&text, &text, &noise, &text, &text].map(|bytes| Block::new(bytes));
    blocks[4].after_cut = true;
    for spec in ADAPTIVE {
        let sent = round_trip(spec, &blocks);
        assert!(sent[1].1.len() < sent[0].1.len());
        assert_eq!(sent[2].0, Outcome::Learned { start: Start::Carried });
        assert_eq!((start_of(&sent[4]), &sent[4].1), (Some(Start::Fresh), &sent[0].1));
    }
}

#[test]
fn the_longest_codewords_and_every_base_round_trip() {
    let (mut steep, mut counts) = (Vec::new(), (1, 1));
    for byte in 0..25 {
        steep.resize(steep.len() + counts.0, byte);
        counts = (counts.1, counts.0 + counts.1);
    }
    steep.extend(0..=255);
    for spec in STATIC {
        assert_eq!(start_of(&round_trip(spec, &[Block::new(&steep)])[0]), Some(Start::Fresh));
    }
    for base in 2..=16u8 {
        let even: Vec<u8> = (0..base).cycle().take(20_000).collect();
        let ideal = 20_000.0 * f64::from(base).log2() / 8.0;
        let len = round_trip(&JAKE, &[Block::new(&even)])[0].1.len();
        assert!((len as f64) < ideal * 1.001 + 45.0, "base {base}: {len} bytes");
    }
}

/// The examples in the pages under `docs/format`.
#[test]
fn the_documented_payloads() {
    let (ternary, twice) = (b"abc".repeat(5), b"abracadabra".repeat(2));
    for (spec, content, expected) in [
        (&ARITHMETIC, &b"aaaaaaab"[..], "61 61 61 60 ff 23 88"),
        (&FGK, b"abracadabra", "61 31 0e 48 c6 c6 46 c0"),
        (&VITTER, b"abracadabra", "61 31 4e 5e 63 e3 23 5c"),
        (&SHANNON_FANO, b"abracadabra", "03 13 69 e3 91 67 3d 60"),
        (&SHANNON_FANO_ELIAS, &twice, "03 11 15 94 a0 e6 18 e3 53 83 1c 4c 71 a9 c1 8e 20"),
        (&SLMN, b"abracadabra", "03 13 69 e3 91 2b 3a 50"),
        (&JAKE, &ternary, "03 13 6d b4 8a 05 43 5d a0"),
        (&ELIAS_GAMMA, &twice, "04 61 62 72 63 64 a7 24 b4 f4 e4 96 9c"),
        (&ELIAS_DELTA, &twice, "04 61 62 72 63 64 a2 d9 6d 17 45 b2 da 2c"),
        (&FIBONACCI, &twice, "04 61 62 72 63 64 d9 f7 8f 67 ec fb c7 b3 c0"),
    ] {
        let (_, payload) = &round_trip(spec, &[Block::new(content)])[0];
        let hex: Vec<_> = payload.iter().map(|byte| alloc::format!("{byte:02x}")).collect();
        assert_eq!(hex.join(" "), expected, "{}", spec.name);
    }
}

fn decode(spec: &Spec, payload: &[u8], start: Start, len: usize) -> Result<(), Damage> {
    (spec.decoder)(&setup()).decode(payload, start, &mut vec![0; len])
}

#[test]
fn tables_that_break_a_rule_are_named() {
    let counts = |numbers: &[u64]| {
        let mut out = BitWriter::new();
        let codes = [Universal::EliasGamma, Universal::EliasDelta].into_iter().cycle();
        codes.zip(numbers).for_each(|(code, &number)| code.encode(number, &mut out));
        [out.finish(), vec![0]].concat()
    };
    for (spec, payload, cause) in [
        (&SLMN, counts(&[256, 1, 1, 99]), "a table has a byte over 255"),
        (&SLMN, counts(&[1, 1, 0, 99]), "a table has a byte over 255"),
        (&SLMN, counts(&[1, 50, 1, 51]), "a table's counts add up to more than its block"),
        (&SLMN, counts(&[1, 0]), "a table's counts add up to more than its block"),
        (&JAKE, counts(&[1, 100]), "a table describes no code"),
        (&FIBONACCI, vec![1, 7, 7], "a table has a byte twice"),
    ] {
        assert_eq!(decode(spec, &payload, Start::Fresh, 100), Err(Damage(cause)));
    }
    let none = Damage("a block reuses a table, and there is none");
    assert_eq!(decode(&SLMN, &[0], Start::Carried, 8), Err(none));
}

#[test]
fn cut_or_longer_payloads_fail_and_damaged_ones_never_panic() {
    let mut rng = Rng(3);
    let ternary: Vec<u8> = (0..300).map(|_| rng.below(3) as u8).collect();
    for content in [test_data::text(700, 2), ternary] {
        for spec in ADAPTIVE.into_iter().chain(STATIC) {
            let (_, payload) = &round_trip(spec, &[Block::new(&content)])[0];
            let decode = |payload: &[u8]| decode(spec, payload, Start::Fresh, content.len());
            for cut in (0..payload.len()).rev().step_by(7) {
                assert!(decode(&payload[..cut]).is_err(), "{} cut at {cut}", spec.name);
            }
            let longer = [payload, &[0][..]].concat();
            assert_eq!(decode(&longer), Err(Damage("a block has bytes left over")));
            for _ in 0..150 {
                let mut damaged = payload.clone();
                damaged[rng.below(payload.len()) >> rng.below(3)] ^= 1 << rng.below(8);
                let _ = decode(&damaged);
            }
        }
    }
}

#[test]
fn blocks_around_the_length_that_is_decoded_by_runs() {
    let (long, mut rng) = (3 << 12, Rng(5));
    let mut content = test_data::text(long + 20, 1);
    // Bytes that occur once get codewords that are too long for a run.
    (128..=255).for_each(|byte| content[rng.below(long)] = byte);
    for spec in STATIC {
        for len in long - 1..=content.len() {
            let (_, payload) = &mut round_trip(spec, &[Block::new(&content[..len])])[0];
            assert!(decode(spec, &payload[..payload.len() * 2 / 3], Start::Fresh, len).is_err());
            payload[1_000..].fill(0xff);
            assert!(decode(spec, payload, Start::Fresh, len).is_err());
        }
    }
}
