//! Entries at DEFLATE's levels.

use super::script::{Coding, FEEDS, Feed, Item, assert_reads_back, open, write_all};
use crate::test_data::{random, text};
use std::io::{Cursor, Write};
use surprisal::zip::{Archive, Entry, Writer};
use surprisal::{deflate::Encoder, write};

/// A local header's length, for the name "a".
const HEADER_LEN: usize = 31;

fn raw_stream(level: u32, content: &[u8]) -> Vec<u8> {
    let mut writer = write::Writer::with_machine(Vec::new(), Encoder::with_level(level));
    writer.write_all(content).and_then(|()| writer.finish()).unwrap()
}

fn item(name: &str, level: u32, content: &[u8], feed: Feed) -> Item {
    Item::new(Entry::file(name), content, Coding::Deflate, feed).at_level(level)
}

#[test]
fn each_entry_has_its_own_level_and_no_history() {
    let content = text(70_000, 1);
    let mut items = Vec::new();
    for (index, level) in [6, 6, 0, 6, 1, 2, 3, 4, 5, 7, 8, 9, 99].into_iter().enumerate() {
        for len in [0, 900, content.len()] {
            items.push(item(&format!("{index}-{len}"), level, &content[..len], FEEDS[index % 4]));
        }
    }
    for seekable in [false, true] {
        let archive = write_all(&items, seekable);
        assert_reads_back(&archive, &items);
        let mut reader = zip::ZipArchive::new(Cursor::new(&archive)).unwrap();
        for (index, item) in items.iter().enumerate() {
            let alone = write_all(std::slice::from_ref(item), seekable);
            let mut alone = zip::ZipArchive::new(Cursor::new(alone)).unwrap();
            let sizes = [
                reader.by_index(index).unwrap().compressed_size(),
                alone.by_index(0).unwrap().compressed_size(),
            ];
            assert_eq!(sizes[0], sizes[1], "{:?}", item.entry);
        }
    }
}

#[test]
fn a_size_from_the_encoder_can_be_declared_and_the_archive_predicted() {
    for (level, len) in [(0, 70_000), (1, 500), (6, 140_000), (9, 70_000)] {
        let content = text(len, 2);
        let stream = raw_stream(level, &content);
        for (feed, seekable) in FEEDS.into_iter().zip([false, true, false, true]) {
            let mut item = item("a", level, &content, feed);
            item.entry = item.entry.size(len as u64).compressed_size(stream.len() as u64);
            let (mut zip, mut sizer) = open(Cursor::new(Vec::new()), seekable);
            item.write(&mut zip).unwrap();
            item.count(&mut sizer).unwrap();
            let archive = zip.finish().unwrap().into_inner();
            assert_eq!(sizer.archive_len(), archive.len() as u64, "level {level}, {feed:?}");
            assert!(archive[HEADER_LEN..].starts_with(&stream), "level {level}, {feed:?}");
        }
    }
}

/// A writer keeps the output of its first pass over a slice up to 4 MiB, and makes more anew.
#[test]
fn a_slice_gives_the_same_archive_in_one_pass_or_two() {
    for noise in [1 << 20, (4 << 20) - 40_000, 5 << 20] {
        let content = [random(noise, 3), text(200_000, 3)].concat();
        let entry = Entry::file("a").deflate_level(1);
        let (mut zip, mut archive) = (Writer::new(Vec::new()), Archive::new());
        zip.add(&entry, &content).unwrap();
        archive.add(&entry, &content).unwrap();
        assert!(zip.finish().unwrap().starts_with(archive.pending()), "{noise}");
    }
}
