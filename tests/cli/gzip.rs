//! `pack --format gzip`, and reading gzip back.

use crate::sandbox::Sandbox;
use crate::test_data::text;
use flate2::{Compression, GzBuilder};
use std::io::{Read, Write};

/// A member with a name and a comment, as other programs write them.
fn gzipped(content: &[u8]) -> Vec<u8> {
    let builder = GzBuilder::new().filename("../other").comment("a comment");
    let mut encoder = builder.write(Vec::new(), Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn pack_writes_gzip() {
    let content = text(100_000, 2);
    let sandbox = Sandbox::with(&[("a", &content)]);
    sandbox.run("pack --format gzip a").succeeds();
    let (packed, mut unpacked) = (sandbox.read("a.gz"), Vec::new());
    flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut unpacked).unwrap();
    assert!(unpacked == content && packed.len() < content.len() * 2 / 3);
    assert!(sandbox.pipe("pack --format gzip", &content).succeeds() == packed);
    assert!(sandbox.run("unpack -c a.gz").succeeds() == content);

    sandbox.run("pack --format gzip a.gz").fails(&[".gz already"]);
    sandbox.run("pack --format gzip -m stored a").rejects_usage(&["--method", "gzip"]);
    sandbox.run("pack --format gzip --checksum end a").rejects_usage(&["--checksum"]);
    sandbox.run("pack --format sur -m stored a").succeeds();
    assert!(sandbox.read_packed("a.sur") == content);
}

#[test]
fn unpack_reads_every_member_whatever_the_name() {
    let content = text(700_000, 1);
    let wire = [gzipped(&content[..10]), gzipped(b""), gzipped(&content[10..])].concat();
    let sandbox = Sandbox::with(&[("a.gz", &wire), ("b.TGZ", &wire), ("c.sur", &wire)]);
    sandbox.run("test a.gz b.TGZ c.sur").succeeds();
    sandbox.run("unpack --rm a.gz b.TGZ c.sur").succeeds();
    assert_eq!(sandbox.listing(), "a b.tar c");
    assert!(["a", "b.tar", "c"].iter().all(|name| sandbox.read(name) == content));
    assert!(sandbox.pipe("-d", &[wire, vec![0; 700]].concat()).succeeds() == content);
}

#[test]
fn bad_gzip_is_explained_and_leaves_no_file() {
    let wire = gzipped(&text(5000, 1));
    let mut damaged = wire.clone();
    damaged[wire.len() - 6] ^= 1;
    let cuts = [1, 2, 9, 100, wire.len() - 1].map(|len| (wire[..len].to_vec(), "is cut short"));
    let others = [
        (damaged, "is damaged"),
        ([&wire[..], b"junk"].concat(), "other data follows"),
        ([&wire[..], &[0; 9], &wire].concat(), "other data follows"),
    ];
    for (bad, cause) in cuts.into_iter().chain(others) {
        let sandbox = Sandbox::with(&[("a.gz", &bad)]);
        for command in ["unpack --rm", "test"] {
            sandbox.run(&format!("{command} a.gz")).fails(&["a.gz: ", cause, "another copy"]);
        }
        assert_eq!(sandbox.listing(), "a.gz");
    }
}

#[test]
fn the_limit_on_output_counts_over_all_members() {
    let sandbox = Sandbox::with(&[("a.gz", &gzipped(&[7; 1000]).repeat(3))]);
    sandbox.run("test --max-output 3000 a.gz").succeeds();
    let part = sandbox.run("unpack -c --max-output 2999 a.gz").fails(&["2999", "--max-output"]);
    assert_eq!(part.len(), 2999);
}

#[test]
fn what_needs_frames_says_what_reads_gzip() {
    let sandbox = Sandbox::with(&[("a.gz", &gzipped(b"content"))]);
    for command in ["inspect", "unpack --range 0:1", "unpack --recover"] {
        sandbox.run(&format!("{command} a.gz")).fails(&["gzip format", "plain `surprisal unpack`"]);
    }
}
