//! What a user of gzip, zstd or zip types either works, or is answered with what does.

use crate::sandbox::{Ran, Sandbox, packed};
use surprisal::Method;

#[test]
fn a_flag_or_command_of_another_tool_gets_its_way_out() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("a.gz", b"")]);
    for (args, way_out) in [
        ("a", "`surprisal pack`"),
        ("compress a", "`surprisal pack`"),
        ("a.sur", "`surprisal unpack`"),
        ("-dc a.sur", "`surprisal unpack`"),
        ("pack -d a.sur", "`surprisal unpack`"),
        ("-l a.sur", "`surprisal inspect`"),
        ("unpack -t a.sur", "`surprisal test`"),
        ("-c a", "name a command first"),
        ("pack -19 a", "no levels"),
        ("pack --best a", "no levels"),
        ("pack --rm a", "always kept"),
        ("pack -r .", "`tar`"),
        ("zip -r a.zip .", "always walked"),
        ("zip -c a", "standard output"),
        ("pack -T -1 a", "--threads"),
        ("unpack -m bwt a.sur", "names its own method"),
        ("pack --nonesuch", "`surprisal pack --help`"),
    ] {
        sandbox.run(args).rejects_usage(&[way_out]);
    }
    sandbox.run("zip new.zip a").fails(&["new.zip: ", "put -o before it"]);
    sandbox.run("unpack a.gz").fails(&["a.gz: ", "gzip -d"]);
    assert_eq!(sandbox.listing(), "a a.gz");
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
    for command in ["pack", "bench -m rans"] {
        sandbox.run(&format!("{command} --model-memory 1M a")).rejects_usage(&["-m mix"]);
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
