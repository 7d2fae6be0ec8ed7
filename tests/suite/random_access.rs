//! Seeking gives the bytes that a whole decode would, reads little, and trusts no index.

use crate::support::units::{MIB, Metered, content, units};
use crate::support::{CHECKSUMS, assert_is, assert_same, cause, flushed_frame, methods};
use crate::test_data::{Rng, text};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use surprisal::seek::{Decoder, Piece, Recovery};
use surprisal::{Checksum, Error, Limits, Method, Options, Partition, Transform, compress};

fn indexed() -> Options {
    Options::default().seekable(true)
}

fn read_at(
    decoder: &mut (impl Read + Seek),
    to: SeekFrom,
    len: usize,
) -> io::Result<(u64, Vec<u8>)> {
    let (position, mut bytes) = (decoder.seek(to)?, Vec::new());
    decoder.take(len as u64).read_to_end(&mut bytes)?;
    Ok((position, bytes))
}

#[test]
fn random_seeks_and_reads_match_a_cursor() {
    let plain = Options::default();
    let frames = [
        (2 * MIB + 5, indexed()),
        (0, indexed()),
        (MIB + 77, plain.clone().checksum(Checksum::End)),
        (0, plain),
        (2 * MIB, indexed().checksum(Checksum::End)),
        (900, Options::new(Method::Stored).seekable(true)),
    ];
    // Only the second stream has an index in every frame.
    for frames in [&frames[..], &frames[4..]] {
        let parts: Vec<_> = frames.iter().map(|&(len, _)| content(len, len as u64)).collect();
        let wire: Vec<u8> =
            parts.iter().zip(frames).flat_map(|(part, frame)| compress(part, &frame.1)).collect();
        let mut expected = Cursor::new(parts.concat());
        assert_same(&surprisal::decompress(&wire).unwrap(), expected.get_ref());
        let mut decoder = Decoder::new(Cursor::new(&wire)).unwrap();
        let (len, mut rng) = (expected.get_ref().len(), Rng(1));
        assert_eq!(decoder.content_len(), len as u64);
        let edges: Vec<usize> = units(&wire).into_iter().map(|unit| unit.1.end).collect();
        for _ in 0..120 {
            let to = match rng.below(4) {
                0 => SeekFrom::Start(rng.below(len + 1000) as u64),
                1 => SeekFrom::Start((edges[rng.below(edges.len())] - rng.below(3)) as u64),
                2 => SeekFrom::End(1000 - rng.below(len + len / 8) as i64),
                _ => SeekFrom::Current(rng.below(40_000) as i64 - 20_000),
            };
            let len = rng.below(300_000) >> rng.below(18);
            let kind = |error: io::Error| error.kind();
            assert!(
                read_at(&mut decoder, to, len).map_err(kind)
                    == read_at(&mut expected, to, len).map_err(kind),
                "{to:?}"
            );
        }
    }
}

#[test]
fn every_method_seeks_in_flushed_frames() {
    let content = text(3000, 2);
    for method in methods() {
        let mut encoder =
            surprisal::write::Encoder::new(Vec::new(), Options::new(method).seekable(true));
        for message in content.chunks(700) {
            encoder.write_all(message).and_then(|()| encoder.flush()).unwrap();
        }
        let mut decoder = Decoder::new(Cursor::new(encoder.finish().unwrap().repeat(2))).unwrap();
        let (_, bytes) = read_at(&mut decoder, SeekFrom::Start(2500), 1000).unwrap();
        assert_same(&bytes, &[&content[2500..], &content[..500]].concat());
    }
}

#[test]
fn a_small_read_takes_the_index_and_at_most_one_unit() {
    let content = content(8 * MIB, 3);
    for checksum in CHECKSUMS {
        let wire = compress(&content, indexed().checksum(checksum));
        let mut decoder = Decoder::new(Metered(Cursor::new(&wire), 0)).unwrap();
        let opening = decoder.get_ref().1;
        assert!(opening < 20_000);
        let (_, bytes) =
            read_at(&mut decoder, SeekFrom::Start(5 * MIB as u64 - 4096), 4096).unwrap();
        assert_same(&bytes, &content[5 * MIB - 4096..5 * MIB]);
        assert!(decoder.get_ref().1 < opening + units(&wire)[4].0.len() + 1000);
    }
}

#[test]
fn damage_in_one_unit_spares_the_others() {
    let content = content(3 * MIB, 4);
    for checksum in CHECKSUMS {
        let mut wire = compress(&content, indexed().checksum(checksum));
        let at = units(&wire)[1].0.start + 5000;
        wire[at] ^= 0x10;
        let mut decoder = Decoder::new(Cursor::new(wire)).unwrap();
        for _ in 0..2 {
            let error = read_at(&mut decoder, SeekFrom::Start(MIB as u64), 100).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert_same(
                &read_at(&mut decoder, SeekFrom::End(-100), 100).unwrap().1,
                &content[3 * MIB - 100..],
            );
        }
    }
}

/// Whether reading each unit's first bytes met an error. No read may give wrong bytes.
fn is_refused(wire: &[u8], content: &[u8]) -> bool {
    let Ok(mut decoder) = Decoder::new(Cursor::new(wire)) else { return true };
    assert_eq!(decoder.content_len(), content.len() as u64);
    let starts = (0..content.len()).step_by(MIB / 2);
    let reads = starts.map(|at| {
        read_at(&mut decoder, SeekFrom::Start(at as u64), 50)
            .map(|(_, bytes)| assert_same(&bytes, &content[at..at + 50]))
    });
    reads.filter(Result::is_err).count() > 0
}

#[test]
fn a_damaged_or_lying_index_gives_an_error() {
    // Runs keep the units tiny.
    let content: Vec<u8> = (0..22).flat_map(|byte| vec![byte; MIB / 8]).collect();
    let wire = compress(&content, Options::new(Method::Stored).seekable(true));
    assert!(!is_refused(&wire, &content));
    let index_at = units(&wire)[2].0.end;
    for bit in index_at * 8..(wire.len() - 4) * 8 {
        let mut damaged = wire.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(is_refused(&damaged, &content), "bit {bit}");
        assert!(surprisal::decompress(&damaged).is_err(), "bit {bit}");
    }

    // The entries are four bytes each. These lies keep the sums and the checksum right.
    let data = index_at + 2..index_at + 2 + usize::from(wire[index_at + 1]);
    for (raised, lowered) in [(0, 4), (4, 8), (8, 0), (3, 11), (11, 7)] {
        let mut lying = wire.clone();
        lying[data.start + raised] += 1;
        lying[data.start + lowered] -= 1;
        let crc = crc32fast::hash(&lying[index_at..data.end]);
        lying[data.end..data.end + 4].copy_from_slice(&crc.to_le_bytes());
        assert!(is_refused(&lying, &content), "{raised}, {lowered}");
    }
}

#[test]
fn an_index_cannot_hide_the_frame_before_it() {
    for len in [10, MIB + 10] {
        let hidden = compress(&[1; 10], Method::Stored);
        let mut lying = compress(&vec![2; len], Options::new(Method::Stored).seekable(true));
        let index_at = units(&lying).last().unwrap().0.end;
        let data = index_at + 2..index_at + 2 + usize::from(lying[index_at + 1]);
        lying[data.start] += hidden.len() as u8;
        assert!(lying[data.start] < 128);
        let crc = crc32fast::hash(&lying[index_at..data.end]);
        lying[data.end..data.end + 4].copy_from_slice(&crc.to_le_bytes());
        let error = Decoder::new(Cursor::new([hidden, lying].concat())).unwrap_err();
        assert!(error.to_string().contains("the seek index does not match"), "{error}");
    }
}

/// A seekable file that has lost its end marker ends in a sound index, and can be packed again.
#[test]
fn content_that_ends_in_an_index_is_not_taken_for_one() {
    for len in [0, 10, MIB + 10] {
        let mut content = compress(&text(len, 6), Options::new(Method::Stored).seekable(true));
        content.truncate(content.windows(4).rposition(|bytes| bytes == b"SIDX").unwrap() + 8);
        let options = Options::new(Method::Stored).checksum(surprisal::Checksum::End);
        let wire = [compress(&content, options), compress(b"next", indexed())].concat();
        let mut read = Vec::new();
        Decoder::new(Cursor::new(wire)).unwrap().read_to_end(&mut read).unwrap();
        assert!(read == [&content[..], b"next"].concat(), "{len}");
    }
}

#[test]
fn cut_and_foreign_files_and_limits_are_named() {
    let wire = compress(&text(5000, 5), indexed());
    for len in 0..wire.len() {
        let error = Decoder::new(Cursor::new(&wire[..len])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnexpectedEof, "{len}");
    }
    let error = Decoder::new(Cursor::new(b"\x1f\x8b\x08 and so on")).unwrap_err();
    assert!(matches!(cause(&error), Error::ForeignFormat { format: "gzip", .. }));

    let open = |limits| Decoder::with_limits(Cursor::new(&wire), limits);
    assert_is!(
        cause(&open(Limits::new().max_output(4999)).unwrap_err()),
        Error::OutputLimit { limit: 4999, .. }
    );
    let error = open(Limits::new().max_memory(10_000)).unwrap().read(&mut [0]).unwrap_err();
    assert!(matches!(cause(&error), Error::MemoryLimit { limit: 10_000, .. }));
}

#[test]
#[ignore = "writes a 2 GiB stream"]
fn four_kib_from_the_middle_of_two_gib_reads_under_two_mib() {
    let stretch = text(16 * MIB + 1, 6);
    let mut encoder = surprisal::write::Encoder::new(tempfile::tempfile().unwrap(), indexed());
    (0..128).for_each(|_| encoder.write_all(&stretch).unwrap());
    let mut decoder = Decoder::new(Metered(encoder.finish().unwrap(), 0)).unwrap();
    // The read crosses from one unit into the next, which is the worst case.
    let middle = 1024 * MIB - 2048;
    let (_, bytes) = read_at(&mut decoder, SeekFrom::Start(middle as u64), 4096).unwrap();
    assert_same(&bytes, &stretch.repeat(2)[middle % stretch.len()..][..4096]);
    println!("read {} bytes of the file", decoder.get_ref().1);
    assert!(decoder.get_ref().1 < 2 * MIB);
}

#[test]
fn whatever_an_encoder_writes_is_within_the_default_limits_for_seeking_and_recovery() {
    let content = text(3000, 11);
    for method in methods() {
        let options = Options::new(method)
            .partition(Partition::fixed(64 << 20).unwrap())
            .transform(Transform::Auto)
            .model_memory(u64::MAX)
            .level(u32::MAX);
        for seekable in [false, true] {
            // The flush keeps the header from learning that the content is short.
            let (wire, _) = flushed_frame(options.clone().seekable(seekable), &[&content]);
            let mut decoder = Decoder::new(Cursor::new(&wire)).unwrap();
            decoder.seek(SeekFrom::Start(1000)).unwrap();
            assert_same(io::BufRead::fill_buf(&mut decoder).unwrap(), &content[1000..]);
            let mut recovery = Recovery::new(Cursor::new(&wire)).unwrap();
            let piece = recovery.next_piece().unwrap();
            assert_is!(piece, Some(Piece::Intact { content: saved, .. }) if saved == content);
        }
    }
}
