//! DEFLATE's levels take memory as content comes, and only so much.

use crate::test_data::{text, two_symbols};
use allocation_counter::measure;
use std::io::{self, Write};
use surprisal::zip::{self, Entry};
use surprisal::{deflate::GzipEncoder, write::Writer};

fn peak(level: u32, content: &[u8]) -> u64 {
    let heap = measure(|| {
        let mut writer = Writer::with_machine(io::sink(), GzipEncoder::with_level(level));
        writer.write_all(content).and_then(|()| writer.finish()).unwrap();
    });
    heap.bytes_max
}

#[test]
fn a_short_stream_takes_little_and_a_long_one_under_two_mebibytes() {
    let long =
        [text(400_000, 1), crate::test_data::random(200_000, 1), two_symbols(99_000, 1)].concat();
    for level in 1..=9 {
        let (short, long) = (peak(level, &long[..200]), peak(level, &long));
        assert!(short < 32 << 10 && long < 2 << 20, "level {level}: {short} and {long} bytes");
    }
}

#[test]
fn tiny_entries_share_one_small_compressor() {
    let content = text(200, 2);
    let allocated = |entry: fn(Entry) -> Entry| {
        let heap = measure(|| {
            let mut zip = zip::Writer::new(io::sink());
            for index in 0..2000 {
                zip.add(&entry(Entry::file(format!("{index:08}"))), &content).unwrap();
            }
        });
        heap.bytes_total
    };
    let (plain, matching) = (allocated(Entry::deflate), allocated(|entry| entry.deflate_level(9)));
    assert!(matching < plain + (32 << 10), "{plain} and {matching} bytes");
}
