//! Archives past the limits of plain ZIP. Each large one takes up to 5 GiB of temporary space.

use super::tools::{Expected, Tool, assert_all_read};
use crate::test_data::text;
use crate::zip::script::open;
use std::io::Write;
use surprisal::zip::Entry;
use tempfile::NamedTempFile;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    StoredWithDescriptors,
    StoredAndPatched,
    DeflatedWithDescriptors,
}

fn check(entries: &[Expected], way: Way) {
    let (mut zip, mut sizer) = open(NamedTempFile::new().unwrap(), way == Way::StoredAndPatched);
    for expected in entries {
        let entry = Entry::file(&expected.name).size(expected.len);
        sizer.start(&entry).unwrap();
        let entry = if way == Way::DeflatedWithDescriptors { entry.deflate() } else { entry };
        let mut writer = zip.start(&entry).unwrap();
        expected.pieces().for_each(|piece| writer.write_all(piece).unwrap());
        writer.finish().unwrap();
    }
    let archive = zip.finish().unwrap();
    if way != Way::DeflatedWithDescriptors {
        assert_eq!(archive.as_file().metadata().unwrap().len(), sizer.archive_len());
    }
    assert_all_read(archive.path(), entries);
    if way != Way::StoredWithDescriptors {
        Tool::JavaZipInputStream.assert_reads(archive.path(), entries);
    }
}

fn five_gibibytes_and_a_small_entry(way: Way) {
    // The pattern's length is odd, so content that is out by 2^32 bytes differs. Most of it does
    // not shrink, so the deflated entry passes 4 GiB too.
    let pattern = [text(100_003, 1), crate::test_data::random(1 << 20, 2)].concat();
    let large = Expected { name: b"large".to_vec(), pattern, len: 5 << 30 };
    let small = Expected { name: b"small".to_vec(), pattern: b"the end".to_vec(), len: 7 };
    check(&[large, small], way);
}

#[test]
#[ignore = "slow, and needs other programs"]
fn five_gibibytes_stored() {
    five_gibibytes_and_a_small_entry(Way::StoredWithDescriptors);
}

#[test]
#[ignore = "slow, and needs other programs"]
fn five_gibibytes_patched() {
    five_gibibytes_and_a_small_entry(Way::StoredAndPatched);
}

#[test]
#[ignore = "slow, and needs other programs"]
fn five_gibibytes_deflated() {
    five_gibibytes_and_a_small_entry(Way::DeflatedWithDescriptors);
}

#[test]
#[ignore = "slow, and needs other programs"]
fn seventy_thousand_entries() {
    let entry = |index: u64| Expected {
        name: format!("{}/{index}", index % 100).into_bytes(),
        pattern: format!("{index} ").into_bytes(),
        len: index % 50,
    };
    let entries: Vec<_> = (0..70_000).map(entry).collect();
    for way in [Way::StoredWithDescriptors, Way::StoredAndPatched, Way::DeflatedWithDescriptors] {
        check(&entries, way);
    }
}
