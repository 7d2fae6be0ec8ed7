//! `-1` to `-9` and `--level`, for frames, gzip and ZIP.

use crate::sandbox::{DEFAULT, Sandbox};
use crate::test_data::log_lines;
use std::io::{Cursor, Read, Write};
use surprisal::deflate::GzipEncoder;
use surprisal::{Method, Options, compress};
use zip::CompressionMethod::{Deflated, Stored};

fn with_log() -> (Sandbox, Vec<u8>) {
    let log = log_lines(1000, 1).concat();
    (Sandbox::with(&[("log", &log)]), log)
}

#[test]
fn each_way_to_give_a_level_reaches_the_encoder_and_the_last_counts() {
    let (sandbox, log) = with_log();
    let at = |level| compress(&log, Options::new(DEFAULT).level(level));
    assert!(at(1) != at(3) && at(3) != at(6) && at(6) != at(9));
    for (flags, level) in [
        ("", 3),
        ("-1", 1),
        ("--fast", 1),
        ("--level 6", 6),
        ("--best", 9),
        ("-9 -1", 1),
        ("-1 --level=9", 9),
        ("--level 9 -k6", 6),
    ] {
        assert!(sandbox.run(&format!("pack -c {flags} log")).succeeds() == at(level), "{flags}");
    }
}

#[test]
fn a_method_without_levels_ignores_one_and_says_so_if_it_was_not_named() {
    let (sandbox, log) = with_log();
    let plain = compress(&log, Method::Huffman);
    assert!(sandbox.run("pack -c -9 -m huffman log").succeeds() == plain);
    let ran = sandbox.run("pack -c -9 -t none log");
    assert!(ran.0.status.success() && ran.0.stdout == plain);
    assert!(ran.stderr().contains("add -m auto"), "{}", ran.stderr());
}

#[test]
fn gzip_has_gzips_default_level_and_level_0_finds_no_matches() {
    let (sandbox, log) = with_log();
    let run = |flag| sandbox.run(&format!("pack -c --format gzip {flag} log")).succeeds();
    for (flag, encoder) in [
        ("", GzipEncoder::with_level(6)),
        ("-1", GzipEncoder::with_level(1)),
        ("-0", GzipEncoder::new()),
    ] {
        let mut writer = surprisal::write::Writer::with_machine(Vec::new(), encoder);
        writer.write_all(&log).unwrap();
        assert!(run(flag) == writer.finish().unwrap(), "{flag}");
    }
    assert!(run("").len() * 2 < run("-0").len());
}

#[test]
fn zip_deflates_at_the_level_given() {
    let (sandbox, log) = with_log();
    let entry = |flags| {
        let archive = sandbox.run(&format!("zip {flags} log")).succeeds();
        let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
        let (mut file, mut content) = (archive.by_index(0).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        assert!(content == log, "{flags}");
        (file.compression(), file.compressed_size())
    };
    let [usual, fast, huffman] = ["--deflate", "-1", "--deflate -0"].map(entry);
    assert_eq!([usual.0, fast.0, huffman.0], [Deflated; 3]);
    assert!(usual.1 < fast.1 && fast.1 * 2 < huffman.1, "{usual:?} {fast:?} {huffman:?}");
    assert_eq!(entry("--level 6"), usual);
    assert_eq!(["", "-0"].map(entry), [(Stored, log.len() as u64); 2]);
}
