//! Small archives with every feature.

use super::tools::{Expected, Tool, assert_all_read, command, piped, succeed};
use crate::test_data::{random, samples, text};
use crate::zip::false_end_records::disguised_entries;
use crate::zip::headers::every_way;
use crate::zip::script::{CODINGS, Coding, FEEDS, Feed, Item, open, write_all};
use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use surprisal::zip::Entry;
use tempfile::NamedTempFile;

fn save(items: &[Item], seekable: bool) -> (NamedTempFile, Vec<Expected>) {
    let (mut zip, _) = open(NamedTempFile::new().unwrap(), seekable);
    items.iter().for_each(|item| item.write(&mut zip).unwrap());
    zip.set_comment("a comment").unwrap();
    let expected = |item: &Item| Expected {
        name: item.entry.name().to_vec(),
        pattern: item.content.clone(),
        len: item.content.len() as u64,
    };
    (zip.finish().unwrap(), items.iter().map(expected).collect())
}

fn varied_items(large: bool) -> Vec<Item> {
    let mut items = every_way();
    let inner_archive = write_all(&items[..24], false);
    let mut add = |entry, content: &[u8], coding, feed| {
        items.push(Item::new(entry, content, coding, feed));
    };
    add(Entry::directory("папка"), b"", Coding::Stored, Feed::Slice);
    let described = Entry::file("папка/第 1.txt").comment("é").extra_field(0xcafe, b"data");
    add(described.unix_time(1 << 32), b"described", Coding::Stored, Feed::Slice);
    // Its descriptors must not pass for the outer entry's.
    add(Entry::file("inner.zip"), &inner_archive, Coding::Stored, Feed::Undeclared);
    for (label, content) in samples(70_000) {
        add(Entry::file(label).unix_time(1 << 30), &content, Coding::Deflate, Feed::Undeclared);
    }
    for (coding, feed) in CODINGS.iter().flat_map(|&coding| FEEDS.map(|feed| (coding, feed))) {
        if large {
            add(Entry::file(format!("{coding:?}{feed:?}")).large(), &text(999, 1), coding, feed);
        }
    }
    for level in 1..=9 {
        let short = [0, 1, 60, 3000].into_iter().flat_map(samples).map(|(_, content)| content);
        for (index, content) in short.chain([of_every_kind()]).enumerate() {
            let (entry, feed) = (Entry::file(format!("level {level}/{index}")), FEEDS[index % 3]);
            items.push(Item::new(entry, &content, Coding::Deflate, feed).at_level(level));
        }
    }
    items
}

/// Long enough for the window to slide, with blocks of each kind and the longest distance.
fn of_every_kind() -> Vec<u8> {
    let far = [random(999, 1), vec![0; (32 << 10) - 999], random(999, 1)].concat();
    samples(30_000).into_iter().flat_map(|(_, content)| content).chain(far).collect()
}

#[test]
#[ignore = "needs other programs"]
fn every_reader_gives_the_content_back() {
    for seekable in [false, true] {
        let (archive, expected) = save(&varied_items(true), seekable);
        assert_all_read(archive.path(), &expected);
    }
}

#[test]
#[ignore = "needs other programs"]
fn zip_input_stream_reads_all_but_stored_entries_with_descriptors() {
    let (archive, expected) = save(&varied_items(true), true);
    Tool::JavaZipInputStream.assert_reads(archive.path(), &expected);

    let (refused, read): (Vec<_>, Vec<_>) = varied_items(false).into_iter().partition(|item| {
        item.coding == Coding::Stored && matches!(item.feed, Feed::Undeclared | Feed::Sized)
    });
    let (archive, expected) = save(&read, false);
    Tool::JavaZipInputStream.assert_reads(archive.path(), &expected);

    let (archive, _) = save(&refused, false);
    let output = Tool::JavaZipInputStream.command(archive.path()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("only DEFLATED entries"));
}

#[test]
#[ignore = "needs other programs"]
fn no_reader_is_misled_by_a_false_end_record() {
    // The others get the same remedy, and some of these programs are slow to start.
    let (archive, expected) = save(&disguised_entries()[..1], false);
    assert_all_read(archive.path(), &expected);
}

#[test]
#[ignore = "needs other programs"]
fn an_empty_archive_opens() {
    let (archive, _) = save(&[], false);
    for tool in [Tool::SevenZip, Tool::BsdtarFromPipe, Tool::Python, Tool::JavaZipFile] {
        tool.assert_reads(archive.path(), &[]);
    }
}

#[test]
#[ignore = "needs other programs"]
fn unpacking_restores_names_times_modes_and_links() {
    let script = Entry::file("папка/第 1.sh").mode(0o750).unix_time(1_700_000_001);
    let items = [
        Item::new(Entry::directory("empty").mode(0o700), b"", Coding::Stored, Feed::Slice),
        Item::new(script, b"content", Coding::Deflate, Feed::Undeclared),
        Item::new(Entry::symlink("link"), b"empty", Coding::Stored, Feed::Slice),
    ];
    let (archive, _) = save(&items, false);
    for words in [&["unzip", "-q"][..], &["7z", "x"], &["bsdtar", "-xf"]] {
        let folder = tempfile::tempdir().unwrap();
        succeed(command(words).arg(archive.path()).current_dir(&folder));
        let [empty, script, link] =
            ["empty", "папка/第 1.sh", "link"].map(|name| folder.path().join(name));
        assert_eq!(fs::read(&script).unwrap(), b"content");
        let [empty, script] = [empty, script].map(|path| fs::metadata(path).unwrap());
        assert_eq!([empty.mode(), script.mode()], [0o040_700, 0o100_750], "{words:?}");
        assert_eq!(script.mtime(), 1_700_000_001, "{words:?}");
        assert_eq!(fs::read_link(link).unwrap().as_os_str(), "empty");
    }
}

#[test]
#[ignore = "needs other programs"]
fn gzip_reads_members_of_every_level_with_their_flushes() {
    let (mut file, mut expected) = (NamedTempFile::new().unwrap(), Vec::new());
    let contents = [0, 5, 200_000].into_iter().flat_map(samples).map(|(_, content)| content);
    let contents: Vec<_> = contents.chain([of_every_kind()]).collect();
    for (level, content) in (0..=9).flat_map(|level| contents.iter().map(move |one| (level, one))) {
        let machine = surprisal::deflate::GzipEncoder::with_level(level);
        let mut writer = surprisal::write::Writer::with_machine(&mut file, machine);
        for piece in content.chunks(90_000) {
            writer.write_all(piece).and_then(|()| writer.flush()).unwrap();
        }
        writer.finish().unwrap();
        expected.extend_from_slice(content);
    }
    assert!(succeed(command(&["gzip", "-d"]).stdin(piped(file.path()))) == expected);
}
