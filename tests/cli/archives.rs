//! `surprisal zip`

use crate::sandbox::{Ran, Sandbox};
use crate::test_data::text;
use std::ffi::OsStr;
use std::fs;
use std::io::{Cursor, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::time::{Duration, UNIX_EPOCH};

fn tree() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    fs::create_dir_all(sandbox.path("top/a/empty")).unwrap();
    sandbox.write("top/z", b"last");
    sandbox.write("top/a/short", b"");
    sandbox.write("top/b 第", &text(600_000, 1));
    sandbox
}

const TREE: &str = "top/|top/a/|top/a/empty/|top/a/short|top/b 第|top/z";

fn entries(archive: &[u8]) -> Vec<(Vec<u8>, Vec<u8>)> {
    let mut reader = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let entry = |index| {
        let (mut file, mut content) = (reader.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        (file.name_raw().to_vec(), content)
    };
    (0..zip::ZipArchive::new(Cursor::new(archive)).unwrap().len()).map(entry).collect()
}

fn names(archive: &[u8]) -> String {
    let names: Vec<_> = entries(archive).into_iter().map(|entry| entry.0).collect();
    String::from_utf8_lossy(&names.join(&b'|')).into_owned()
}

#[test]
fn a_folder_is_walked_in_order_with_its_content_and_modes() {
    let sandbox = tree();
    fs::set_permissions(sandbox.path("top/z"), fs::Permissions::from_mode(0o751)).unwrap();
    let stored = sandbox.run("zip top").succeeds();
    let deflated = sandbox.run("zip --deflate top").succeeds();
    assert!(deflated.len() < stored.len() * 2 / 3);
    sandbox.run("zip --deflate -o deflated.zip top").succeeds();
    for archive in [&stored, &deflated, &sandbox.read("deflated.zip")] {
        assert_eq!(names(archive), TREE);
        for (name, content) in entries(archive).iter().filter(|entry| !entry.0.ends_with(b"/")) {
            assert!(*content == sandbox.read(OsStr::from_bytes(name)));
        }
        let mut reader = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
        assert_eq!(reader.by_name("top/z").unwrap().unix_mode(), Some(0o100_751));
    }

    // Both have true values in each header: one by a patch, one by reading twice.
    sandbox.run("zip -o stored.zip top").succeeds();
    assert!(sandbox.read("stored.zip") == stored);
    assert!(!stored.windows(4).any(|word| word == b"PK\x07\x08"));
}

#[test]
fn names_are_made_relative_and_overlaps_are_added_once() {
    let sandbox = tree();
    assert_eq!(names(&sandbox.run("zip .").succeeds()), TREE);
    assert_eq!(names(&sandbox.run("zip ./top/ top/a top//z").succeeds()), TREE);
    assert_eq!(names(&sandbox.run("zip top/a/../z").succeeds()), "z");
    let absolute = sandbox.path("top/z");
    let archive = Ran::of(sandbox.command("zip").arg(&absolute)).succeeds();
    assert_eq!(format!("/{}", names(&archive)), absolute.to_str().unwrap());

    sandbox.write("z", b"another");
    assert_eq!(sandbox.run("zip z top/a/../z").fails(&["top/a/../z", "already"]), b"");
}

#[test]
fn the_archive_is_never_added_to_itself() {
    let sandbox = tree();
    for script in ["$S zip -o top/a.zip top", "$S zip -fo top/a.zip top", "$S zip top >top/a.zip"] {
        Ran::of(&mut sandbox.shell(script)).succeeds();
        assert_eq!(names(&sandbox.read("top/a.zip")), TREE, "{script}");
    }
}

#[test]
fn no_mistake_costs_a_file() {
    let sandbox = tree();
    sandbox.write("old.zip", b"old");
    sandbox.run("zip -o old.zip top").fails(&["old.zip", "-f"]);
    sandbox.run("zip -f -o old.zip old.zip top").fails(&["both an input and the output"]);
    sandbox.run("zip -f -o top/z top").fails(&["top/z", "both an input and the output"]);
    sandbox.run("zip -f -o old.zip top missing").fails(&["missing", "check the name"]);
    assert_eq!([sandbox.read("old.zip"), sandbox.read("top/z")], [&b"old"[..], b"last"]);
    assert_eq!(sandbox.listing(), "old.zip top");
    sandbox.run("zip").rejects_usage(&["PATH"]);
}

#[test]
fn links_and_special_files_are_reported() {
    let sandbox = tree();
    symlink("..", sandbox.path("top/a/loop")).unwrap();
    symlink("nowhere", sandbox.path("top/a/stale")).unwrap();
    Ran::of(&mut sandbox.shell("mkfifo top/a/pipe")).succeeds();
    let ran = sandbox.run("zip top/a");
    assert!(ran.stderr().contains("top/a/loop and 1 more: stored as a link, not followed"));
    assert!(ran.stderr().contains("top/a/pipe: left out") && ran.0.status.success());
    assert_eq!(names(&ran.0.stdout), "top/a/|top/a/empty/|top/a/loop|top/a/short|top/a/stale");
    assert_eq!(entries(&ran.0.stdout)[4].1, b"nowhere");
    assert!(sandbox.run("zip -q top/a top/a/loop").succeeds() == ran.0.stdout);

    symlink("top/z", sandbox.path("file")).unwrap();
    symlink("top/a/empty", sandbox.path("folder")).unwrap();
    let followed = entries(&sandbox.run("zip file folder").succeeds());
    assert_eq!(followed, [(b"file".into(), b"last".into()), (b"folder/".into(), vec![])]);
    sandbox.run("zip top/a/pipe").fails(&["top/a/pipe", "save it to a file"]);
}

#[test]
#[cfg(target_os = "linux")]
fn odd_names_are_kept_or_refused_before_any_output() {
    let sandbox = tree();
    sandbox.write(OsStr::from_bytes(b"top/\xff\n"), b"x");
    let ran = sandbox.run("zip top");
    assert!(ran.stderr().contains(r"top/\xff\n: the name is not UTF-8"), "{}", ran.stderr());
    assert_eq!(entries(&ran.0.stdout).pop().unwrap(), (b"top/\xff\n".into(), b"x".into()));

    sandbox.write("top/z\\y", b"");
    assert_eq!(sandbox.run("zip top").fails(&["backslash", "rename it"]), b"");
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let sandbox = tree();
    assert_eq!(Ran::of(&mut sandbox.shell("$S zip top | head -c 2")).succeeds(), b"PK");
    Ran::of(&mut sandbox.shell("$S zip top >/dev/full")).fails(&["free some space"]);
}

#[test]
fn nothing_is_stored_under_a_link_or_a_file() {
    let sandbox = tree();
    sandbox.write("elsewhere/sub/file", b"content");
    symlink("../elsewhere", sandbox.path("top/link")).unwrap();
    for paths in ["top top/link/sub/file", "top/link/sub/file top", "top ./top/link/sub"] {
        let ran = sandbox.run(&format!("zip {paths}"));
        assert_eq!(ran.fails(&["top/link/sub", "under top/link, which is a link"]), b"");
    }
    sandbox.write("a", b"a file with the name of a folder");
    sandbox.run("zip a top/a/../a/short").fails(&["under a, which is a file"]);
    assert_eq!(names(&sandbox.run("zip top/link/sub/file").succeeds()), "top/link/sub/file");
}

#[test]
fn headers_have_the_local_time_beside_the_true_one() {
    let sandbox = Sandbox::with(&[("a", b"")]);
    for (zone, seconds, expected) in [
        ("UTC0", 1_000_000_000_u32, (2001, 9, 9, 1, 46)),
        ("PST8", 1_000_000_000, (2001, 9, 8, 17, 46)),
        // The offset is that of the file's own date, in summer and in winter.
        ("CET-1CEST,M3.5.0,M10.5.0/3", 1_000_000_000, (2001, 9, 9, 3, 46)),
        ("CET-1CEST,M3.5.0,M10.5.0/3", 1_010_000_000, (2002, 1, 2, 20, 33)),
        // 1975 is before the first DOS time.
        ("PST8", 170_000_000, (1980, 1, 1, 0, 0)),
        ("PST8", 2_220_000_000, (2040, 5, 7, 2, 40)),
    ] {
        let time = UNIX_EPOCH + Duration::from_secs(seconds.into());
        fs::File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
        let archive = Ran::of(sandbox.command("zip a").env("TZ", zone)).succeeds();
        let dos = u32::from_le_bytes(archive[10..14].try_into().unwrap());
        let found =
            (1980 + (dos >> 25), dos >> 21 & 15, dos >> 16 & 31, dos >> 11 & 31, dos >> 5 & 63);
        assert_eq!(found, expected, "{zone}");
        let extended = [&b"UT\x05\0\x01"[..], &seconds.to_le_bytes()].concat();
        assert_eq!(archive[31..40], extended, "{zone}, {seconds}");
    }
}
