//! Transforms inside frames: what they save, when they step aside, and forged payloads.

use crate::support::{PARTITIONS, TRANSFORMS, methods};
use crate::test_data::{Rng, random, text};
use surprisal::{Error, Method, Options, compress, compress_bound, decompress};

fn options(method: Method, partition: &str, transform: &str) -> Options {
    Options::new(method).partition(partition.parse().unwrap()).transform(transform.parse().unwrap())
}

/// The length of the frame, which must decode and keep within the bound.
fn packed_len(content: &[u8], options: Options) -> usize {
    let wire = compress(content, &options);
    assert!(decompress(&wire).unwrap() == content, "{options:?}");
    assert!(wire.len() <= compress_bound(content.len()), "{options:?}: {}", content.len());
    wire.len()
}

/// 16-bit samples that move by up to 15.
fn sound(len: usize) -> Vec<u8> {
    let (mut rng, mut sample) = (Rng(1), 0_u16);
    let samples = (0..).flat_map(|_| {
        sample = sample.wrapping_add(rng.below(31) as u16).wrapping_sub(15);
        sample.to_le_bytes()
    });
    samples.take(len).collect()
}

#[test]
fn samples_shrink_alike_behind_any_header_and_with_any_tail() {
    for (header, partition) in (44..48).zip(PARTITIONS) {
        let content = [text(header, 2), sound(150_000 + header / 2)].concat();
        for transform in ["delta:2", "auto"] {
            let len = packed_len(&content, options(Method::Huffman, partition, transform));
            assert!(len < content.len() * 38 / 100, "{partition} {transform}: {len}");
        }
    }
}

#[test]
fn every_method_gains_from_a_fitting_transform() {
    let content = sound(6001);
    for method in methods() {
        let [plain, with] =
            ["none", "delta:2"].map(|name| packed_len(&content, options(method, "fixed", name)));
        assert!(with < plain, "{with} against {plain}");
    }
}

#[test]
fn auto_picks_anew_for_each_block() {
    let parts = [sound(1 << 17), text(1 << 17, 3), random(1 << 17, 4)];
    let best = parts.iter().zip(["delta:2", "none", "none"]);
    let apart: usize =
        best.map(|(part, name)| packed_len(part, options(Method::Huffman, "fixed", name))).sum();
    assert!(packed_len(&parts.concat(), options(Method::Huffman, "fixed", "auto")) <= apart);
}

#[test]
fn a_transform_that_does_not_pay_leaves_both_models_in_step() {
    let content = [text(3000, 5), random(3000, 6), text(3000, 7)].concat();
    for method in [Method::Huffman, Method::Arithmetic, Method::Bwt] {
        for transform in TRANSFORMS.iter().chain(&["planes:90"]) {
            packed_len(&content, options(method, "fixed:3000", transform));
            for len in [1, 31, 32, 64, 127, 128, 16_383, 16_384, 70_000] {
                packed_len(&random(len, 8), options(method, "fixed", transform));
            }
            packed_len(&random(70_000, 9), options(method, "fixed:100", transform));
        }
    }
}

#[test]
fn planes_of_runs_may_be_longer_than_their_block() {
    let content: Vec<u8> = (0..200_000).map(|at| b"ab"[at % 2]).collect();
    let len = packed_len(&content, options(Method::Huffman, "entropy", "rle"));
    assert!(len < content.len() / 7);
}

#[test]
fn a_damaged_block_gives_an_error_or_the_content() {
    let content: Vec<u8> = sound(400).into_iter().flat_map(|byte| [byte; 3]).collect();
    for transform in ["planes:6", "delta:6", "rle", "mtf"] {
        let wire = compress(&content, options(Method::Huffman, "fixed", transform));
        assert!(wire.len() < content.len());
        for (at, bit) in (0..wire.len()).flat_map(|at| (0..8).map(move |bit| (at, bit))).take(600) {
            let mut damaged = wire.clone();
            damaged[at] ^= 1 << bit;
            assert!(
                decompress(&damaged).ok().is_none_or(|back| back == content),
                "{transform} {at}"
            );
        }
    }
}

/// A frame of the stored method, whose one block has 20 bytes of content and this payload.
fn forged(payload: &[u8], content: &[u8; 20]) -> Result<Vec<u8>, Error> {
    let header = b"\xd3SR\x01\x02\0\0\0";
    let check = &crc32fast::hash(header).to_le_bytes()[..2];
    let head = [0x90, 0x05, payload.len() as u8];
    let end = [0x1c, 20];
    decompress(
        &[header, check, &head, payload, &end, &crc32fast::hash(content).to_le_bytes()].concat(),
    )
}

#[test]
fn each_rule_of_the_payload_is_enforced() {
    // The head of a run of ten bytes.
    const TEN: [u8; 2] = [0xc4, 0x02];
    let [a, b] = TEN;
    let content = b"xyxyxyxyxyxyxyxyxyxy";
    assert_eq!(forged(&[0, 2, a, b, b'x', a, b, b'y'], content).unwrap(), content);

    let broken: [(&[u8], &str); 12] = [
        (&[], "ends before"),
        (&[9], "unknown transform 9"),
        (&[0, 0], "no planes"),
        (&[1, 9, 0], "impossible width"),
        (&[1, 2, 2], "impossible width or phase"),
        (&[0, 2, a, b, b'x'], "ends before"),
        (&[0, 2, a, b, b'x', a, b, b'y', 0], "left over"),
        (&[0, 3, a, b, b'x'], "passes its plane's end"),
        (&[0, 2, a | 2, b, b'x'], "ends a message"),
        (&[0, 2, 0xd0, b, 1, 3], "transformed block where none"),
        (&[2, 21], "more runs than bytes"),
        (&[2, 10, a, b, b'x', a, b, 2], "do not add up"),
    ];
    for (payload, cause) in broken {
        let error = forged(payload, content).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("byte 10"), "{payload:?}: {error}");
    }
}
