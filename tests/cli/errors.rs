//! An error is one line with the file, the cause and what to do.

use crate::sandbox::{Ran, Sandbox, packed};
use crate::test_data::{random, text};
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

#[test]
fn the_other_files_go_on_after_one_fails() {
    let sandbox = Sandbox::with(&[("a", b"one"), ("b", b"two")]);
    sandbox.run("pack a missing b").fails(&["missing: No such file or directory: check the name"]);
    assert_eq!(sandbox.listing(), "a a.sur b b.sur");
    assert_eq!(sandbox.run("unpack -c a.sur a b.sur").fails(&["a: "]), b"onetwo");
}

#[test]
fn wrong_files_are_named_with_the_way_out() {
    let wire = packed(&text(5000, 1));
    let mut damaged = wire.clone();
    damaged[1000] ^= 1;
    let sandbox = Sandbox::with(&[
        ("empty.sur", b""),
        ("text.sur", b"plain words"),
        ("zstd.sur", b"\x28\xb5\x2f\xfd\0\0\0\0"),
        ("cut.sur", &wire[..1000]),
        ("damaged.sur", &damaged),
        ("junk.sur", &[&wire[..], b"\n"].concat()),
    ]);
    let before = sandbox.listing();
    for (name, cause, advice) in [
        ("empty.sur", "empty", "`surprisal pack`"),
        ("text.sur", "not a surprisal frame", "`surprisal pack`"),
        ("zstd.sur", "zstd format", "a tool for zstd"),
        ("cut.sur", "ends at byte 1000", "another copy"),
        ("damaged.sur", "damaged data at byte", "another copy"),
        ("junk.sur", &format!("at byte {}", wire.len()), "cut it off"),
    ] {
        for command in ["unpack", "test"] {
            sandbox.run(&format!("{command} {name}")).fails(&[
                &format!(" {name}: "),
                cause,
                advice,
            ]);
        }
    }
    assert_eq!(sandbox.listing(), before);
}

#[test]
fn wrong_names_are_named_with_the_way_out() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("b.sur", b"")]);
    fs::create_dir(sandbox.path("folder")).unwrap();
    sandbox.run("unpack a").fails(&["a: ", "does not end in .sur", "-o"]);
    sandbox.run("pack b.sur").fails(&["b.sur: ", "ends in .sur already", "-f"]);
    sandbox.run("pack folder").fails(&["folder: it is a folder"]);
    sandbox.run("pack -f a -o folder").fails(&["folder is a folder"]);
    sandbox.run("pack a -o absent/").fails(&["absent/ is a folder"]);
    sandbox.run("pack a -o absent/out").fails(&["cannot write absent/out", "make its folder"]);
    let hostile = OsStr::from_bytes(b"\x1b[2J\n\xff");
    Ran::of(sandbox.command("pack").arg(hostile)).fails(&[r"\x1b[2J\n\xff: No such file"]);
    assert_eq!(sandbox.listing(), "a b.sur folder");
}

#[test]
fn limits_name_their_flags() {
    let sandbox = Sandbox::with(&[("a.sur", &packed(&text(1 << 20, 1)))]);
    for command in ["unpack", "test"] {
        let run = |flags| sandbox.run(&format!("{command} {flags} a.sur"));
        run("--max-output 1023K").fails(&["a.sur: ", "1047552 bytes", "--max-output"]);
        run("--max-memory 1K").fails(&["a.sur: ", "limit of 1024", "--max-memory"]);
    }
    assert_eq!(sandbox.listing(), "a.sur");
    let refusal = sandbox.run("test --max-memory 1K a.sur");
    let (_, advice) = refusal.stderr().split_once("allow that with").unwrap();
    sandbox.run(&format!("unpack --max-output 1M {advice} a.sur")).succeeds();
}

#[test]
fn wrong_usage_has_its_own_status() {
    let sandbox = Sandbox::with(&[("a", b""), ("b", b"")]);
    sandbox.run("pack -m nonesuch a").rejects_usage(&["nonesuch", "stored"]);
    sandbox.run("pack -p fixed:0 a").rejects_usage(&["--partition", "1 to"]);
    sandbox.run("pack -t delta:9 a").rejects_usage(&["--transform", "1 to 8"]);
    sandbox.run("unpack --max-output lots").rejects_usage(&["--max-output", "64M"]);
    sandbox.run("pack a b -o out").rejects_usage(&["-o takes one input", "-c"]);
    sandbox.run("pack -c a -o out").rejects_usage(&["--stdout", "--output"]);
    sandbox.run("pakc a").rejects_usage(&["'pack'"]);
    assert_eq!(sandbox.listing(), "a b");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let content = random(2 << 20, 1);
    let many_frames = packed(b"x").repeat(20_000);
    let sandbox =
        Sandbox::with(&[("a", &content), ("a.sur", &packed(&content)), ("b.sur", &many_frames)]);
    for args in [
        "pack -c a a",
        "unpack -c a.sur",
        "inspect b.sur",
        "inspect --json b.sur",
        "pack a -o /dev/fd/1",
    ] {
        let mut child = sandbox.command(args).spawn().unwrap();
        drop(child.stdout.take());
        Ran(child.wait_with_output().unwrap()).succeeds();
    }
}

#[test]
fn a_named_pipe_whose_reader_goes_away_is_an_error() {
    let content = random(2 << 20, 1);
    let sandbox = Sandbox::with(&[("a", &content), ("a.sur", &packed(&content))]);
    Ran::of(&mut sandbox.shell("mkfifo fifo")).succeeds();
    for args in [
        "pack a",
        "pack --format gzip a",
        "unpack a.sur",
        "unpack --range 1: a.sur",
        "unpack --recover a.sur",
        "zip a",
        "train a",
    ] {
        Ran::of(&mut sandbox.shell(&format!("head -c 1 fifo >/dev/null & $S {args} -o fifo")))
            .fails(&["cannot write fifo: Broken pipe", "reader"]);
    }
}

/// Past its first megabytes, output is written by a thread of its own.
#[test]
fn a_failure_late_in_a_long_output_is_treated_like_an_early_one() {
    let content = random(1 << 20, 1).repeat(12);
    let wire = surprisal::compress(&content, surprisal::Method::Stored);
    let sandbox =
        Sandbox::with(&[("a", &content), ("b.sur", &wire), ("cut", &wire[..wire.len() - 1])]);
    assert!(sandbox.run("unpack -c cut").fails(&["cut short"]) == content);
    for args in ["pack -m stored a", "unpack b.sur"] {
        // The limit counts blocks of 512 bytes.
        Ran::of(&mut sandbox.shell(&format!("ulimit -f 10000; $S {args} -o out")))
            .fails(&["cannot write out"]);
        let script = format!("{{ $S {args} -c || echo failed >&2; }} | head -c 6000000");
        assert_eq!(Ran::of(&mut sandbox.shell(&script)).succeeds().len(), 6_000_000);
    }
    assert_eq!(sandbox.listing(), "a b.sur cut");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("a.sur", &packed(b"content"))]);
    for args in ["pack -c a", "unpack -c a.sur", "inspect a.sur", "completions bash", "--help"] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        Ran::of(sandbox.command(args).stdout(full))
            .fails(&["cannot write standard output: No space left on device: free some space"]);
    }
}
