//! Zeros after the last frame are accepted, and nowhere else.

use crate::sandbox::{Sandbox, packed};
use crate::test_data::text;
use surprisal::Options;

const READERS: [&str; 5] =
    ["unpack -c", "unpack -c -T2", "unpack -c --range 0:", "unpack -c --recover", "test"];

#[test]
fn every_reader_accepts_zeros_at_the_very_end() {
    let content = text(5000, 1);
    let indexed = surprisal::compress(&content, Options::default().seekable(true));
    // The empty frame ends in zeros of its own.
    for wire in [packed(&content), indexed, [packed(&content), packed(b"")].concat()] {
        for padding in [1, 10_240, 600_000] {
            let padded = [wire.clone(), vec![0; padding]].concat();
            let sandbox = Sandbox::with(&[("a.sur", &padded)]);
            for reader in READERS {
                let output = sandbox.run(&format!("{reader} a.sur")).succeeds();
                assert!(reader == "test" || output == content, "{reader}, {padding}");
            }
            assert!(sandbox.pipe("-d", &padded).succeeds() == content);
            assert!(sandbox.run("inspect a.sur").prints().contains("5,000 bytes of content"));
        }
    }
}

#[test]
fn zeros_hide_no_junk_no_frame_and_no_cut() {
    let (wire, zeros) = (packed(&text(5000, 1)), vec![0; 600_000]);
    for bad in [
        [&wire[..], &zeros, b"x"].concat(),
        [&wire[..], b"x", &zeros].concat(),
        [&wire[..], &zeros[..9], &wire].concat(),
        [&wire[..wire.len() / 2], &zeros].concat(),
        zeros.clone(),
    ] {
        let sandbox = Sandbox::with(&[("a.sur", &bad)]);
        for reader in READERS.into_iter().chain(["inspect"]) {
            let ran = sandbox.run(&format!("{reader} a.sur"));
            assert_eq!(ran.0.status.code(), Some(1), "{reader}, {} bytes", bad.len());
        }
    }
}
