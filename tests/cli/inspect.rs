//! The listing agrees with the bytes.

use crate::sandbox::{Sandbox, packed};
use crate::test_data::{log_lines, random, text};
use serde_json::{Value, json};
use surprisal::{Checksum, Codebook, Method, Options, Partition};

fn two_frames() -> (Vec<u8>, Vec<u8>) {
    let options = Options::new(Method::Stored)
        .partition(Partition::fixed(9).unwrap())
        .checksum(Checksum::End);
    (surprisal::compress(b"123456789", &options), surprisal::compress(b"abcdefghizzzz", &options))
}

#[test]
fn json_describes_each_frame_and_block() {
    let (first, second) = two_frames();
    let sandbox = Sandbox::with(&[("a\".sur", &[&first[..], &second].concat())]);
    let listing: Value =
        serde_json::from_slice(&sandbox.run("inspect --json a\".sur").succeeds()).unwrap();
    assert_eq!(listing["file"], "a\".sur");
    assert_eq!(listing["len"], first.len() + second.len());
    assert_eq!((&listing["content_len"], &listing["error"]), (&json!(22), &Value::Null));
    let [one, two] = &listing["frames"].as_array().unwrap()[..] else { panic!("{listing}") };
    assert_eq!((&one["method"], &one["checksum"]), (&json!("stored"), &json!("end")));
    assert_eq!(one["crc32"], "cbf43926");
    assert_eq!((&two["offset"], &two["len"]), (&json!(first.len()), &json!(second.len())));
    let blocks = two["blocks"].as_array().unwrap().iter();
    let blocks =
        blocks.map(|block| json!([block["kind"], block["content_offset"], block["content_len"]]));
    assert_eq!(Value::from_iter(blocks), json!([["stored", 9, 9], ["run", 18, 4]]));
}

#[test]
fn the_ranges_cover_the_content() {
    let wire = [
        surprisal::compress(&random(2_500_000, 1), Method::Huffman),
        packed(b""),
        packed(&text(100, 1)),
    ]
    .concat();
    let listing = Sandbox::with(&[]).pipe("inspect --json", &wire).succeeds();
    let listing: Value = serde_json::from_slice(&listing).unwrap();
    let ranges = listing["ranges"].as_array().unwrap();
    assert!(ranges.len() > 2, "{ranges:?}");
    let mut covered = 0;
    for range in ranges {
        assert_eq!(range["content_offset"], covered);
        covered += range["content_len"].as_u64().unwrap();
    }
    assert_eq!(covered, 2_500_100);
}

#[test]
fn json_stays_whole_wherever_the_file_is_cut() {
    let (first, second) = two_frames();
    let wire = [&first[..], &second].concat();
    let sandbox = Sandbox::with(&[]);
    for len in [0, 3, first.len() - 1, first.len() + 2, wire.len() - 1] {
        let listing = sandbox.pipe("inspect --json", &wire[..len]).fails(&["standard input"]);
        let listing: Value = serde_json::from_slice(&listing).unwrap();
        assert!(listing["error"].is_string(), "{listing}");
    }
}

#[test]
fn json_has_a_line_for_each_input_under_its_own_name() {
    let odd = "\u{1b}\u{9b}\u{202e}\\é";
    let sandbox = Sandbox::with(&[(odd, &packed(b"x"))]);
    let lines = sandbox.pipe(&format!("inspect --json missing {odd} -"), &packed(b"y"));
    let lines = String::from_utf8(lines.fails(&["missing: "])).unwrap();
    assert!(!lines.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{lines:?}");
    let outcomes = lines.lines().map(|line| {
        let listing: Value = serde_json::from_str(line).unwrap();
        json!([listing["file"], listing["error"].is_null()])
    });
    assert_eq!(Value::from_iter(outcomes), json!([["missing", false], [odd, true], ["-", true]]));
}

/// Scripts rely on these, so a field may be added but never renamed or removed.
#[test]
fn json_keeps_its_fields() {
    let codebook = Codebook::train(Method::Huffman, [b"abc"]).unwrap();
    let wire = surprisal::compress(b"abc", Options::from(&codebook).content_size(3));
    let listing = Sandbox::with(&[]).pipe("inspect --json", &wire).succeeds();
    let listing: Value = serde_json::from_slice(&listing).unwrap();
    let frame = &listing["frames"][0];
    let keys =
        |object: &Value| Vec::from_iter(object.as_object().unwrap().keys().cloned()).join(" ");
    assert_eq!(keys(&listing), "content_len error file frames len ranges");
    assert_eq!(
        keys(frame),
        "blocks checksum codebook content_len content_offset crc32 declared_len len memory method offset"
    );
    assert_eq!(
        keys(&frame["blocks"][0]),
        "content_len content_offset ends_message kind len offset"
    );
    assert_eq!(keys(&listing["ranges"][0]), "content_len content_offset len offset");
    assert_eq!(frame["codebook"], format!("{:08x}", codebook.id()));
    assert_eq!(frame["declared_len"], 3);
}

#[test]
fn the_table_has_a_row_for_each_record_and_the_totals() {
    let (first, second) = two_frames();
    let sandbox = Sandbox::with(&[("a.sur", &[first, second].concat())]);
    let table = sandbox.run("inspect a.sur").prints();
    let rows: Vec<_> = table.lines().skip(1).collect();
    let expected = [
        "frame 1: stored, checksum end",
        "stored block",
        "end: 9 bytes, CRC-32 cbf43926",
        "frame 2",
        "stored block",
        "run block",
        "end: 13 bytes",
        "a.sur: 2 frames, 3 blocks, 22 bytes of content",
    ];
    assert_eq!(rows.len(), expected.len(), "{table}");
    assert!(rows.iter().zip(expected).all(|(row, part)| row.contains(part)), "{table}");
}

#[test]
fn both_listings_show_what_auto_chose_for_each_block() {
    let ramp =
        (0..20_000_u32).flat_map(|step| (3 * step + step * step % 5).to_le_bytes()).collect();
    let parts = [log_lines(300, 1).concat(), ramp, random(5000, 1)];
    let sandbox = Sandbox::with(&[("a.sur", &parts.map(|part| packed(&part)).concat())]);
    let listing: Value =
        serde_json::from_slice(&sandbox.run("inspect --json a.sur").succeeds()).unwrap();
    let frames = listing["frames"].as_array().unwrap().iter();
    let methods = frames.map(|frame| json!([frame["method"], frame["blocks"][0]["method"]]));
    assert_eq!(
        Value::from_iter(methods),
        json!([["auto", "lz"], ["auto", "numbers"], ["auto", "stored"]])
    );
    let table = sandbox.run("inspect a.sur").prints();
    for part in ["lz block\n", "numbers block\n", "stored block\n", "\nauto chose numbers for "] {
        assert!(table.contains(part), "{part:?}: {table}");
    }
}
