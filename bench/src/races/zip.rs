//! Stored ZIP entries against the `zip` and `rawzip` crates. Each writes to memory that has been
//! touched already, and the `zip` crate checks each archive.

use crate::harness::Set;
use anyhow::{Result, ensure};
use std::io::{Cursor, Read, Seek, Write};
use std::time::{Duration, Instant};
use surprisal::zip::{Entry, Writer};
use zip::write::{SimpleFileOptions, ZipWriter};

const MIN_ROUNDS: usize = 8;
const LARGE_LEN: usize = 64 << 20;
const TINY_FILES: usize = 100_000;
const TINY_MAX_LEN: usize = 64;

type Files<'a> = [(String, &'a [u8])];
type Sink<'a, 'b> = &'a mut Cursor<&'b mut [u8]>;
type WriteArchive = fn(&Files<'_>, Sink<'_, '_>) -> Result<()>;

const CONTENDERS: [(&str, WriteArchive); 5] = [
    ("zip, seeking", |files, sink| with_zip(files, ZipWriter::new(sink))),
    ("zip, streaming", |files, sink| with_zip(files, ZipWriter::new_stream(sink))),
    ("rawzip", with_rawzip),
    ("surprisal, streams", with_streams),
    ("surprisal, slices", with_slices),
];

pub fn run(set: &Set) -> Result<()> {
    let content = set.files.concat().repeat(LARGE_LEN.div_ceil(set.len()));
    let mut rest = &content[..];
    let tiny = (0..TINY_FILES).filter_map(|index| rest.split_off(..1 + index % TINY_MAX_LEN));
    let time = set.time / 3;
    race("The set's files", &named(set.files.iter().map(Vec::as_slice)), time)?;
    race("Two files of 64 MiB", &named([&content[..LARGE_LEN]; 2]), time)?;
    race("100,000 files of 1 to 64 bytes", &named(tiny), time)
}

fn named<'a>(contents: impl IntoIterator<Item = &'a [u8]>) -> Vec<(String, &'a [u8])> {
    let name = |index: usize| format!("folder-{}/file-{index}.dat", index % 97);
    (0..).map(name).zip(contents).collect()
}

fn race(title: &str, files: &Files<'_>, time: Duration) -> Result<()> {
    let mut room = vec![1; files.iter().map(|file| file.1.len() + 300).sum::<usize>() + 300];
    let mut scores = CONTENDERS.map(|_| (0, Vec::new()));
    for ((_, write), (len, _)) in CONTENDERS.iter().zip(&mut scores) {
        let mut sink = Cursor::new(&mut room[..]);
        write(files, &mut sink)?;
        *len = sink.position() as usize;
        check(&room[..*len], files)?;
    }
    let start = Instant::now();
    while scores[0].1.len() < MIN_ROUNDS || start.elapsed() < time {
        // Whoever runs after rawzip measures a tenth slower, so each round has another order. The
        // number of contenders is prime, and any stride visits them all.
        let stride = 1 + scores[0].1.len() % (CONTENDERS.len() - 1);
        for index in (1..=CONTENDERS.len()).map(|turn| turn * stride % CONTENDERS.len()) {
            let start = Instant::now();
            CONTENDERS[index].1(files, &mut Cursor::new(&mut room[..]))?;
            scores[index].1.push(start.elapsed());
        }
    }

    let medians = scores.map(|(len, mut times)| {
        times.sort();
        (len, times[times.len() / 2].as_secs_f64())
    });
    let (zip, rawzip) = (medians[0].1.min(medians[1].1), medians[2].1);
    println!("| {title} | Bytes | ms | Speed to the faster zip | Speed to rawzip |");
    println!("|---|--:|--:|--:|--:|");
    for ((name, _), (len, seconds)) in CONTENDERS.iter().zip(medians) {
        let (millis, to_zip, to_rawzip) = (seconds * 1e3, zip / seconds, rawzip / seconds);
        println!("| {name} | {len} | {millis:.2} | {to_zip:.2} | {to_rawzip:.2} |");
    }
    println!();
    Ok(())
}

fn check(archive: &[u8], files: &Files<'_>) -> Result<()> {
    let (mut reader, mut back) = (zip::ZipArchive::new(Cursor::new(archive))?, Vec::new());
    for (name, content) in files {
        back.clear();
        reader.by_name(name)?.read_to_end(&mut back)?;
        ensure!(back == *content, "the round trip changed {name}");
    }
    Ok(())
}

fn with_zip(files: &Files<'_>, mut zip: ZipWriter<impl Write + Seek>) -> Result<()> {
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in files {
        zip.start_file(name, options)?;
        zip.write_all(content)?;
    }
    Ok(zip.finish().map(drop)?)
}

fn with_rawzip(files: &Files<'_>, sink: Sink<'_, '_>) -> Result<()> {
    let mut zip = rawzip::ZipArchiveWriter::new(sink);
    for (name, content) in files {
        let (mut entry, config) = zip.new_file(name.as_str()).start()?;
        let mut writer = config.wrap(&mut entry);
        writer.write_all(content)?;
        let (_, descriptor) = writer.finish()?;
        entry.finish(descriptor)?;
    }
    Ok(zip.finish().map(drop)?)
}

fn with_streams(files: &Files<'_>, sink: Sink<'_, '_>) -> Result<()> {
    let mut zip = Writer::new(sink);
    for (name, content) in files {
        let mut entry = zip.start(&Entry::file(name))?;
        entry.write_all(content)?;
        entry.finish()?;
    }
    Ok(zip.try_finish()?)
}

fn with_slices(files: &Files<'_>, sink: Sink<'_, '_>) -> Result<()> {
    let mut zip = Writer::new(sink);
    for (name, content) in files {
        zip.add(&Entry::file(name), content)?;
    }
    Ok(zip.try_finish()?)
}
