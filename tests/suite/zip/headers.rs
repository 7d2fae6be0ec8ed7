//! What the records say. The parser itself checks that the two headers and the descriptor agree.

use super::parse::{Parsed, parse};
use super::script::{CODINGS, Coding, FEEDS, Feed, Item, assert_reads_back, write_all};
use crate::test_data::{Rng, text};
use std::io::{Cursor, Write};
use std::time::{Duration, UNIX_EPOCH};
use surprisal::zip::{Archive, Entry, Writer};

fn alone(entry: Entry) -> Parsed {
    parse(&write_all(&[Item::new(entry, b"", Coding::Stored, Feed::Slice)], false)).remove(0)
}

/// Every coding and feed, at lengths on both sides of the writer's buffers.
pub fn every_way() -> Vec<Item> {
    let mut items = Vec::new();
    for len in [0, 1, 900, 20_000, 300_000] {
        let content = text(len, 1);
        for (coding, feed) in CODINGS.iter().flat_map(|&coding| FEEDS.map(|feed| (coding, feed))) {
            let entry = Entry::file(format!("{len}/{coding:?}-{feed:?}"));
            items.push(Item::new(entry, &content, coding, feed));
        }
    }
    items
}

/// Short items with arbitrary options.
pub fn arbitrary_items(rng: &mut Rng) -> Vec<Item> {
    let item = |index| {
        let name = format!("{}{index}", ["a", "dir/b c", "грамота/第", "x/y/z."][rng.below(4)]);
        let len = rng.below(40_000) >> rng.below(16);
        Item::with_knobs(&name, &text(len, 2), rng.next())
    };
    (0..8).map(item).collect()
}

#[test]
fn a_descriptor_follows_only_when_the_totals_were_unknown() {
    let items = every_way();
    for seekable in [false, true] {
        let archive = write_all(&items, seekable);
        assert_reads_back(&archive, &items);
        for (item, parsed) in items.iter().zip(parse(&archive)) {
            let known = match (item.feed, item.coding) {
                (Feed::Slice, _) => true,
                (Feed::Undeclared, _) | (_, Coding::Deflate) => false,
                (Feed::Sized, _) => item.content.is_empty(),
                (Feed::SizedWithCrc, _) => true,
            };
            assert_eq!(parsed.has_descriptor, !known && !seekable, "{:?}", item.entry);
            assert_eq!(parsed.totals[0], crc32fast::hash(&item.content).into());
            let expected = if item.coding == Coding::Stored { (0, 10) } else { (8, 20) };
            assert_eq!((parsed.local.method, parsed.local.version), expected);
            assert_eq!((parsed.local.extra, parsed.central.extra), (vec![], vec![]));
        }
    }
}

#[test]
fn a_patched_header_and_the_core_give_the_bytes_of_a_slice() {
    let content = text(200_000, 3);
    for coding in CODINGS {
        let [slice, stream] = [Feed::Slice, Feed::Undeclared]
            .map(|feed| Item::new(Entry::file("a"), &content, coding, feed));
        let expected = write_all(std::slice::from_ref(&slice), false);

        let mut after_a_prefix = Cursor::new(Vec::new());
        after_a_prefix.write_all(b"prefix").unwrap();
        let mut zip = Writer::seekable(after_a_prefix);
        stream.write(&mut zip).unwrap();
        assert!(zip.finish().unwrap().into_inner() == [b"prefix", &expected[..]].concat());

        let (mut archive, mut sent) = (Archive::new(), Vec::<u8>::new());
        archive.add(&slice.entry, &slice.payload).unwrap();
        archive.finish().unwrap();
        while !archive.pending().is_empty() {
            sent.extend(archive.pending().iter().take(50));
            archive.consume(50);
        }
        assert!(sent == expected && archive.total_out() == sent.len() as u64);
    }
}

#[test]
fn arbitrary_archives_are_well_formed_and_read_back() {
    let mut rng = Rng(4);
    for round in 0..100 {
        let items = arbitrary_items(&mut rng);
        let archive = write_all(&items, round % 2 == 0);
        assert_eq!(parse(&archive).len(), items.len());
        assert_reads_back(&archive, &items);
    }
}

#[test]
fn the_host_is_unix_and_modes_keep_their_file_type() {
    for (entry, mode) in [
        (Entry::file("a"), 0o100_644),
        (Entry::directory("a"), 0o040_755),
        (Entry::symlink("a"), 0o120_777),
        (Entry::file("a").mode(0o044_711), 0o104_711),
        (Entry::directory("a").mode(0o700), 0o040_700),
    ] {
        let parsed = alone(entry);
        assert_eq!((parsed.made_by >> 8, parsed.attributes >> 16), (3, mode));
    }
}

#[test]
fn the_utf8_flag_marks_text_outside_ascii() {
    for (entry, flags) in [
        (Entry::file("plain").comment("plain"), 0),
        (Entry::file("naïve"), 1 << 11),
        (Entry::file("plain").comment("naïve"), 1 << 11),
        (Entry::file(b"na\xefve"), 0),
    ] {
        let name = entry.name().to_vec();
        let parsed = alone(entry);
        assert_eq!((parsed.local.flags, parsed.local.name), (flags, name));
    }
}

#[test]
fn times_are_clamped_and_have_a_fixed_default() {
    const PST: i32 = -8 * 3600;
    let dos = |[year, month, day, hour, minute, second]: [u64; 6]| {
        ((year - 1980) << 9 | month << 5 | day, hour << 11 | minute << 5 | (second / 2))
    };
    let (file, first) = (|| Entry::file("a"), [1980, 1, 1, 0, 0, 0]);
    let later = UNIX_EPOCH + Duration::from_secs(1_709_210_097);
    for (entry, expected, exact) in [
        (file(), first, None),
        (file().unix_time(i64::MIN), first, Some(315_532_800_u32)),
        (file().modified(UNIX_EPOCH - Duration::from_secs(9)), first, Some(315_532_800)),
        (file().modified(later), [2024, 2, 29, 12, 34, 56], Some(1_709_210_097)),
        (file().unix_time(1 << 31), [2038, 1, 19, 3, 14, 8], None),
        (file().unix_time(i64::MAX), [2107, 12, 31, 23, 59, 58], None),
        (file().local_time(1_709_210_097, PST), [2024, 2, 29, 4, 34, 56], Some(1_709_210_097)),
        (file().local_time(1_709_210_097, 45_900), [2024, 3, 1, 1, 19, 56], Some(1_709_210_097)),
        // 1975 fits the extended timestamp alone, 2040 fits both, and 2107 the MS-DOS time alone.
        (file().local_time(157_766_401, PST), first, Some(157_766_401)),
        (file().local_time(2_208_988_801, PST), [2039, 12, 31, 16, 0, 0], Some(2_208_988_801)),
        (file().local_time(4_323_283_200, 0), [2107, 1, 1, 0, 0, 0], None),
        (file().local_time(i64::MIN, PST), first, Some(0)),
        (file().local_time(i64::MAX, 3600), [2107, 12, 31, 23, 59, 58], None),
    ] {
        let Parsed { local, central, .. } = alone(entry);
        assert_eq!((local.date, local.time), dos(expected));
        let field = exact.map(|seconds| (0x5455, [&[1], &seconds.to_le_bytes()[..]].concat()));
        assert_eq!([local.extra, central.extra], [0; 2].map(|_| Vec::from_iter(field.clone())));
    }
}

#[test]
fn comments_and_extra_fields_are_kept() {
    let own_time = [1, 0, 0, 0, 64];
    let entry = Entry::file("a").unix_time(1 << 30).comment("about a").extra_field(0xcafe, b"data");
    let parsed = alone(entry.extra_field(0x5455, &own_time));
    let expected = vec![(0xcafe, b"data".to_vec()), (0x5455, own_time.to_vec())];
    assert_eq!((&parsed.local.extra, &parsed.central.extra), (&expected, &expected));
    assert_eq!(parsed.comment, b"about a");

    let mut zip = Writer::new(Vec::new());
    zip.set_comment("about it all").unwrap();
    let reader = zip::ZipArchive::new(Cursor::new(zip.finish().unwrap())).unwrap();
    assert_eq!(reader.comment(), b"about it all");
}

#[test]
fn a_directory_is_stored_and_empty_whatever_was_asked() {
    for (feed, name) in FEEDS.into_iter().zip(["d", "d/", "d", "d/"]) {
        let item = Item::new(Entry::directory(name).large(), b"", Coding::Deflate, feed);
        let Parsed { local, has_descriptor, totals, attributes, .. } =
            parse(&write_all(&[item], false)).remove(0);
        assert_eq!((local.name, local.method, local.version), (b"d/".to_vec(), 0, 20));
        assert_eq!((has_descriptor, totals, attributes & 0xff), (false, [0; 3], 0x10));
    }
}

#[test]
fn an_empty_archive_is_its_end_record() {
    assert_eq!(write_all(&[], false), [&b"PK\x05\x06"[..], &[0; 18]].concat());
}

#[test]
fn an_epub_shows_its_type_at_a_fixed_offset() {
    let mut zip = Writer::new(Vec::new());
    zip.add(&Entry::file("mimetype"), b"application/epub+zip").unwrap();
    assert!(zip.finish().unwrap()[28..].starts_with(b"\0\0mimetypeapplication/epub+zip"));
}
