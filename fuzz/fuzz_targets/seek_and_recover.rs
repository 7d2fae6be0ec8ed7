//! Seeking and recovery in joined frames whose indexes lie and whose bytes are damaged.
#![no_main]

use arbitrary::Arbitrary;
use std::io::{Cursor, Read, Seek, SeekFrom};
use surprisal::frame::{Decoder, Inspector, RecordKind};
use surprisal::seek::{self, Piece, Recovery};
use surprisal::{Limits, Method, Options};
use surprisal_fuzz::support::CHECKSUMS;

#[derive(Arbitrary, Debug)]
struct Frame {
    indexed: bool,
    end_checksum: bool,
    /// The length of a run in 64 KiB, which makes several units at little cost.
    run: u8,
    tail_len: u8,
}

#[derive(Arbitrary, Debug)]
struct Input {
    frames: Vec<Frame>,
    /// Which byte of the indexes to change, and how. Their checksums are then made right.
    lies: Vec<(u8, u8)>,
    damage: Vec<(u16, u8)>,
    reads: Vec<u32>,
}

fn machine() -> Decoder {
    Decoder::new().limits(Limits::new().max_memory(16 << 20).max_output(32 << 20))
}

/// Where each index's data is.
fn indexes(mut wire: &[u8]) -> Vec<std::ops::Range<usize>> {
    let mut inspector = Inspector::new();
    let records = std::iter::from_fn(|| inspector.next_record(&mut wire).unwrap());
    let skippable = records.filter(|record| record.kind == RecordKind::Skippable);
    skippable
        .map(|record| record.offset as usize + 2..(record.offset + record.len) as usize - 4)
        .collect()
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let (mut wire, mut content) = (Vec::new(), Vec::new());
    for (number, frame) in input.frames.iter().take(3).enumerate() {
        let mut part = vec![number as u8; usize::from(frame.run % 40) << 16];
        part.extend((0..frame.tail_len).map(|byte| byte ^ number as u8));
        let checksum = CHECKSUMS[usize::from(frame.end_checksum)];
        let options = Options::new(Method::Stored).checksum(checksum).seekable(frame.indexed);
        wire.extend(surprisal::compress(&part, options));
        content.extend(part);
    }
    let indexes = indexes(&wire);
    let places: Vec<usize> = indexes.iter().cloned().flatten().collect();
    for &(place, change) in input.lies.iter().filter(|_| !places.is_empty()) {
        wire[places[usize::from(place) % places.len()]] ^= change;
    }
    for data in indexes {
        let crc = crc32fast::hash(&wire[data.clone()]);
        wire[data.end..][..4].copy_from_slice(&crc.to_le_bytes());
    }
    let len = wire.len();
    for &(place, change) in input.damage.iter().take(2).filter(|_| len > 0) {
        wire[usize::from(place) % len] ^= change;
    }

    let intact = len > 0 && input.lies.is_empty() && input.damage.is_empty();
    let decoder = seek::Decoder::with_machine(Cursor::new(&wire), machine());
    assert!(decoder.is_ok() || !intact);
    if let Ok(mut decoder) = decoder {
        for &at in input.reads.iter().take(4) {
            let (at, mut bytes) = (at as usize % (content.len() + 1), Vec::new());
            decoder.seek(SeekFrom::Start(at as u64)).unwrap();
            assert!((&mut decoder).take(600).read_to_end(&mut bytes).is_ok() || !intact);
            // Damage to both a block's length and the end marker's can move later frames unseen.
            assert!(content[at..].starts_with(&bytes) || input.damage.len() > 1);
        }
    }

    let mut recovery = Recovery::with_machine(Cursor::new(&wire), machine()).unwrap();
    let mut saved = 0;
    while let Ok(Some(piece)) = recovery.next_piece() {
        if let Piece::Intact { content, .. } = piece {
            saved += content.len();
        }
    }
    assert!(saved <= content.len() && (saved == content.len() || !input.damage.is_empty()));
});
