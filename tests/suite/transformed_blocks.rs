//! Transforms inside frames: what they save, when they step aside, and forged payloads.

use crate::support::{PARTITIONS, TRANSFORMS, forge, methods, plain_transforms};
use crate::test_data::{Rng, random, text};
use surprisal::frame::BlockKind;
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
    // These two take differences by themselves.
    for method in methods().filter(|method| !matches!(method, Method::Numbers | Method::Auto)) {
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

/// Decodes a frame of the stored method, whose one block has this payload. Its only checksum is at
/// the end, and is that of `content`.
fn forged(payload: &[u8], content: &[u8]) -> Result<Vec<u8>, Error> {
    let header = forge::Header { transforms: true, ..forge::Header::new(Method::Stored, 0) };
    let block = forge::block(BlockKind::Transformed, content.len(), payload);
    decompress(&[header.bytes(), block, forge::end(forge::Tally::of(content))].concat())
}

/// A checksum would refuse any damage, whatever the transform made of it. So each damaged payload
/// gets the checksum of what it now stands for, and must decode to that or be refused by a rule.
#[test]
fn a_damaged_payload_is_read_as_the_format_says() {
    const LEN: usize = 41;
    let stored = |bytes: &[u8]| forge::block(BlockKind::Stored, bytes.len(), bytes);
    let run = |byte, len| forge::block(BlockKind::Run, len, &[byte]);
    for (transform, parts) in [
        ("planes", vec![vec![0, 3], stored(b"abc"), run(b'd', 11), run(b'e', 14), run(b'f', 13)]),
        ("delta", vec![vec![1, 2, 1, 9, 0xfe, 0], stored(&[1, 255]), run(0x83, 17), run(0x80, 19)]),
        ("rle", vec![vec![2, 3], stored(b"abc"), stored(&[30]), run(4, 2)]),
        ("mtf", vec![vec![3], stored(b"zebra"), run(2, 30), run(200, 6)]),
    ] {
        let payload = parts.concat();
        let (mut decoded, mut refused) = (0, 0);
        for (at, byte) in (0..payload.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
            let mut damaged = payload.clone();
            damaged[at] = byte;
            if let Some(content) = plain_transforms::decode(&damaged, LEN) {
                assert_eq!(forged(&damaged, &content), Ok(content), "{damaged:?}");
                decoded += 1;
            } else {
                let error = forged(&damaged, &[0; LEN]).unwrap_err();
                let by_a_rule = matches!(
                    error,
                    Error::Corrupt { offset: 10, .. } | Error::Unsupported { offset: 10, .. }
                );
                assert!(by_a_rule, "{damaged:?}: {error}");
                refused += 1;
            }
        }
        assert!(decoded > 700 && refused > 700, "{transform}: {decoded} and {refused}");
    }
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
