//! No mistake costs a file, and no failure leaves one behind.

use crate::sandbox::{Ran, Sandbox, packed, wait_until};
use crate::test_data::{random, text};
use std::fs;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

#[test]
fn an_existing_file_needs_force() {
    let sandbox = Sandbox::with(&[("a", b"new"), ("a.sur", b"old")]);
    sandbox.run("pack a").fails(&["a.sur exists", "-f"]);
    sandbox.run("pack a -o a.sur").fails(&["a.sur exists", "-f"]);
    assert_eq!(sandbox.read("a.sur"), b"old");
    sandbox.run("pack -f a").succeeds();
    assert_eq!(sandbox.read_packed("a.sur"), b"new");
    sandbox.run("unpack a.sur").fails(&["a exists", "-f"]);
    assert_eq!(sandbox.listing(), "a a.sur");
}

#[test]
fn a_failure_keeps_the_file_that_was_to_be_replaced() {
    let wire = packed(&text(1_000_000, 1));
    let sandbox = Sandbox::with(&[("a", b"old"), ("a.sur", &wire[..wire.len() - 1])]);
    sandbox.run("unpack -f a.sur").fails(&["a.sur", "cut short"]);
    sandbox.run("unpack a.sur -o b").fails(&["a.sur", "cut short"]);
    assert_eq!(sandbox.read("a"), b"old");
    assert_eq!(sandbox.listing(), "a a.sur");
}

#[test]
fn an_output_that_is_an_input_is_refused_by_any_name() {
    let wire = packed(b"precious");
    let sandbox = Sandbox::with(&[("a", &wire)]);
    symlink("a", sandbox.path("soft")).unwrap();
    fs::hard_link(sandbox.path("a"), sandbox.path("hard")).unwrap();
    for command in ["pack", "unpack"] {
        for args in
            ["a -o a", "a -o ./a", "a -o soft", "soft -o a", "a -o hard", "-o a < a", "-c a >> a"]
        {
            Ran::of(&mut sandbox.shell(&format!("$S {command} -f {args}")))
                .fails(&["both an input and the output"]);
            assert_eq!(sandbox.read("a"), wire, "{command} {args}");
        }
    }
    assert_eq!(sandbox.listing(), "a hard soft");
}

#[test]
fn one_inputs_output_never_replaces_another_input() {
    let sandbox = Sandbox::with(&[("a", b"one"), ("a.sur", b"two")]);
    sandbox.run("pack -f a a.sur").fails(&["a.sur is both an input and the output"]);
    assert_eq!(sandbox.read("a.sur"), b"two");
    assert_eq!(sandbox.read_packed("a.sur.sur"), b"two");
}

#[test]
fn a_link_is_followed_only_when_it_is_named_as_the_output() {
    let sandbox = Sandbox::with(&[("a", b"new"), ("other", b"old")]);
    symlink("other", sandbox.path("a.sur")).unwrap();
    symlink("other", sandbox.path("link")).unwrap();
    symlink("nowhere", sandbox.path("dangling")).unwrap();
    sandbox.run("pack a -o dangling").fails(&["exists"]);
    sandbox.run("pack -f a").succeeds();
    assert_eq!(sandbox.read("other"), b"old");
    sandbox.run("pack -f a -o link").succeeds();
    assert_eq!(sandbox.read_packed("other"), b"new");
    assert!(sandbox.path("link").is_symlink());
}

#[test]
fn a_link_that_leads_nowhere_is_followed_too() {
    for args in ["pack a", "unpack a.sur", "zip a", "train a", "explain a"] {
        let sandbox = Sandbox::with(&[("a", b"content"), ("a.sur", &packed(b"content"))]);
        fs::create_dir(sandbox.path("sub")).unwrap();
        symlink("sub/second", sandbox.path("first")).unwrap();
        symlink("../real", sandbox.path("sub/second")).unwrap();
        sandbox.run(&format!("{args} -f -o first")).succeeds();
        assert!(sandbox.path("first").is_symlink() && sandbox.path("sub/second").is_symlink());
        assert!(!sandbox.read("real").is_empty(), "{args}");

        symlink("loop", sandbox.path("loop")).unwrap();
        sandbox.run(&format!("{args} -f -o loop")).fails(&["cannot write loop", "links"]);
        assert_eq!(sandbox.listing(), "a a.sur first loop real sub");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_open_file_without_a_name_is_written_in_place() {
    let sandbox = Sandbox::with(&[("a", b"content"), ("gone", &[1; 1000])]);
    let script = "exec 3<>gone; rm gone; $S pack a -fo /dev/fd/3 && $S unpack <&3";
    assert_eq!(Ran::of(&mut sandbox.shell(script)).prints(), "content");
    assert_eq!(sandbox.listing(), "a");
}

#[test]
fn a_pipe_is_written_in_place() {
    let sandbox = Sandbox::with(&[("a", b"content")]);
    let script = "mkfifo fifo; $S pack a -o fifo & $S unpack -c fifo; wait $!";
    assert_eq!(Ran::of(&mut sandbox.shell(script)).prints(), "content");
    assert!(fs::metadata(sandbox.path("fifo")).unwrap().file_type().is_fifo());
}

#[test]
fn standard_output_by_its_name_is_written_in_place() {
    let sandbox = Sandbox::with(&[("a", b"second"), ("out", &packed(b"first, "))]);
    Ran::of(&mut sandbox.shell("$S pack a -o /dev/fd/1 >> out")).succeeds();
    assert_eq!(sandbox.read_packed("out"), b"first, second");
}

/// Starts packing a pipe to `out`, and waits for the temporary file.
fn start_packing(sandbox: &Sandbox, on_signal: (i32, libc::sighandler_t)) -> Child {
    let mut command = sandbox.command("pack -o out");
    // SAFETY: `signal` is safe to call between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(on_signal.0, on_signal.1);
            Ok(())
        })
    };
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"content").unwrap();
    wait_until(|| !sandbox.listing().is_empty());
    assert!(sandbox.listing().starts_with(".surprisal-"));
    child
}

fn send(child: &Child, signal: i32) {
    // SAFETY: the call takes no pointers, and the child has not been reaped, so the id is its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

#[test]
fn a_signal_leaves_nothing_behind() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGALRM] {
        let sandbox = Sandbox::with(&[]);
        let mut child = start_packing(&sandbox, (signal, libc::SIG_DFL));
        // Ctrl-C ends the producer too, and the end of its pipe must not pass for the content's.
        send(&child, signal);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.listing(), "");
    }
}

#[test]
fn a_hangup_is_survived_under_nohup() {
    let sandbox = Sandbox::with(&[]);
    let child = start_packing(&sandbox, (libc::SIGHUP, libc::SIG_IGN));
    send(&child, libc::SIGHUP);
    Ran(child.wait_with_output().unwrap()).succeeds();
    assert_eq!(sandbox.read_packed("out"), b"content");
}

#[test]
fn a_file_that_appears_meanwhile_is_kept() {
    let sandbox = Sandbox::with(&[]);
    let child = start_packing(&sandbox, (libc::SIGINT, libc::SIG_DFL));
    sandbox.write("out", b"theirs");
    Ran(child.wait_with_output().unwrap()).fails(&["out", "exists"]);
    assert_eq!((sandbox.read("out"), sandbox.listing()), (b"theirs".into(), "out".into()));
}

#[test]
fn a_failed_write_leaves_nothing_behind() {
    let sandbox = Sandbox::with(&[("a", &random(100_000, 1))]);
    Ran::of(&mut sandbox.shell("ulimit -f 8; $S pack a")).fails(&["cannot write a.sur", "large"]);
    assert_eq!(sandbox.listing(), "a");
}
