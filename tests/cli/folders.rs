//! `-r`, and a folder without it.

use crate::sandbox::{Ran, Sandbox, packed};
use std::os::unix::fs::symlink;

fn tree() -> Sandbox {
    let sandbox = Sandbox::with(&[
        ("top/b", b"two"),
        ("top/a/.hidden", b"one "),
        ("top/old.sur", &packed(b"old")),
        ("outside/file", b"outside"),
    ]);
    symlink("../outside", sandbox.path("top/folder-link")).unwrap();
    symlink("../outside/file", sandbox.path("top/file-link")).unwrap();
    Ran::of(&mut sandbox.shell("mkfifo top/pipe")).succeeds();
    sandbox
}

fn files(sandbox: &Sandbox) -> String {
    Ran::of(&mut sandbox.shell("echo $(find top outside -type f | LC_ALL=C sort)")).prints()
}

#[test]
fn a_tree_is_packed_and_unpacked_without_leaving_it() {
    let sandbox = tree();
    sandbox.run("pack -r --rm top").succeeds();
    assert_eq!(files(&sandbox), "outside/file top/a/.hidden.sur top/b.sur top/old.sur\n");

    sandbox.write("top/plain", b"not packed");
    assert_eq!(sandbox.run("test -rv top").stderr().matches(": intact").count(), 3);
    assert_eq!(sandbox.run("inspect -r --json top").prints().lines().count(), 3);
    assert_eq!(sandbox.run("unpack -rc top").prints(), "one twoold");
    sandbox.run("-dr --rm top").succeeds();
    assert_eq!(files(&sandbox), "outside/file top/a/.hidden top/b top/old top/plain\n");
    assert_eq!(sandbox.read("top/b"), b"two");
}

#[test]
fn a_named_link_to_a_folder_is_followed() {
    let sandbox = tree();
    sandbox.run("pack -r top/folder-link top/b").succeeds();
    assert_eq!(sandbox.read_packed("outside/file.sur"), b"outside");
    assert_eq!(sandbox.read_packed("top/b.sur"), b"two");
}

#[test]
fn one_failure_does_not_end_the_walk() {
    let sandbox = tree();
    sandbox.write("top/a/.hidden.sur", b"in the way");
    sandbox.run("pack -r --rm top").fails(&["top/a/.hidden.sur exists"]);
    assert_eq!(sandbox.read("top/a/.hidden"), b"one ");
    assert_eq!(sandbox.read_packed("top/b.sur"), b"two");
}

#[test]
fn samples_can_come_from_a_folder() {
    let sandbox = tree();
    let by_name = sandbox.run("train -o - top/a/.hidden top/b top/old.sur").succeeds();
    assert!(sandbox.run("train -r -o - top").succeeds() == by_name);
    assert!(
        sandbox.run("bench -r -m stored outside").prints().starts_with("outside/file: 7 bytes")
    );
}

#[test]
fn a_folder_without_the_flag_gets_its_ways_out() {
    let sandbox = tree();
    sandbox.run("pack top").fails(&["top: it is a folder", "-r", "tar", "`surprisal zip`"]);
    for command in ["unpack", "test", "inspect", "bench", "train -o book"] {
        sandbox.run(&format!("{command} top")).fails(&["top: it is a folder", "-r"]);
    }
    sandbox.run("explain top").fails(&["top: it is a folder", "tar"]);
    sandbox.run("pack -r outside -o out").rejects_usage(&["-o takes one input, not a folder"]);
    assert_eq!(sandbox.listing(), "outside top");
}
