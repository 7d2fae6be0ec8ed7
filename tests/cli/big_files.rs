//! Threads, ranges and recovery.

use crate::sandbox::{DEFAULT, Ran, Sandbox, packed, wait_until};
use crate::test_data::text;
use serde_json::Value;
use std::io::Write;
use std::process::Stdio;
use surprisal::{Method, Options};

const MIB: usize = 1 << 20;

/// The content's and the packed offset of each range that decodes independently.
fn ranges(sandbox: &Sandbox, name: &str) -> Vec<(usize, usize)> {
    let listing = sandbox.run(&format!("inspect --json {name}")).succeeds();
    let listing: Value = serde_json::from_slice(&listing).unwrap();
    let field = |range: &Value, key| range[key].as_u64().unwrap() as usize;
    let ranges = listing["ranges"].as_array().unwrap().iter();
    ranges.map(|range| (field(range, "content_offset"), field(range, "offset"))).collect()
}

#[test]
fn every_thread_count_gives_the_same_bytes() {
    // Unlike `huffman`, this method goes to the threads from its first unit on.
    let content = text(3 * MIB + 5, 1);
    let wire = surprisal::compress(&content, Method::Arithmetic);
    let sandbox = Sandbox::with(&[("a", &content), ("a.sur", &wire), ("cut", &wire[..MIB])]);
    for threads in ["-T0", "-T 2", "--threads 5"] {
        assert!(sandbox.run(&format!("pack -c -m arithmetic {threads} a")).succeeds() == wire);
        assert!(sandbox.run(&format!("unpack -c {threads} a.sur")).succeeds() == content);
        sandbox.run(&format!("test {threads} a.sur cut")).fails(&["cut: ", "cut short"]);
    }
    sandbox.run("pack -c -T 100000 a").rejects_usage(&["--threads", "1024"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_thread_count_reaches_the_coders() {
    let content = text(4 * MIB, 1);
    let wire = surprisal::compress(&content, Method::Arithmetic);
    let sandbox = Sandbox::with(&[]);
    for (args, input) in
        [("pack -m arithmetic -fo out", &content), ("unpack -fo out", &wire), ("test", &wire)]
    {
        let mut child = sandbox.command(args).arg("-T2").stdin(Stdio::piped()).spawn().unwrap();
        let (most, last) = input.split_at(input.len() - 1);
        child.stdin.as_mut().unwrap().write_all(most).unwrap();
        let threads = format!("/proc/{}/task", child.id());
        wait_until(|| std::fs::read_dir(&threads).unwrap().count() > 1);
        child.stdin.as_mut().unwrap().write_all(last).unwrap();
        Ran(child.wait_with_output().unwrap()).succeeds();
    }
}

#[test]
fn a_range_comes_from_joined_frames_with_or_without_an_index() {
    let content = text(3 * MIB, 1);
    let (first, second) = content.split_at(2 * MIB + 100);
    let sandbox = Sandbox::with(&[]);
    let indexed = sandbox.pipe("pack --seekable", first).succeeds();
    assert!(indexed == surprisal::compress(first, Options::new(DEFAULT).seekable(true)));
    sandbox.write("a.sur", &[indexed, packed(second)].concat());
    for (range, expected) in [
        ("0:1", 0..1),
        ("1048570:12", MIB - 6..MIB + 6),
        ("2M:4K", 2 * MIB..2 * MIB + 4096),
        ("2.5M:", 5 * MIB / 2..3 * MIB),
        ("3145720:1G", 3 * MIB - 8..3 * MIB),
        ("3M:1", 0..0),
        ("7:0", 0..0),
    ] {
        let part = sandbox.run(&format!("unpack --range {range} a.sur")).succeeds();
        assert!(part == content[expected], "{range}");
    }
    // A part never takes the name of the whole.
    assert_eq!(sandbox.listing(), "a.sur");
    Ran::of(&mut sandbox.shell("$S unpack --range 5:5 -o part < a.sur")).succeeds();
    assert_eq!(sandbox.read("part"), content[5..10]);
}

#[test]
fn impossible_ranges_are_refused() {
    let wire = packed(b"abracadabra");
    let sandbox = Sandbox::with(&[("a.sur", &wire)]);
    sandbox.run("unpack --range 12:1 a.sur -o out").fails(&["a.sur: it holds 11 bytes"]);
    sandbox.run("unpack --range 12 a.sur").rejects_usage(&["START:LENGTH"]);
    sandbox.run("unpack --range 0:1 --recover a.sur").rejects_usage(&["--range", "--recover"]);
    for flag in ["--range 0:1", "--recover"] {
        sandbox.pipe(&format!("unpack {flag}"), &wire).fails(&["standard input", "to a file"]);
    }
    assert_eq!(sandbox.listing(), "a.sur");
}

#[test]
fn recovery_saves_the_intact_units_and_names_the_lost_ranges() {
    let content = text(4 * MIB, 1);
    let mut wire = surprisal::compress(&content, Method::Huffman);
    let sandbox = Sandbox::with(&[("good.sur", &wire)]);
    sandbox.run("unpack --recover good.sur").succeeds();
    assert!(sandbox.read("good") == content);

    let [_, second, third, last] = ranges(&sandbox, "good.sur")[..] else { panic!() };
    wire[second.1 + 100] ^= 1;
    sandbox.write("a.sur", &wire[..last.1 + 100]);
    let ran = sandbox.run("unpack --recover a.sur");
    assert_eq!(ran.0.status.code(), Some(1));
    let lines: Vec<_> = ran.stderr().lines().collect();
    let expected = [
        format!("a.sur: lost the range {}:{}: damaged data", second.0, third.0 - second.0),
        format!("a.sur: lost an unknown length from {}: the stream is cut short", last.0),
        "a.sur: it is damaged in 2 places: the 2,097,152 bytes that could be saved are in a".into(),
    ];
    assert_eq!(lines.len(), expected.len(), "{lines:?}");
    assert!(lines.iter().zip(expected).all(|(line, part)| line.contains(&part)), "{lines:?}");
    assert!(sandbox.read("a") == [&content[..second.0], &content[third.0..last.0]].concat());
}

#[test]
fn recovering_nothing_replaces_nothing() {
    let sandbox = Sandbox::with(&[("a", b"old"), ("a.sur", b"not packed at all")]);
    let ran = sandbox.run("unpack -f --recover a.sur");
    assert_eq!(ran.0.status.code(), Some(1));
    assert!(ran.stderr().contains("nothing in it is intact"), "{}", ran.stderr());
    assert_eq!((sandbox.read("a"), sandbox.listing()), (b"old".into(), "a a.sur".into()));
}

/// A sound frame of a method that no release has yet.
fn from_the_future(content: &[u8]) -> Vec<u8> {
    let mut wire = surprisal::compress(content, Method::Stored);
    wire[5] = 200;
    let check = crc32fast::hash(&wire[..8]) as u16;
    wire[8..10].copy_from_slice(&check.to_le_bytes());
    wire
}

#[test]
fn recovery_names_a_frame_of_a_newer_release_and_does_not_call_it_lost() {
    let (old, new) = (packed(b"old"), from_the_future(b"newer"));
    let cut = &old[..old.len() - 1];
    for (wire, conclusion) in [
        (new.clone(), "it needs a newer release of surprisal for 1 frame: upgrade"),
        ([&old[..], &new, &old].concat(), "for 1 frame: the 6 bytes that could be saved are in a"),
        ([&new, &old, cut].concat(), "damaged in 1 place, and needs a newer release for 1 frame"),
    ] {
        let ran = Sandbox::with(&[("a.sur", &wire)]).run("unpack --recover a.sur");
        let lines: Vec<_> = ran.stderr().lines().collect();
        assert_eq!(ran.0.status.code(), Some(1));
        assert!(
            lines[0].ends_with(": its frame has method 200, which needs a newer release"),
            "{lines:?}"
        );
        assert!(lines[lines.len() - 1].contains(conclusion), "{lines:?}");
        assert!(!lines[0].contains("lost") && !ran.stderr().contains("another copy"), "{lines:?}");
    }
}
