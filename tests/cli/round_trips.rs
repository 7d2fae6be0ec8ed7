//! What goes in comes out, whatever its name and content.

use crate::sandbox::{DEFAULT, Ran, Sandbox, packed};
use crate::test_data::{random, samples, text};
use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::process::Stdio;
use std::time::{Duration, SystemTime};
use surprisal::{Checksum, Method, NumberType, Options, Partition, Transform};

#[test]
fn files_and_pipes_give_the_librarys_bytes() {
    for (kind, content) in [0, 1, 1_300_000].into_iter().flat_map(samples) {
        let sandbox = Sandbox::with(&[("a", &content)]);
        sandbox.run("pack a").succeeds();
        assert!(sandbox.read("a.sur") == packed(&content), "{kind}");
        assert!(sandbox.pipe("pack", &content).succeeds() == packed(&content), "{kind}");
        assert!(sandbox.pipe("unpack", &packed(&content)).succeeds() == content, "{kind}");
        assert_eq!(sandbox.run("test a.sur").succeeds(), b"");
        fs::remove_file(sandbox.path("a")).unwrap();
        sandbox.run("unpack a.sur").succeeds();
        assert!(sandbox.read("a") == content, "{kind}");
        assert_eq!(sandbox.listing(), "a a.sur");
    }
}

#[test]
fn each_flag_reaches_the_encoder() {
    let content = text(20_000, 1);
    let sandbox = Sandbox::with(&[("a", &content)]);
    let methods = Method::ALL.iter().map(|&method| (format!("-m {method}"), Options::new(method)));
    let others = [
        ("--checksum end", Options::new(DEFAULT).checksum(Checksum::End)),
        ("--model-memory 1M", Options::new(DEFAULT).model_memory(1 << 20)),
        (
            "-m numbers --type F32be",
            Options::new(Method::Numbers).number_type(NumberType::F32.big_endian()),
        ),
        ("--type u16", Options::new(DEFAULT).number_type(NumberType::U16)),
        ("-m lz -p fixed:4K", Options::new(Method::Lz).partition(Partition::fixed(4096).unwrap())),
        // Without a method, these two flags tune `huffman`, as they did in the first release.
        ("-t none", Options::new(Method::Huffman)),
        ("-t planes:3", Options::default().transform(Transform::planes(3).unwrap())),
        ("-p markov", Options::default().partition(Partition::Markov)),
        ("-p fixed:4K", Options::default().partition(Partition::fixed(4096).unwrap())),
    ];
    for (flags, options) in methods.chain(others.map(|(flags, options)| (flags.into(), options))) {
        let wire = sandbox.run(&format!("pack -c {flags} a")).succeeds();
        assert!(wire == surprisal::compress(&content, options), "{flags}");
        assert!(sandbox.pipe("unpack", &wire).succeeds() == content, "{flags}");
    }
}

#[test]
fn any_name_works() {
    let longest = [b'n'; 251];
    let names: [&[u8]; 7] = [
        b"two words",
        "西遊記.txt".as_bytes(),
        b"line\nbreak",
        b"-f",
        b".hidden",
        &longest,
        // Other systems refuse to store such a name.
        if cfg!(target_os = "linux") { b"caf\xe9" } else { b"cafe" },
    ];
    let content = b"\xef\xbb\xbf\r\n\xff\xfe\0\x1a";
    for name in names {
        let sandbox = Sandbox::with(&[]);
        let (name, packed_name) = (OsStr::from_bytes(name), [name, b".sur"].concat());
        sandbox.write(name, content);
        Ran::of(sandbox.command("pack --").arg(name)).succeeds();
        fs::remove_file(sandbox.path(name)).unwrap();
        Ran::of(sandbox.command("unpack --").arg(OsStr::from_bytes(&packed_name))).succeeds();
        assert_eq!(sandbox.read(name), content);
    }
}

#[test]
fn a_dash_is_a_standard_stream_and_several_inputs_join() {
    let sandbox = Sandbox::with(&[("a", b"one "), ("b", b" three")]);
    let joined = sandbox.pipe("pack -c a - b", b"two").succeeds();
    assert_eq!(sandbox.pipe("unpack - -o -", &joined).prints(), "one two three");
    assert_eq!(sandbox.listing(), "a b");
}

#[test]
fn permissions_and_times_are_carried_over() {
    let sandbox = Sandbox::with(&[("a", b"secret")]);
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
    File::open(sandbox.path("a")).unwrap().set_modified(time).unwrap();
    fs::set_permissions(sandbox.path("a"), Permissions::from_mode(0o4550)).unwrap();
    sandbox.run("pack a").succeeds();
    sandbox.run("unpack a.sur -o b").succeeds();
    for name in ["a.sur", "b"] {
        let metadata = fs::metadata(sandbox.path(name)).unwrap();
        assert_eq!((metadata.mode() & 0o7777, metadata.modified().unwrap()), (0o550, time));
    }
}

#[test]
fn output_from_a_pipe_follows_the_umask_or_the_file_that_it_replaces() {
    let sandbox = Sandbox::with(&[]);
    let mode = || fs::metadata(sandbox.path("out")).unwrap().mode() & 0o777;
    Ran::of(&mut sandbox.shell("umask 027; echo hi | $S pack -o out")).succeeds();
    assert_eq!(mode(), 0o640);
    Ran::of(&mut sandbox.shell("umask 0; echo hi | $S pack -fo out")).succeeds();
    assert_eq!(mode(), 0o640);
}

#[test]
fn content_is_handed_on_while_the_input_is_still_open() {
    let sandbox = Sandbox::with(&[]);
    let mut child = sandbox.command("unpack").stdin(Stdio::piped()).spawn().unwrap();
    let content = random(100, 1);
    child.stdin.as_mut().unwrap().write_all(&packed(&content)).unwrap();
    let mut early = [0; 100];
    child.stdout.as_mut().unwrap().read_exact(&mut early).unwrap();
    assert_eq!(early, *content);
    Ran(child.wait_with_output().unwrap()).succeeds();
}
