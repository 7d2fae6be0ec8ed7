//! A scratch folder to run the command in.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};
use surprisal::Method;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_surprisal");

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, content)| sandbox.write(name, content));
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: &[u8]) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn read_packed(&self, name: impl AsRef<Path>) -> Vec<u8> {
        surprisal::decompress(&self.read(name)).unwrap()
    }

    /// Every name in the folder, hidden ones included, sorted and joined by spaces.
    pub fn listing(&self) -> String {
        let entries = fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = entries.map(|name| name.to_string_lossy().into_owned()).collect();
        names.sort();
        names.join(" ")
    }

    /// The command with `args`, which are split at spaces.
    pub fn command(&self, args: &str) -> Command {
        let mut command = self.program(PROGRAM);
        command.args(args.split_whitespace());
        command
    }

    /// A shell script, in which `$S` is the command. It is also first on `PATH`.
    pub fn shell(&self, script: &str) -> Command {
        let mut command = self.program("sh");
        let folder = Path::new(PROGRAM).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        command.args(["-c", script]).env("S", PROGRAM).env("PATH", path);
        command
    }

    fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &str) -> Ran {
        Ran::of(&mut self.command(args))
    }

    pub fn pipe(&self, args: &str, input: &[u8]) -> Ran {
        let mut child = self.command(args).stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A command that fails may not read it all.
            scope.spawn(move || stdin.write_all(input));
            Ran(child.wait_with_output().unwrap())
        })
    }
}

#[must_use]
pub struct Ran(pub Output);

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        Self(command.output().unwrap())
    }

    pub fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    /// Asserts a success with nothing on standard error, and gives standard output.
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!((self.0.status.code(), self.stderr()), (Some(0), ""));
        self.0.stdout
    }

    #[track_caller]
    pub fn prints(self) -> String {
        String::from_utf8(self.succeeds()).unwrap()
    }

    /// Asserts status 1 and one line that has each of `parts`, and gives standard output.
    #[track_caller]
    pub fn fails(self, parts: &[&str]) -> Vec<u8> {
        self.complains(1, parts)
    }

    #[track_caller]
    pub fn rejects_usage(self, parts: &[&str]) {
        assert_eq!(self.complains(2, parts), b"");
    }

    #[track_caller]
    fn complains(self, status: i32, parts: &[&str]) -> Vec<u8> {
        let line = self.stderr();
        assert_eq!((self.0.status.code(), line.lines().count()), (Some(status), 1), "{line}");
        assert!(line.starts_with("surprisal: "), "{line}");
        for part in parts {
            assert!(line.contains(part), "{part:?} is not in {line:?}");
        }
        self.0.stdout
    }
}

#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// What `pack` uses when it is told nothing.
pub const DEFAULT: Method = Method::Auto;

/// What `pack` writes when it is told nothing.
pub fn packed(content: &[u8]) -> Vec<u8> {
    surprisal::compress(content, DEFAULT)
}

/// The number in a table's row called `name`, `column` columns after that name.
#[track_caller]
pub fn number_after(table: &str, name: &str, column: usize) -> f64 {
    let row = table.lines().find_map(|line| line.strip_prefix(&format!("{name}  ")));
    let cell = row.and_then(|row| row.split_whitespace().nth(column));
    let cell = cell.unwrap_or_else(|| panic!("{name} is not in\n{table}"));
    cell.replace([',', '%', '~'], "").parse().unwrap()
}
