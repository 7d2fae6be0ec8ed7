//! What a user of gzip, zstd or zip types either works, or is answered with what does.

use crate::sandbox::{Ran, Sandbox, packed};
use crate::test_data::text;
use surprisal::Method;

#[test]
fn a_flag_or_command_of_another_tool_gets_its_way_out() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("a.gz", b"")]);
    for (args, way_out) in [
        ("a", "`surprisal pack`"),
        ("compress a", "`surprisal pack`"),
        ("a.sur", "`surprisal unpack`"),
        ("-l a.sur", "`surprisal inspect`"),
        ("-t a.gz", "`surprisal test`"),
        ("-tv a.gz", "`surprisal test`"),
        ("unpack -t a.sur", "`surprisal test`"),
        ("-f unpack a", "the command comes first"),
        ("pack -19 a", "from 1 to 9"),
        ("-12 a", "from 1 to 9"),
        ("-22c a", "from 1 to 9"),
        ("pack -c10 --format gzip a", "from 1 to 9"),
        ("pack --level 10 a", "from 1 to 9"),
        ("pack -0 a", "-m stored"),
        ("unpack -9 a.sur", "needs no level"),
        ("-d --max-output lots", "as in 64M"),
        ("pack -m numbers --type float a", "f32 or f64"),
        ("zip --rm a", "only `pack` and `unpack`"),
        ("zip -c a", "standard output"),
        ("pack -T -1 a", "--threads"),
        ("unpack -m bwt a.sur", "names its own method"),
        ("pack --nonesuch", "`surprisal pack --help`"),
    ] {
        sandbox.run(args).rejects_usage(&[way_out]);
    }
    sandbox.run("zip -r new.zip a").fails(&["new.zip: ", "put -o before it"]);
    assert_eq!(sandbox.listing(), "a a.gz");
}

#[test]
fn without_a_command_it_is_a_filter() {
    let sandbox = Sandbox::with(&[]);
    for content in [vec![], text(5000, 1)] {
        for flags in ["", "-", "-9n", "-c -m bwt"] {
            let wire = sandbox.pipe(flags, &content).succeeds();
            assert!(wire == sandbox.pipe(&format!("pack {flags}"), &content).succeeds());
            for unpack in ["-d", "-dc", "--decompress -", "-d --max-output 1M"] {
                assert!(sandbox.pipe(unpack, &wire).succeeds() == content, "{unpack}");
            }
        }
    }
    sandbox.pipe("-d --max-output 2", &packed(b"long")).fails(&["--max-output"]);
    assert_eq!(sandbox.listing(), "");
}

#[test]
fn files_can_follow_gzips_flags() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    sandbox.run("-9 --rm a").succeeds();
    assert_eq!(sandbox.run("-dc a.sur").prints(), "content");
    sandbox.run("-dk a.sur").succeeds();
    assert_eq!((sandbox.read("a"), sandbox.listing()), (b"content".into(), "a a.sur".into()));
}

/// To extract, tar adds `-d` to the command that it was given for compressing.
#[test]
fn adding_d_reverses_any_way_to_pack() {
    let content = text(5000, 1);
    let sandbox = Sandbox::with(&[("a", &content)]);
    sandbox.run("train -o book a").succeeds();
    for flags in
        ["-9", "-m bwt -T0 --seekable", "-t auto --checksum end", "-D book", "--format gzip -1"]
    {
        for command in ["pack", ""] {
            let wire = sandbox.pipe(&format!("{command} {flags}"), &content).succeeds();
            assert!(sandbox.pipe(&format!("{command} {flags} -d"), &wire).succeeds() == content);
        }
    }
    assert_eq!(sandbox.pipe("unpack -d", &packed(b"content")).prints(), "content");
}

#[test]
fn names_may_have_any_letter_case() {
    let sandbox = Sandbox::with(&[("a", &text(5000, 1))]);
    for (command, flags) in [
        ("pack -c", "-m RANS-O1 -t Planes:2 -p FIXED:1K --checksum End"),
        ("pack -c", "--format GZIP"),
        ("train -o -", "-m Huffman"),
    ] {
        let run = |flags: &str| sandbox.run(&format!("{command} {flags} a")).succeeds();
        assert!(run(flags) == run(&flags.to_lowercase()), "{flags}");
    }
    assert!(sandbox.run("bench -m Stored,HUFFMAN a").prints().contains("\nhuffman "));
}

#[test]
fn a_flag_may_be_repeated_and_the_last_one_counts() {
    let content = [1, 2, 2, 3].repeat(500);
    let sandbox = Sandbox::with(&[("a", &content)]);
    let wire = sandbox.run("pack -m bwt -kcc -vv -m rans -q a").succeeds();
    assert!(wire == surprisal::compress(&content, Method::Rans));
    assert!(sandbox.run("pack -qcv a").stderr().contains("2,000 bytes of content"));
}

#[test]
fn a_flag_that_could_have_no_effect_is_refused() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    for command in ["pack -m huffman", "pack -t auto", "bench -m rans"] {
        sandbox.run(&format!("{command} --model-memory 1M a")).rejects_usage(&["-m mix"]);
        sandbox.run(&format!("{command} --type f32 a")).rejects_usage(&["-m numbers"]);
    }
    sandbox.run("pack -D - -o out").rejects_usage(&["-D takes a file"]);
    assert_eq!(sandbox.listing(), "a");
}

#[test]
fn every_command_can_be_quiet_and_each_without_a_report_can_sum_up() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("b.sur", &packed(b"content"))]);
    for args in ["inspect -q b.sur", "bench -qm stored a", "explain -q a"] {
        sandbox.run(args).succeeds();
    }
    for (args, summary) in [
        ("pack -c a", "a: 7 bytes of content"),
        ("unpack -c b.sur", "b.sur: 7 bytes of content"),
        ("unpack -c --recover b.sur", "b.sur: intact, 7 bytes"),
        ("test b.sur", "b.sur: intact"),
        ("train -o - a", "from 1 sample"),
        ("zip a", "1 entry, 7 bytes"),
    ] {
        sandbox.run(&format!("{args} -q")).succeeds();
        assert!(sandbox.run(&format!("{args} -v")).stderr().contains(summary), "{args}");
    }
}

#[test]
fn no_output_is_named_after_a_pipe() {
    let sandbox = Sandbox::with(&[]);
    let script = "mkfifo fifo; : > fifo & $S pack fifo";
    Ran::of(&mut sandbox.shell(script)).fails(&["fifo: it is a pipe", "-o", "-c"]);
    assert_eq!(sandbox.listing(), "fifo");
}

#[test]
fn the_digits_of_a_value_are_no_level() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    sandbox.run("pack -1T12 -o12 a").succeeds();
    assert_eq!(sandbox.read_packed("12"), b"content");
}

#[test]
fn the_help_is_that_of_the_command_that_would_run() {
    let sandbox = Sandbox::with(&[]);
    assert_eq!(sandbox.run("-d --help").prints(), sandbox.run("unpack --help").prints());
    assert!(sandbox.run("pack --help").prints().contains("3, or 6"));
    assert!(sandbox.run("zip --help").prints().contains("6 with --deflate"));
}

#[test]
fn a_folder_with_no_packed_file_does_not_pass_in_silence() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    for args in ["test -r .", "unpack -r ."] {
        assert!(sandbox.run(args).stderr().contains("found no file"), "{args}");
    }
}
