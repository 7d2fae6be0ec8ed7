//! Long runs of zeros become holes.

use crate::sandbox::{Ran, Sandbox, packed};
use crate::test_data::random;
use std::os::unix::fs::MetadataExt;

const MIB: usize = 1 << 20;

fn disk_use(sandbox: &Sandbox, name: &str) -> usize {
    512 * sandbox.path(name).metadata().unwrap().blocks() as usize
}

/// Holes at both ends, around data at odd offsets.
fn image() -> Vec<u8> {
    let zeros = |len| vec![0; len];
    [zeros(MIB + 7), random(5000, 1), zeros(100), vec![1], zeros(2 * MIB), vec![2], zeros(MIB + 1)]
        .concat()
}

#[test]
fn unpacking_to_a_file_leaves_holes() {
    let content = image();
    let sandbox = Sandbox::with(&[("a.sur", &packed(&content))]);
    let mut probe = sandbox.shell("dd if=/dev/null of=probe bs=1024 seek=1024 2>/dev/null");
    Ran::of(&mut probe).succeeds();
    let has_holes = disk_use(&sandbox, "probe") < MIB;
    for script in [
        "$S unpack a.sur -fo out",
        "$S unpack --recover a.sur -fo out",
        "$S unpack --range 0: a.sur -fo out",
        "$S -d < a.sur > out",
        "$S -d < a.sur | $S --format gzip | $S -dfo out",
    ] {
        Ran::of(&mut sandbox.shell(script)).succeeds();
        assert!(sandbox.read("out") == content, "{script}");
        assert!(disk_use(&sandbox, "out") < MIB / 4 || !has_holes, "{script}");
    }
    sandbox.run("unpack --no-sparse a.sur").succeeds();
    sandbox.write("plain", &content);
    assert!(disk_use(&sandbox, "a") >= disk_use(&sandbox, "plain") / 2);
}

#[test]
fn zeros_are_never_lost_on_a_shared_output() {
    let content = image();
    let sandbox = Sandbox::with(&[("a.sur", &packed(&content))]);
    let twice = [&b"x"[..], &content, &content, b"y"].concat();
    for script in [
        "{ printf x; $S -dc a.sur a.sur; printf y; } > out",
        "printf x > out; $S -dc a.sur a.sur >> out; printf y >> out",
        // Old bytes lie where the holes would be.
        "$S -dc a.sur | tr '\\0' z > out; { printf x; $S -dc a.sur a.sur; printf y; } 1<> out",
    ] {
        Ran::of(&mut sandbox.shell(script)).succeeds();
        assert!(sandbox.read("out") == twice, "{script}");
    }
}
