//! Whatever the decoder knows has a golden file, and whatever it does not know is refused as such.

use super::files::{self, codebooks, records, streams};
use super::list::CODEBOOK_METHODS;
use std::collections::BTreeSet;
use surprisal::frame::{BlockKind, RecordKind};
use surprisal::{Codebook, Error, Method, decompress};

#[test]
fn every_file_is_listed() {
    let mut listed: BTreeSet<_> = streams(&codebooks()).map(|(_, stream)| stream.name).collect();
    for method in CODEBOOK_METHODS {
        listed.extend([format!("{method}.book"), format!("{method}.packets")]);
    }
    let entries = std::fs::read_dir(files::path("")).unwrap();
    let found = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    assert_eq!(found.collect::<BTreeSet<_>>(), listed);
}

#[test]
fn every_method_has_coded_blocks_and_every_codebook_a_file() {
    let (codebooks, mut coded) = (codebooks(), Vec::new());
    for (wire, _) in streams(&codebooks) {
        let mut frame = None;
        for record in records(&wire) {
            match record.kind {
                RecordKind::Header { method, codebook, .. } => frame = Some((method, codebook)),
                RecordKind::Block { kind: BlockKind::Fresh | BlockKind::Carried, .. } => {
                    coded.extend(frame);
                }
                _ => {}
            }
        }
    }
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Stored) {
        assert!(coded.contains(&(method, None)), "{method} has no golden file");
        if Codebook::train(method, ["sample"]).is_ok() {
            let codebook = codebooks.iter().find(|codebook| codebook.method() == method);
            let id = codebook.unwrap_or_else(|| panic!("{method} has no golden codebook")).id();
            assert!(coded.contains(&(method, Some(id))), "no frame uses {method}'s codebook");
        }
    }
}

#[test]
fn every_tag_of_auto_is_in_a_golden_file() {
    let wire = ["auto-choices.sur", "auto-sorted.sur"].map(files::read).concat();
    let mut tags = BTreeSet::new();
    for record in records(&wire) {
        if let RecordKind::Block { kind: BlockKind::Fresh, .. } = record.kind {
            let bytes = &wire[record.offset as usize..];
            let second_varint_end = (0..).filter(|&at| bytes[at] < 0x80).nth(1).unwrap();
            tags.insert(bytes[second_varint_end + 1]);
        }
    }
    // A sorted block never carries a model.
    assert_eq!(tags, [1, 2, 6, 8, 0x81, 0x82, 0x88].into());
}

/// The values that the golden files have in each field that a later release may extend.
#[derive(Default)]
struct Used {
    versions: BTreeSet<u8>,
    flags: BTreeSet<u8>,
    methods: BTreeSet<u8>,
    kinds: BTreeSet<u8>,
    markers: BTreeSet<u8>,
    transforms: BTreeSet<u8>,
}

fn used() -> Used {
    let mut used = Used::default();
    for (wire, _) in streams(&codebooks()) {
        for record in records(&wire) {
            let bytes = &wire[record.offset as usize..];
            let mut add_header = |header: &[u8]| {
                used.versions.insert(header[3]);
                used.flags.extend((0..8).filter(|bit| header[4] >> bit & 1 == 1));
                used.methods.insert(header[5]);
            };
            match record.kind {
                RecordKind::Header { .. } => add_header(bytes),
                RecordKind::Block { kind, .. } => {
                    used.kinds.extend((bytes[0] & 1 == 0).then_some(bytes[0] >> 2 & 7));
                    if kind == BlockKind::Transformed {
                        let varint_ends = (0..).filter(|&at| bytes[at] < 0x80);
                        used.transforms.insert(bytes[varint_ends.take(2).last().unwrap() + 1]);
                    }
                }
                marker => {
                    if marker == RecordKind::Restart {
                        add_header(&bytes[1..]);
                    }
                    used.markers.insert(bytes[0] >> 5);
                }
            }
        }
    }
    used
}

/// A header with a right check, and then `rest`.
fn frame(version: u8, flags: u8, method: u8, parameter: u8, rest: &[u8]) -> Vec<u8> {
    let header = [0xd3, b'S', b'R', version, flags, method, parameter, 0];
    [&header, &crc32fast::hash(&header).to_le_bytes()[..2], rest].concat()
}

/// The values below `bound` that are not refused as an unknown `field`.
fn known(field: &str, bound: usize, frame: impl Fn(u8) -> Vec<u8>) -> BTreeSet<u8> {
    let is_known = |&value: &u8| match decompress(&frame(value)) {
        Err(Error::Unsupported { what, .. }) => what != field,
        _ => true,
    };
    (0..=u8::MAX).take(bound).filter(is_known).collect()
}

#[test]
fn each_value_of_an_open_field_is_in_a_golden_file_or_refused_as_unknown() {
    let used = used();
    assert_eq!(known("format version", 256, |version| frame(version, 0, 0, 0, &[])), used.versions);
    assert_eq!(known("header flag", 8, |bit| frame(1, 1 << bit, 0, 0, &[])), used.flags);
    assert_eq!(known("method", 256, |method| frame(1, 0, method, 0, &[])), used.methods);
    assert_eq!(known("block kind", 7, |kind| frame(1, 0, 0, 0, &[32 | kind << 2])), used.kinds);
    assert_eq!(known("marker", 8, |marker| frame(1, 0, 0, 0, &[marker << 5 | 0x1c])), used.markers);
    assert_eq!(known("transform", 256, |id| frame(1, 2, 0, 0, &[0x30, 1, id])), used.transforms);
    for method in used.methods {
        let parameters = known("method parameter", 256, |value| frame(1, 0, method, value, &[]));
        let expected = match method {
            5 => (18..=28).collect(),
            7 => (16..=26).collect(),
            9 => (0..=u8::MAX).filter(|value| (16..=26).contains(&(value % 32))).collect(),
            _ => BTreeSet::from([0]),
        };
        assert_eq!(parameters, expected, "{method}");
    }
}
