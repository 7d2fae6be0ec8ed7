//! Runs each reader on an archive, and compares what it prints with the content.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// An entry as the readers should see it.
pub struct Expected {
    pub name: Vec<u8>,
    /// The content is this, repeated and cut to `len`.
    pub pattern: Vec<u8>,
    pub len: u64,
}

impl Expected {
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let step = self.pattern.len().max(1);
        (0..self.len)
            .step_by(step)
            .map(move |at| &self.pattern[..(self.len - at).min(step as u64) as usize])
    }

    fn compare(&self, output: &mut impl Read) -> io::Result<()> {
        self.pieces().try_for_each(|piece| expect(output, piece))
    }
}

fn expect(output: &mut impl Read, expected: &[u8]) -> io::Result<()> {
    let mut found = vec![0; expected.len()];
    output.read_exact(&mut found)?;
    if found == expected { Ok(()) } else { Err(io::Error::other("the bytes differ")) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Unzip,
    SevenZip,
    BsdtarFromPipe,
    Python,
    JavaZipFile,
    JavaZipInputStream,
}

pub fn command(words: &[&str]) -> Command {
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).env("LC_ALL", "C.UTF-8").env("TZ", "EST5");
    command
}

/// The reading end of a pipe that carries `file`.
pub fn piped(file: &Path) -> Stdio {
    let (mut file, (reader, mut writer)) = (File::open(file).unwrap(), io::pipe().unwrap());
    // A reader may stop at the central directory, which breaks the pipe.
    std::thread::spawn(move || io::copy(&mut file, &mut writer).and_then(|_| writer.flush()));
    reader.into()
}

pub fn succeed(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success() && output.stderr.is_empty(), "{command:?}: {output:?}");
    output.stdout
}

impl Tool {
    pub fn command(self, archive: &Path) -> Command {
        let python = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/zip/readers/dump.py");
        let java = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/zip/readers/Dump.java");
        let mut command = command(&match self {
            Self::Unzip => vec!["unzip", "-p"],
            Self::SevenZip => vec!["7z", "x", "-so"],
            Self::BsdtarFromPipe => vec!["bsdtar", "-xOf", "-"],
            Self::Python => vec!["python3", python],
            Self::JavaZipFile | Self::JavaZipInputStream => vec!["java", java],
        });
        match self {
            Self::BsdtarFromPipe | Self::JavaZipInputStream => command.stdin(piped(archive)),
            _ => command.arg(archive),
        };
        command
    }

    pub fn assert_reads(self, archive: &Path, entries: &[Expected]) {
        let prints_names = !matches!(self, Self::Unzip | Self::SevenZip | Self::BsdtarFromPipe);
        let spawned = self.command(archive).stdout(Stdio::piped()).spawn();
        let mut child = spawned.unwrap_or_else(|error| panic!("{self:?} is needed: {error}"));
        let mut output = BufReader::new(child.stdout.take().unwrap());
        for entry in entries {
            let name = if prints_names { [&entry.name[..], b"\n"].concat() } else { Vec::new() };
            if let Err(error) = expect(&mut output, &name).and_then(|()| entry.compare(&mut output))
            {
                panic!("{self:?}, {}: {error}", entry.name.escape_ascii());
            }
        }
        assert_eq!(output.read(&mut [0]).unwrap(), 0, "{self:?} prints more");
        assert!(child.wait().unwrap().success(), "{self:?}");
    }
}

/// Tries every reader but `ZipInputStream`, which does not read every archive.
pub fn assert_all_read(archive: &Path, entries: &[Expected]) {
    use Tool::*;
    succeed(command(&["unzip", "-tq"]).arg(archive));
    let report = String::from_utf8(succeed(command(&["7z", "t"]).arg(archive))).unwrap();
    assert!(!report.to_lowercase().contains("warning"), "{report}");
    for tool in [Unzip, SevenZip, BsdtarFromPipe, Python, JavaZipFile] {
        tool.assert_reads(archive, entries);
    }

    let mut reader = zip::ZipArchive::new(BufReader::new(File::open(archive).unwrap())).unwrap();
    assert_eq!(reader.len(), entries.len());
    for (index, entry) in entries.iter().enumerate() {
        let mut file = reader.by_index(index).unwrap();
        entry.compare(&mut file).unwrap();
        assert_eq!((file.read(&mut [0]).unwrap(), file.name_raw()), (0, &entry.name[..]));
    }
}
