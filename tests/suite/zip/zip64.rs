//! The Zip64 thresholds, and the predicted length on both sides of them.

use super::headers::arbitrary_items;
use super::parse::{ALL_ONES, Sparse, ZEROS, parse, parse_sparse};
use super::script::{Coding, FEEDS, Item, assert_reads_back, open, write_all};
use crate::test_data::Rng;
use std::io::{self, Write};
use surprisal::zip::{Entry, Writer};

fn write_zeros(zip: &mut Writer<Sparse>, entry: &Entry, mut len: u64) -> io::Result<()> {
    let mut writer = zip.start(entry)?;
    while len > 0 {
        len -= writer.write(&ZEROS[..len.min(ZEROS.len() as u64) as usize])? as u64;
    }
    writer.finish()
}

/// Precompressed content is not hashed, so gigabytes of it take no time.
fn filler(size: u64, compressed_size: u64) -> Entry {
    Entry::file("filler").precompressed().size(size).compressed_size(compressed_size).crc32(1)
}

#[test]
fn the_predicted_length_is_the_real_one() {
    let mut rng = Rng(1);
    let (mut straddles, mut zip64_ends) = (0, 0);
    for round in 0..200 {
        let (mut zip, mut sizer) = open(Sparse::default(), round % 2 == 0);
        let mut near_threshold = || ALL_ONES + 1 - (rng.below(20_000) >> rng.below(16)) as u64;
        if round % 8 > 1 {
            let (size, len) = (near_threshold(), near_threshold());
            sizer.start(&filler(size, len)).unwrap();
            write_zeros(&mut zip, &filler(size, len), len).unwrap();
        }
        for item in arbitrary_items(&mut rng).iter().filter(|item| item.is_predictable()) {
            item.count(&mut sizer).unwrap();
            item.write(&mut zip).unwrap();
        }
        let comment = "c".repeat(rng.below(3));
        sizer.set_comment(&comment).unwrap();
        zip.set_comment(&comment).unwrap();

        let archive = zip.finish().unwrap();
        assert_eq!(sizer.archive_len(), archive.len, "round {round}");
        let listing = parse_sparse(&archive, comment.len() as u64);
        let far = |index: usize| listing.entries.get(index).map(|entry| entry.offset >= ALL_ONES);
        straddles +=
            (1..8).filter(|&at| (far(at), far(at + 1)) == (Some(false), Some(true))).count();
        zip64_ends += usize::from(listing.zip64_end);
    }
    assert!(straddles > 5 && (50..150).contains(&zip64_ends), "{straddles}, {zip64_ends}");
}

#[test]
fn a_declared_size_settles_zip64() {
    for (size, seekable) in [(ALL_ONES - 1, false), (ALL_ONES, false), (ALL_ONES + 1, true)] {
        let (mut zip, mut sizer) = open(Sparse::default(), seekable);
        let entry = Entry::file("a").size(size).unix_time(1 << 30);
        sizer.start(&entry).unwrap();
        write_zeros(&mut zip, &entry, size).unwrap();
        let archive = zip.finish().unwrap();
        assert_eq!(sizer.archive_len(), archive.len);

        let parsed = parse_sparse(&archive, 0).entries.remove(0);
        let zip64 = size >= ALL_ONES;
        assert_eq!((parsed.totals[2], parsed.has_descriptor), (size, !seekable));
        assert_eq!(parsed.local.zip64().is_some(), zip64);
        assert_eq!(parsed.local.version, if zip64 { 45 } else { 10 });
        assert_eq!(parsed.central.zip64(), zip64.then(|| vec![size, size]));
    }
}

#[test]
fn a_size_that_compression_may_push_over_is_zip64() {
    for entry in [Entry::file("a").deflate(), Entry::file("a").precompressed()] {
        for (size, version) in [(3 << 30, 20), (4_291_000_000, 45), (ALL_ONES - 1000, 45)] {
            let mut archive = surprisal::zip::Archive::new();
            archive.start(&entry.clone().size(size)).unwrap();
            assert_eq!(archive.pending()[4], version);
        }
    }
}

#[test]
#[ignore = "deflates 4 GiB"]
fn flushes_may_push_a_declared_entry_over_4_gib() {
    const SIZE: u64 = 4_291_000_000;
    let noise = crate::test_data::random(8 << 10, 1);
    let mut zip = Writer::new(io::sink());
    let mut entry = zip.start(&Entry::file("a").deflate().size(SIZE)).unwrap();
    for at in (0..SIZE).step_by(noise.len()) {
        entry.write_all(&noise[..(SIZE - at).min(noise.len() as u64) as usize]).unwrap();
        entry.flush().unwrap();
    }
    entry.finish().and_then(|()| zip.try_finish()).unwrap();
    assert!(zip.total_out() > ALL_ONES, "the flushes were not all made");
}

#[test]
fn a_large_entry_is_zip64_in_its_local_header_alone_while_it_is_small() {
    for feed in FEEDS {
        let items =
            [Item::new(Entry::file("a").large().unix_time(0), b"abc", Coding::Stored, feed)];
        let archive = write_all(&items, false);
        assert_reads_back(&archive, &items);
        let parsed = parse(&archive).remove(0);
        assert!(parsed.local.zip64().is_some() && parsed.central.zip64().is_none());
    }
}

#[test]
fn overflow_is_an_error_unless_the_entry_is_large() {
    let stored = Entry::file("a");
    let precompressed = Entry::file("a").precompressed().size(5).crc32(1);
    for (entry, len, fits) in [
        (stored, ALL_ONES, false),
        (precompressed.clone(), ALL_ONES - 1, true),
        (precompressed.clone(), ALL_ONES, false),
        (precompressed.large(), ALL_ONES, true),
    ] {
        let mut zip = Writer::new(Sparse::default());
        match write_zeros(&mut zip, &entry, len) {
            Ok(()) => assert!(fits),
            Err(error) => assert!(!fits && error.to_string().contains("Entry::large"), "{error}"),
        }
        assert_eq!(zip.try_finish().is_ok(), fits);
    }

    let mut zip = Writer::new(Vec::new());
    let mut entry = zip.start(&Entry::file("a").precompressed()).unwrap();
    entry.write_all(b"x").and(entry.declare(ALL_ONES, 1)).unwrap();
    assert!(entry.finish().unwrap_err().to_string().contains("Entry::large"));
}

#[test]
fn the_central_field_holds_only_what_overflows() {
    let header_len = 30 + "filler".len() as u64;
    for offset in [ALL_ONES - 1, ALL_ONES] {
        let mut zip = Writer::new(Sparse::default());
        write_zeros(&mut zip, &filler(5, offset - header_len), offset - header_len).unwrap();
        zip.add(&Entry::file("near").comment("after the field"), b"abc").unwrap();
        write_zeros(&mut zip, &Entry::file("far").precompressed().size(1 << 33).crc32(1), 7)
            .unwrap();

        let entries = parse_sparse(&zip.finish().unwrap(), 0).entries;
        assert_eq!(entries[0].central.zip64(), None);
        assert_eq!(entries[1].central.zip64(), (offset == ALL_ONES).then(|| vec![offset]));
        assert_eq!(entries[1].central.version, if offset == ALL_ONES { 45 } else { 10 });
        assert_eq!(entries[1].comment, b"after the field");
        assert_eq!(entries[2].central.zip64(), Some(vec![1 << 33, entries[2].offset]));
    }
}

#[test]
fn the_zip64_end_records_come_with_the_directory_offset_or_the_count() {
    for offset in [ALL_ONES - 1, ALL_ONES] {
        let mut zip = Writer::new(Sparse::default());
        write_zeros(&mut zip, &filler(5, offset - 36), offset - 36).unwrap();
        assert_eq!(parse_sparse(&zip.finish().unwrap(), 0).zip64_end, offset == ALL_ONES);
    }
    for count in [65_534, 65_535, 65_536] {
        let (mut zip, mut sizer) = open(io::Cursor::new(Vec::new()), false);
        for entry in (0..count).map(|index| Entry::file(index.to_string())) {
            sizer.add(&entry, 0).unwrap();
            zip.add(&entry, b"").unwrap();
        }
        let archive = Sparse::holding(zip.finish().unwrap().get_ref());
        let listing = parse_sparse(&archive, 0);
        assert_eq!((listing.entries.len(), listing.zip64_end), (count, count >= 65_535));
        assert_eq!(sizer.archive_len(), archive.len);
    }
}
