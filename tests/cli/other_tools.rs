//! The real tar, bsdtar and gzip. These tests are ignored by default, and `.ci/run` runs them.

use crate::sandbox::{Ran, Sandbox};
use crate::test_data::{log_lines, random};

const SAME_TREE: &str = "diff -r top out/top; rm -r out/top";

fn tree() -> Sandbox {
    let log = log_lines(20_000, 1).concat();
    Sandbox::with(&[("top/log", &log), ("top/sub/noise", &random(99_999, 1)), ("out/.keep", b"")])
}

#[track_caller]
fn check(sandbox: &Sandbox, script: &str) {
    let ran = Ran::of(&mut sandbox.shell(&format!("set -e; {script}")));
    assert!(ran.0.status.success() && ran.stderr().is_empty(), "{script}: {}", ran.stderr());
}

#[test]
#[ignore = "needs other programs"]
fn gnu_tar_writes_and_reads_through_it() {
    let sandbox = tree();
    for program in ["surprisal", "surprisal pack -9", "surprisal -1 -T0", "surprisal pack -m bwt"] {
        let tar = format!("tar -I '{program}'");
        check(&sandbox, &format!("{tar} -cf a.sur top; {tar} -xf a.sur -C out; {SAME_TREE}"));
        check(&sandbox, &format!("{tar} -cf - top | {tar} -xf - -C out; {SAME_TREE}"));
        check(&sandbox, &format!("{tar} -tf a.sur | grep -qx top/sub/noise"));
        assert!(sandbox.read_packed("a.sur").len() * 3 / 4 > sandbox.read("a.sur").len());
    }
}

#[test]
#[ignore = "needs other programs"]
fn what_bsdtar_pads_with_zeros_is_read_back() {
    let sandbox = tree();
    for program in ["surprisal", "surprisal pack -9", "surprisal --format gzip"] {
        check(&sandbox, &format!("bsdtar --use-compress-program '{program}' -cf - top | cat > a"));
        assert_eq!(sandbox.read("a").len() % 10_240, 0);
        for reader in [
            "bsdtar --use-compress-program 'surprisal -d' -xf a -C out",
            "tar -I surprisal -xf a -C out",
            "$S test a; $S unpack -c a | bsdtar -xf - -C out",
        ] {
            check(&sandbox, &format!("{reader}; {SAME_TREE}"));
        }
    }
}

#[test]
#[ignore = "needs other programs"]
fn gzip_and_the_command_read_each_other() {
    let sandbox = tree();
    for level in ["", "-0", "-1", "-9"] {
        check(&sandbox, &format!("$S pack --format gzip {level} top/log -fo a.gz; gzip -t a.gz"));
        check(&sandbox, "gzip -dc a.gz | cmp - top/log");
    }
    check(&sandbox, "cp top/log b; gzip -9 b; $S unpack --rm b.gz; cmp b top/log");
    check(&sandbox, "cat b b > twice; gzip -c b b | $S -d | cmp - twice");
    check(&sandbox, &format!("tar -czf c.tgz top; $S -d c.tgz; tar -xf c.tar -C out; {SAME_TREE}"));
}

#[test]
#[ignore = "needs other programs"]
fn what_the_help_suggests_for_a_log_beats_gzip() {
    let sandbox = Sandbox::with(&[("server.log", &log_lines(20_000, 1).concat())]);
    check(&sandbox, "gzip -k server.log");
    let help = sandbox.run("--help").prints() + &sandbox.run("pack --help").prints();
    let examples = help
        .lines()
        .filter(|line| line.starts_with("  surprisal pack") && line.contains(" server.log "));
    let examples: Vec<_> = examples.collect();
    assert!(examples.len() >= 2, "{help}");
    for example in examples {
        check(&sandbox, &format!("rm -f server.log.sur; {example}"));
        let [ours, gzips] =
            ["server.log.sur", "server.log.gz"].map(|name| sandbox.read(name).len());
        assert!(ours < gzips, "{example}: {ours} against {gzips}");
    }
}

#[test]
#[ignore = "needs other programs"]
fn bsdtar_extracts_a_zip_archive_with_its_times() {
    let sandbox = tree();
    let script = "export TZ=PST8; touch -d 1975-06-01T12:00:00Z top/log
        touch -d 2040-06-01T12:00:00Z top/sub/noise
        $S zip --deflate -o a.zip top; bsdtar -xf a.zip -C out; diff -r top out/top";
    check(&sandbox, script);
    for name in ["top/log", "top/sub/noise"] {
        let time = |name: &str| sandbox.path(name).metadata().unwrap().modified().unwrap();
        assert_eq!(time(name), time(&format!("out/{name}")), "{name}");
    }
}
