//! `--rm` never removes the only copy of anything.

use crate::sandbox::{Ran, Sandbox, packed};
use crate::test_data::text;
use std::os::unix::fs::symlink;

#[test]
fn an_input_goes_once_its_output_is_there() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    for (args, listing) in [
        ("pack --rm a", "a.sur"),
        ("unpack -k --rm a.sur", "a"),
        ("pack --rm a -o b", "b"),
        ("unpack --rm -k b -o c", "b c"),
    ] {
        sandbox.run(args).succeeds();
        assert_eq!(sandbox.listing(), listing, "{args}");
    }
    assert_eq!(sandbox.read("c"), b"content");
    sandbox.pipe("pack --rm -o d", b"content").succeeds();
}

#[test]
fn an_input_stays_after_any_failure() {
    let wire = packed(&text(100_000, 1));
    let sandbox =
        Sandbox::with(&[("a", &wire), ("a.sur", b"in the way"), ("cut.sur", &wire[..9000])]);
    sandbox.run("pack --rm a").fails(&["exists"]);
    sandbox.run("pack --rm -f a -o a").fails(&["both an input and the output"]);
    sandbox.run("unpack --rm cut.sur").fails(&["cut short"]);
    Ran::of(&mut sandbox.shell("ulimit -f 8; $S pack --rm a -o b")).fails(&["large"]);
    for part in ["--range 0:1", "--recover"] {
        sandbox.run(&format!("unpack --rm {part} a -o b")).rejects_usage(&["--rm"]);
    }
    assert_eq!(sandbox.listing(), "a a.sur cut.sur");
}

#[test]
fn an_input_stays_when_no_file_takes_its_place() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    symlink("a", sandbox.path("link")).unwrap();
    sandbox.run("train -o book a").succeeds();
    for (args, reason) in [
        ("-c a", "a: not removed, since its output is a stream"),
        ("a -o /dev/null", "a: not removed, since its output is a stream"),
        ("link", "link: not removed, since it is a link"),
        ("-D book book", "book: not removed, since it is the codebook"),
    ] {
        let ran = sandbox.run(&format!("pack --rm {args}"));
        assert!(ran.0.status.success() && ran.stderr().contains(reason), "{}", ran.stderr());
    }
    assert_eq!(sandbox.listing(), "a book book.sur link link.sur");
}

#[test]
fn a_later_output_does_not_replace_the_only_copy() {
    let sandbox = Sandbox::with(&[("a.sur", &packed(b"first")), ("a.gz", &packed(b"second"))]);
    sandbox.run("unpack -f --rm a.sur a.gz").fails(&["a.gz: ", "another output"]);
    assert_eq!((sandbox.read("a"), sandbox.listing()), (b"first".into(), "a a.gz".into()));
}

#[test]
fn an_input_that_is_still_being_written_stays() {
    let sandbox = Sandbox::with(&[("log", &text(1 << 20, 1))]);
    let writer = "(while [ ! -e log.sur ]; do echo line >> log; done) &";
    Ran::of(&mut sandbox.shell(&format!("{writer} $S pack -m bwt --rm log")))
        .fails(&["log: it changed while it was read, so it is kept"]);
    assert_eq!(sandbox.listing(), "log log.sur");
}
