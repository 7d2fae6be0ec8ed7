//! What `--help` and the completions offer really works.

use crate::sandbox::{PROGRAM, Ran, Sandbox, packed};
use crate::test_data::{log_lines, text};
use std::fs;
use surprisal::Method;

const COMMANDS: [&str; 9] =
    ["pack", "unpack", "test", "inspect", "train", "zip", "bench", "explain", "completions"];

/// The files that the examples of `command` speak of.
fn scene(command: &str) -> Sandbox {
    let (sandbox, content) = (Sandbox::with(&[]), text(2000, 1));
    for folder in ["logs", "photos", "samples", "backups"] {
        fs::create_dir(sandbox.path(folder)).unwrap();
    }
    sandbox.write("server.log", &log_lines(20, 1).concat());
    let plain =
        "a.bin b.bin backup.tar big.bin weights.bin novel.txt new.json samples/1.json logs/1";
    let wires = "a.bin.sur upload.sur damaged.sur backups/1.sur";
    if matches!(command, "unpack" | "test" | "inspect") {
        wires.split(' ').for_each(|name| sandbox.write(name, &packed(&content)));
        sandbox.write("big.bin.sur", &packed(&vec![0; 2 << 20]));
        Ran::of(&mut sandbox.shell("tar cf - logs | $S pack -o logs.tar.sur")).succeeds();
    } else {
        plain.split(' ').for_each(|name| sandbox.write(name, &content));
    }
    sandbox
}

#[test]
fn every_example_runs() {
    let overview = Sandbox::with(&[]).run("--help").prints();
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let listed = listed.map_while(|line| line.split_whitespace().next());
    assert!(listed.eq(COMMANDS.into_iter().chain(["help"])), "{overview}");

    for command in COMMANDS.into_iter().chain([""]) {
        let sandbox = scene(command);
        let help = sandbox.run(&format!("{command} --help")).prints();
        let (_, examples) = help.split_once("Examples:\n").expect(command);
        let examples = examples.split("\n\n").next().unwrap();
        assert!(examples.contains(&format!("surprisal {command}")), "{help}");
        for example in examples.lines() {
            // A failure counts wherever in a pipeline it is.
            let script = format!("surprisal() {{ \"$S\" \"$@\" || kill $$; }}\n{example}");
            let ran = Ran::of(&mut sandbox.shell(&script));
            assert!(ran.0.status.success(), "{example}: {}", ran.stderr());
        }
    }
}

#[test]
fn every_method_is_described() {
    let help = Sandbox::with(&[]).run("pack --help").prints();
    for method in Method::ALL {
        let row = help.lines().find_map(|line| line.trim().strip_prefix(&format!("- {method}:")));
        assert!(row.is_some_and(|row| row.split_whitespace().count() > 3), "{method}: {help}");
    }
}

#[test]
fn bash_completes_commands_flags_and_methods() {
    let script = r#"eval "$("$0" completions bash)"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _surprisal surprisal "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"
        echo "${COMPREPLY[*]}""#;
    for (typed, offered) in
        [("un", "unpack"), ("test --max-o", "--max-output"), ("pack -m ra", "rans rans-o1")]
    {
        let mut bash = std::process::Command::new("bash");
        bash.args(["-c", script, PROGRAM, "surprisal"]).args(typed.split(' '));
        assert_eq!(Ran::of(&mut bash).prints().trim(), offered);
    }
}

#[test]
fn the_other_shells_get_the_flags_and_methods_too() {
    for shell in ["zsh", "fish"] {
        let script = Sandbox::with(&[]).run(&format!("completions {shell}")).prints();
        assert!(script.contains("max-output") && script.contains("stored"), "{shell}");
    }
}
