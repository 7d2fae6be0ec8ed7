//! A bad entry is refused with nothing written, or fails the archive. It is never left out.

use super::script::{Coding, Feed, Item, write_all};
use std::io::{self, ErrorKind, Write};
use surprisal::Error;
use surprisal::zip::{Archive, Entry, Sizer, Writer};

fn cause(error: &io::Error) -> &Error {
    assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error}");
    error.get_ref().unwrap().downcast_ref().unwrap()
}

/// Checks that `attempt` leaves no trace between two good entries.
fn assert_refused(words: &str, attempt: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>) {
    let good = [Entry::file("taken"), Entry::directory("folder"), Entry::file("a")]
        .map(|entry| Item::new(entry, b"", Coding::Stored, Feed::Slice));
    let mut zip = Writer::new(Vec::new());
    good[..2].iter().for_each(|item| item.write(&mut zip).unwrap());
    let error = attempt(&mut zip).expect_err(words);
    assert!(matches!(cause(&error), Error::EntryRefused { .. } | Error::InvalidArgument { .. }));
    assert!(error.to_string().contains(words), "{error}");
    good[2].write(&mut zip).unwrap();
    assert_eq!(zip.finish().unwrap(), write_all(&good, false));
}

#[test]
fn bad_names_and_attributes_are_refused() {
    let file = |name: &str| Entry::file(name);
    for (entry, words) in [
        (file(""), "empty"),
        (Entry::directory(""), "empty"),
        (file("/etc/passwd"), "absolute"),
        (Entry::directory("//"), "absolute"),
        (file("C:/a"), "drive"),
        (file("c:a"), "drive"),
        (file("a\\b"), "backslash"),
        (file("a\0b"), "NUL"),
        (file(".."), "`..`"),
        (file("../a"), "`..`"),
        (file("a/../b"), "`..`"),
        (Entry::directory("a/.."), "`..`"),
        (file("./taken"), "`.`"),
        (file("a//b"), "two slashes"),
        (file("a/"), "slash"),
        (file("taken"), "already"),
        (file("folder"), "already"),
        (Entry::directory("taken"), "already"),
        (Entry::directory("folder/"), "already"),
        (file(&"n".repeat(65_462)), "65,461"),
        (file(&"n".repeat(65_537)), "65,461"),
        (file("a").comment("c".repeat(65_461)), "65,461"),
        (file("a").extra_field(9, &[0; 40_000]).extra_field(10, &[0; 40_000]), "65,461"),
        (file("a").extra_field(9, &[0; 65_536]), "65,535"),
        (file("a").extra_field(1, &[0; 8]), "Zip64"),
        (file("a").comment("PK\x05\x06"), "signature"),
        (file("a").comment("PK\x06\x07 and sixteen more"), "signature"),
        (file("a").size(0).crc32(1), "CRC-32"),
        (file("a").size(0).compressed_size(1), "size"),
        (Entry::directory("a").size(1), "no content"),
    ] {
        assert_refused(words, |zip| zip.add(&entry, b""));
        assert_refused(words, |zip| zip.start(&entry).map(drop));

        let mut sizer = Sizer::new();
        sizer.add(&file("taken"), 0).and(sizer.add(&Entry::directory("folder"), 0)).unwrap();
        let before = sizer.archive_len();
        assert!(sizer.add(&entry, 0).unwrap_err().to_string().contains(words));
        assert_eq!(sizer.archive_len(), before);
    }
}

#[test]
fn names_that_only_look_bad_are_taken() {
    let longest = "n".repeat(65_461);
    let items = ["...", "..a", "a../.b", "ab:c", "1:2", "d/c:e", " ", "A", "a", &longest]
        .map(|name| Item::new(Entry::file(name), b"x", Coding::Stored, Feed::Slice));
    super::script::assert_reads_back(&write_all(&items, false), &items);
}

#[test]
fn a_bad_archive_comment_is_refused() {
    assert_refused("signature", |zip| zip.set_comment("a PK\x05\x06 b"));
    assert_refused("65,535", |zip| zip.set_comment("c".repeat(65_536)));
}

#[test]
fn a_slice_that_belies_its_entry_is_refused() {
    for content in [&[1; 10][..], &[1; 100_000]] {
        for (entry, words) in [
            (Entry::file("a").size(9), "size was declared as 9"),
            (Entry::file("a").crc32(9), "CRC-32 was declared as 9"),
            (Entry::file("a").deflate().size(9), "size was declared as 9"),
            (Entry::file("a").precompressed().size(9), "original"),
            (Entry::directory("a"), "no content"),
        ] {
            assert_refused(words, |zip| zip.add(&entry, content));
        }
    }
    assert_refused("empty", |zip| zip.add(&Entry::file("a").precompressed().size(0).crc32(0), b""));
}

/// Checks that the archive gives the same failure from now on, and has no end record.
fn assert_failed(mut zip: Writer<impl Write>, words: &str) {
    let errors = [zip.add(&Entry::file("b"), b""), zip.try_finish(), zip.try_finish()];
    for error in errors.map(Result::unwrap_err) {
        assert!(matches!(cause(&error), Error::EntryFailed { name, .. } if name == "a"), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_stream_that_belies_its_entry_fails_the_archive() {
    let file = || Entry::file("a");
    let precompressed = || file().precompressed().size(9).crc32(9);
    for (entry, content, words) in [
        (file().size(3), &b"four"[..], "more than the 3 bytes"),
        (file().size(3).deflate(), b"four", "more than the 3 bytes"),
        (file().size(5), b"four", "declared as 5 but is 4"),
        (file().size(4).crc32(9), b"four", "CRC-32 was declared as 9"),
        (file().crc32(9).deflate(), b"four", "CRC-32 was declared as 9"),
        (file().compressed_size(4).deflate(), b"four", "compressed size"),
        (precompressed().compressed_size(3), b"four", "more than the 3 bytes"),
        (precompressed().compressed_size(5), b"four", "compressed size"),
        (precompressed(), b"", "empty"),
        (file().precompressed(), b"four", "original"),
    ] {
        let mut zip = Writer::new(Vec::new());
        let mut writer = zip.start(&entry).unwrap();
        let _ = writer.write_all(content);
        assert!(writer.finish().unwrap_err().to_string().contains(words), "{words}");
        assert_failed(zip, words);
    }

    let mut zip = Writer::new(Vec::new());
    zip.start(&precompressed()).unwrap().declare(8, 9).unwrap_err();
    assert_failed(zip, "declared as 9 but is 8");
}

#[test]
fn an_entry_that_is_dropped_or_forgotten_fails_the_archive() {
    for forget in [false, true] {
        let mut zip = Writer::new(Vec::new());
        let mut entry = zip.start(&Entry::file("a").size(4)).unwrap();
        entry.write_all(b"four").unwrap();
        #[expect(clippy::forget_non_drop, reason = "the guarantee must not come to rest on `Drop`")]
        if forget {
            std::mem::forget(entry);
        }
        assert_failed(zip, "unfinished");
    }
}

#[test]
fn a_file_in_append_mode_cannot_be_patched() {
    let folder = tempfile::tempdir().unwrap();
    let file = std::fs::File::options().create(true).append(true).open(folder.path().join("a.zip"));
    let mut zip = Writer::seekable(file.unwrap());
    let item = Item::new(Entry::file("a"), &[1; 50_000], Coding::Stored, Feed::Undeclared);
    item.write(&mut zip).unwrap();
    assert_failed(zip, "append mode");
}

#[test]
fn calls_out_of_order_are_errors() {
    let mut archive = Archive::new();
    for result in [archive.write(b"x"), archive.end_entry(), archive.declare(0, 0)] {
        assert!(matches!(result, Err(Error::InvalidArgument { .. })));
    }
    archive.finish().and(archive.finish()).unwrap();
    let entry = Entry::file("a");
    for result in [archive.start(&entry), archive.write(b"x"), archive.set_comment("late")] {
        assert_eq!(result, Err(Error::Finished));
    }
    assert_eq!(archive.pending().len(), 22);
}

#[test]
fn the_sizer_refuses_what_it_cannot_know() {
    let mut sizer = Sizer::new();
    for result in [
        sizer.start(&Entry::file("a")),
        sizer.start(&Entry::file("a").size(9).deflate()),
        sizer.add(&Entry::file("a").deflate(), 9),
        sizer.add(&Entry::file("a"), u64::MAX),
    ] {
        assert!(matches!(result, Err(Error::EntryRefused { .. })));
    }
    assert_eq!(sizer.archive_len(), 22);
}

#[test]
fn a_deflated_slice_of_another_compressed_size_is_refused_at_any_length() {
    for len in [100, 100_000] {
        let (entry, content) = (Entry::file("a").deflate(), crate::test_data::text(len, 1));
        let wrong = entry.clone().compressed_size(1);
        assert_refused("compressed size", |zip| zip.add(&wrong, &content));

        let mut zip = Writer::new(Vec::new());
        zip.add(&entry, &content).unwrap();
        let bytes = zip.finish().unwrap();
        let size = u32::from_le_bytes(bytes[18..22].try_into().unwrap());
        let mut archive = Archive::new();
        assert!(matches!(archive.add(&wrong, &content), Err(Error::EntryRefused { .. })));
        archive.add(&entry.compressed_size(size.into()), &content).unwrap();
        assert!(bytes.starts_with(archive.pending()));
    }
}
