//! Hostile files for each method, under caps on the process's memory and processor time.

#[path = "../suite/support/forge.rs"]
#[allow(dead_code, reason = "the fuzz targets use the rest")]
mod forge;
#[path = "../suite/support/hostile.rs"]
mod hostile;

use crate::sandbox::{Ran, Sandbox};
use hostile::{Flood, boasts, bomb, tiny_contents};
use surprisal::Method;
use surprisal::frame::BlockKind;

const READERS: [&str; 4] = ["test", "test -T 2", "unpack -c --range 0:", "unpack -c --recover"];

/// Runs the command on `wire`, and prints the user and system time that it took.
fn capped(label: &str, args: &str, wire: &[u8]) -> Ran {
    let sandbox = Sandbox::with(&[("a.sur", wire)]);
    let script = format!(
        "ulimit -v 1000000; ulimit -t 20; $S {args} a.sur >out; status=$?; times >times; exit $status"
    );
    let ran = Ran::of(&mut sandbox.shell(&script));
    let times = String::from_utf8(sandbox.read("times")).unwrap();
    println!("{} {label}: {args}", times.lines().last().unwrap());
    ran
}

#[test]
fn bombs_and_boasts_are_refused_in_one_line() {
    for &method in Method::ALL {
        let (wire, label) = (bomb(method, BlockKind::Fresh).repeat(100), format!("{method} bombs"));
        for reader in [READERS[0], READERS[3]] {
            capped(&label, &format!("{reader} --max-output 10M --max-memory 1G"), &wire)
                .fails(&["--max-output"]);
            capped(&label, &format!("{reader} --max-memory 64M"), &wire).fails(&["--max-memory"]);
        }
        for (name, wire) in boasts(method) {
            capped(&format!("{method} huge {name}"), "test", &wire).fails(&["get another copy"]);
        }
    }
}

#[test]
#[ignore = "it takes minutes without --release"]
fn a_megabyte_of_tiny_frames_or_blocks_is_read() {
    for &method in Method::ALL {
        for (flood, content) in
            Flood::ALL.iter().flat_map(|flood| tiny_contents().map(|content| (flood, content)))
        {
            let (wire, count) = flood.of(method, &content, 1 << 20);
            let label = format!("{method} {count} {flood:?} of {}", content.len());
            for reader in READERS {
                capped(&label, &format!("{reader} --max-memory 1G"), &wire).succeeds();
            }
        }
    }
}

#[test]
#[ignore = "it takes minutes without --release"]
fn recovery_gives_up_on_a_megabyte_of_bombs() {
    for &method in Method::ALL {
        let wire = bomb(method, BlockKind::Run).repeat(45_000);
        capped(&format!("{method} runs"), "unpack -c --recover --max-memory 1G", &wire)
            .fails(&["--max-output"]);
    }
}
