//! The command where the system refuses it something: memory, threads, a `close`, or a wait.

use crate::sandbox::{PROGRAM, Ran, Sandbox, packed, wait_until};
use crate::test_data::{random, text};
use libc::{c_int, c_long, sock_filter};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use surprisal::{Method, Options, Partition};

const MIB: usize = 1 << 20;

fn scene() -> Sandbox {
    let content = text(20_000, 1);
    Sandbox::with(&[("a", &content), ("b.sur", &packed(&content))])
}

/// Makes each of `calls` fail with `errno` in the command, if its first argument is `least` or more.
fn fail_calls<'a>(
    command: &'a mut Command,
    calls: &[c_long],
    least: u32,
    errno: c_int,
) -> &'a mut Command {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k: u32, jf: u8| sock_filter { code: code as u16, jt: 0, jf, k };
    let (number, first_argument) = (0, if cfg!(target_endian = "little") { 16 } else { 20 });
    let rule = |&call: &c_long| {
        [
            step(BPF_LD | BPF_W | BPF_ABS, number, 0),
            step(BPF_JMP | BPF_JEQ, call as u32, 3),
            step(BPF_LD | BPF_W | BPF_ABS, first_argument, 0),
            step(BPF_JMP | BPF_JGE, least, 1),
            step(BPF_RET, libc::SECCOMP_RET_ERRNO | errno as u32, 0),
        ]
    };
    let mut filter: Vec<_> = calls.iter().flat_map(rule).collect();
    filter.push(step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0));
    // SAFETY: the calls are safe between fork and exec, and `program` points into the live `filter`.
    unsafe {
        command.pre_exec(move || {
            // The loader then opens its libraries as descriptor 0, which it may still close.
            libc::close(0);
            let program =
                libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
            match libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &program) {
                0 => Ok(()),
                _ => Err(io::Error::last_os_error()),
            }
        })
    }
}

#[test]
fn a_failed_close_is_an_error_and_leaves_no_file() {
    let sandbox = scene();
    let run = |args: &str| {
        Ran::of(fail_calls(&mut sandbox.command(args), &[libc::SYS_close], 3, libc::EDQUOT))
    };
    for args in [
        "pack --rm a",
        "pack --format gzip a",
        "unpack --rm b.sur",
        "unpack --range 0:5 b.sur",
        "unpack --recover b.sur",
        "zip a",
        "train a",
        "explain a",
    ] {
        run(&format!("{args} -o out")).fails(&["cannot write out: Disk quota exceeded"]);
        assert_eq!(sandbox.listing(), "a b.sur", "{args}");
    }
    for args in [
        "pack -c a",
        "unpack -c b.sur",
        "zip a",
        "inspect b.sur",
        "bench -m stored a",
        "explain a",
        "completions bash",
        "--help",
    ] {
        run(args).fails(&["cannot write standard output: Disk quota exceeded"]);
    }
}

#[test]
fn no_input_is_removed_before_its_output_is_on_the_disk() {
    let sandbox = scene();
    for args in ["pack --rm a", "unpack --rm b.sur"] {
        Ran::of(fail_calls(&mut sandbox.command(args), &[libc::SYS_fsync], 0, libc::EIO))
            .fails(&["cannot write", "Input/output error"]);
        assert_eq!(sandbox.listing(), "a b.sur");
    }
}

#[test]
fn everything_works_when_no_thread_can_be_started() {
    // Long enough for the thread that writes, too.
    let content = text(MIB + 1, 1).repeat(5);
    let sandbox = scene();
    sandbox.write("long", &content);
    for args in [
        "pack -m arithmetic -T2 long",
        "unpack -T2 long.sur -o back",
        "test -T0 long.sur",
        "explain a -o page",
        "zip -o archive a",
        "train -o book a",
    ] {
        let calls = [libc::SYS_clone, libc::SYS_clone3];
        Ran::of(fail_calls(&mut sandbox.command(args), &calls, 0, libc::EAGAIN)).succeeds();
    }
    assert!(sandbox.read("back") == content);
}

#[test]
fn a_lack_of_memory_is_an_error_and_leaves_no_file() {
    let content = text(MIB, 1).repeat(16);
    let sandbox = Sandbox::with(&[("a", &content)]);
    let in_one_block = Options::default().partition(Partition::fixed(64 * MIB).unwrap());
    sandbox.write("b.sur", &surprisal::compress(&b"ab".repeat(32 * MIB), in_one_block));
    for (args, remedy) in [
        ("pack -m bwt a", "-p fixed:1M"),
        ("pack -m bwt -T4 --rm a", "-p fixed:1M"),
        ("unpack b.sur", "-T 1"),
        ("train -o book a a a a", "fewer samples"),
        ("bench -m bwt --sample 16M a", "--sample"),
    ] {
        let name = if args.ends_with("b.sur") { "b.sur" } else { "a" };
        Ran::of(&mut sandbox.shell(&format!("ulimit -v 60000; $S {args}")))
            .fails(&[&format!(" {name}: out of memory"), remedy]);
        assert_eq!(sandbox.listing(), "a b.sur", "{args}");
    }
}

#[test]
fn fewer_threads_are_used_where_memory_is_short() {
    let content = text(MIB, 1).repeat(12);
    let sandbox = Sandbox::with(&[("a", &content)]);
    for limit in ["-v 100000", "-d 100000"] {
        let script = "$S pack -f -m arithmetic -T64 a && $S test -T64 a.sur";
        Ran::of(&mut sandbox.shell(&format!("ulimit {limit}; {script}"))).succeeds();
    }
    assert!(sandbox.read("a.sur") == surprisal::compress(&content, Method::Arithmetic));
}

fn set_non_blocking(pipe: &impl AsRawFd) {
    // SAFETY: the descriptor is open, and the command takes no pointer.
    assert_eq!(unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) }, 0);
}

/// Waits until the command sleeps, as it does on an empty or a full pipe, or has ended.
fn wait_until_idle(child: &Child) {
    let status = format!("/proc/{}/status", child.id());
    wait_until(|| {
        let status = std::fs::read_to_string(&status).unwrap();
        status.contains("State:\tS") || status.contains("State:\tZ")
    });
}

#[test]
fn non_blocking_streams_are_waited_for() {
    let (content, sandbox) = (random(MIB, 1), Sandbox::with(&[]));
    sandbox.write("a", &content);
    let (wire, many_frames) = (packed(&content), packed(b"x").repeat(5000));
    for (args, input) in [
        ("pack", &content),
        ("unpack", &wire),
        ("inspect", &many_frames),
        ("train -o -", &content),
        ("zip a", &vec![]),
    ] {
        let ((stdin, mut feed), (mut drain, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
        set_non_blocking(&stdin);
        set_non_blocking(&stdout);
        let child = sandbox.command(args).stdin(stdin).stdout(stdout).spawn().unwrap();
        let mut output = vec![0];
        wait_until_idle(&child);
        std::thread::scope(|scope| {
            scope.spawn(move || feed.write_all(input));
            drain.read_exact(&mut output).unwrap();
            wait_until_idle(&child);
            drain.read_to_end(&mut output).unwrap();
        });
        Ran(child.wait_with_output().unwrap()).succeeds();
        assert!(output == sandbox.pipe(args, input).succeeds(), "{args}");
    }
}

#[test]
fn the_working_folder_may_lie_under_one_that_cannot_be_searched() {
    const CAPABILITIES_THAT_IGNORE_PERMISSIONS: [c_long; 2] = [1, 2];
    let sandbox = Sandbox::with(&[("locked/work/a", b"content")]);
    let mut shell = sandbox.shell(
        "set -e; cd locked/work; here=$PWD; chmod 0 ..; trap 'chmod 700 ..' EXIT
        if ls $here 2>/dev/null; then exit 9; fi
        ln -s out link; $S pack a -fo link; $S pack a -fo link; $S pack -r --rm .
        $S unpack a.sur; $S zip -o a.zip a; $S train -o book a; $S explain a -o page > /dev/null
        cat a",
    );
    // SAFETY: `prctl` is safe between fork and exec. Only root has these to drop.
    unsafe {
        shell.pre_exec(|| {
            for capability in CAPABILITIES_THAT_IGNORE_PERMISSIONS {
                libc::prctl(libc::PR_CAPBSET_DROP, capability, 0, 0, 0);
            }
            Ok(())
        })
    };
    assert_eq!(Ran::of(&mut shell).prints(), "content");
}

#[test]
#[ignore = "needs the right to make namespaces: see .ci/slow"]
fn as_process_one_it_ends_with_the_status_of_the_signal() {
    for (args, signal) in [("pack -o out", "TERM"), ("pack >/dev/null", "TERM"), ("test", "HUP")] {
        let sandbox = Sandbox::with(&[]);
        let mut unshare = sandbox.shell(&format!("exec unshare -rpf {PROGRAM} {args}"));
        let mut outer = unshare.stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = outer.stdin.take().unwrap();
        // More than a pipe holds, so the command is at work when this returns.
        stdin.write_all(&packed(&[7; 100]).repeat(MIB / 40)).unwrap();
        let script = format!("kill -{signal} $(cat /proc/{0}/task/{0}/children)", outer.id());
        Ran::of(&mut sandbox.shell(&script)).succeeds();
        let status = outer.wait_with_output().unwrap().status;
        assert_eq!(status.code(), Some(if signal == "TERM" { 143 } else { 129 }), "{args}");
        assert_eq!(sandbox.listing(), "");
    }
}
