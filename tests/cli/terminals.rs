//! What is shown to a person, and what is kept from them.

use crate::sandbox::{Ran, Sandbox, packed, wait_until};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::process::Stdio;
use std::ptr::null_mut;
use std::sync::{Arc, Mutex};

/// A pseudo-terminal, and everything that it has been sent.
struct Terminal {
    device: File,
    screen: Arc<Mutex<String>>,
}

impl Terminal {
    fn new() -> Self {
        let (mut ours, mut theirs) = (0, 0);
        // SAFETY: the two pointers are to live integers, and the others may be null. On success
        // both descriptors are open and have no other owner.
        let (mut ours, device) = unsafe {
            assert_eq!(
                libc::openpty(&mut ours, &mut theirs, null_mut(), null_mut(), null_mut()),
                0
            );
            (File::from_raw_fd(ours), File::from_raw_fd(theirs))
        };
        let screen = Arc::new(Mutex::new(String::new()));
        let shared = Arc::clone(&screen);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(len @ 1..) = ours.read(&mut buffer) {
                shared.lock().unwrap().push_str(&String::from_utf8_lossy(&buffer[..len]));
            }
        });
        Self { device, screen }
    }

    fn stream(&self) -> File {
        self.device.try_clone().unwrap()
    }

    fn shows(&self, text: &str) -> bool {
        self.screen.lock().unwrap().contains(text)
    }

    /// All that was sent before this call.
    fn transcript(mut self) -> String {
        self.device.write_all(b"<end>").unwrap();
        wait_until(|| self.shows("<end>"));
        self.screen.lock().unwrap().replace("<end>", "")
    }
}

#[test]
fn a_terminal_gets_no_packed_bytes_and_is_never_waited_for() {
    let sandbox = Sandbox::with(&[("a", b"words"), ("a.sur", &packed(b"words"))]);
    let terminal = Terminal::new();
    for args in ["", "pack", "pack -cf a", "pack a -o /dev/fd/1"] {
        Ran::of(sandbox.command(args).stdout(terminal.stream())).fails(&["terminal", "-o FILE"]);
    }
    for args in ["pack -o out", "unpack", "test", "inspect", "train -o out", "bench", "explain"] {
        Ran::of(sandbox.command(args).stdin(terminal.stream())).fails(&["terminal", "name a file"]);
    }
    let bare = Ran::of(sandbox.command("").stdin(terminal.stream()));
    assert!(bare.0.status.code() == Some(2) && bare.stderr().contains("Commands:"));
    Ran::of(sandbox.command("unpack -c a.sur").stdout(terminal.stream())).succeeds();
    assert_eq!(terminal.transcript(), "words");
}

#[test]
fn long_work_shows_progress_only_on_a_terminal() {
    let sandbox = Sandbox::with(&[]);
    let (watched, hushed) = (Terminal::new(), Terminal::new());
    // The one that is watched starts last, so the others have worked for at least as long.
    let runs = [
        ("pack -o piped", Stdio::piped()),
        ("pack -qo hushed", hushed.stream().into()),
        ("pack -o watched", watched.stream().into()),
    ];
    let mut children = runs.map(|(args, stderr)| {
        let mut command = sandbox.command(args);
        command.env("TERM", "xterm").stdin(Stdio::piped()).stderr(stderr).spawn().unwrap()
    });
    wait_until(|| {
        for child in &mut children {
            child.stdin.as_mut().unwrap().write_all(&[0; 1000]).unwrap();
        }
        watched.shows("iB/s")
    });
    for child in children {
        Ran(child.wait_with_output().unwrap()).succeeds();
    }
    assert_eq!(hushed.transcript(), "");
}

#[test]
fn short_work_gets_a_summary_on_a_terminal_or_when_asked() {
    let content = [7; 2000];
    let sandbox = Sandbox::with(&[("a", &content)]);
    let sizes = format!("2,000 bytes of content, {} packed", packed(&content).len());
    let terminal = Terminal::new();
    Ran::of(sandbox.command("pack a").stderr(terminal.stream())).succeeds();
    assert!(terminal.transcript().contains(&format!("a: {sizes}")));
    assert!(sandbox.run("test -v a.sur").stderr().starts_with(&format!("a.sur: intact, {sizes}")));
}
