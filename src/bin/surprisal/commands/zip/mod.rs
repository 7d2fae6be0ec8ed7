//! `surprisal zip`

mod walk;

use crate::args::{Level, Verbosity};
use crate::coding::{self, BUFFER_LEN, Sizes};
use crate::files::{Output, Protected, Target};
use crate::ui::escape;
use crate::ui::progress::Progress;
use crate::ui::units::count;
use anyhow::{Context, Result, ensure};
use clap::ValueHint;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use surprisal::zip::{Entry, Writer};
use walk::{Kind, Member};

/// Write files and folders as a ZIP archive
#[derive(clap::Args)]
#[command(after_help = "Examples:
  surprisal zip -o photos.zip photos       # store a folder
  surprisal zip --deflate logs > logs.zip  # compress, as other ZIP tools do
  surprisal zip photos logs | wc -c        # stream the archive to another program

Folders are walked in sorted order, and the archive is never added to itself.
A symbolic link inside a folder is stored as a link; one that you name is followed.
Pipes, sockets and devices are left out.
Names are stored as given, less any leading `/` and all up to the last `..`.")]
#[command(mut_arg("level", Level::help("6 with --deflate")))]
pub struct Args {
    /// The files and folders to add
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Compress the files, as -1 to -9 also do. With -0 it is very fast, and finds no repeats
    #[arg(long)]
    deflate: bool,

    #[command(flatten)]
    level: Level,

    /// Changes nothing, since folders are always walked.
    #[arg(short, long, hide = true)]
    recursive: bool,

    /// Write to OUT; `-` is standard output, as is the default
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Overwrite an output that exists already
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    verbosity: Verbosity,
}

pub fn run(args: &Args) -> Result<()> {
    // Other ZIP tools take the archive's name first.
    if let (None, [first, _, ..]) = (&args.output, &args.paths[..]) {
        let is_to_be_made = first.extension() == Some("zip".as_ref()) && !first.exists();
        ensure!(
            !is_to_be_made,
            "{}: no such file: to make it, put -o before it",
            escape::name(first)
        );
    }
    let target = Target::chosen(args.output.as_deref());
    // The walk comes first, so it cannot meet the temporary file, and a bad name stops us before
    // a byte is written.
    let found = walk::find(&args.paths, &target)?;
    let protected = Protected::new(args.paths.iter().chain(&found.mistaken_for_output));
    let output = Output::create(&target, args.force, &protected, None)?;
    output.expect_packed()?;

    found.notes().for_each(|note| args.verbosity.note(note));
    let progress = Progress::new(output.name(), Some(found.content_len), args.verbosity.is_quiet());
    let patches = output.is_new_file();
    let zip = if patches { Writer::seekable(output) } else { Writer::new(output) };
    // As with Info-ZIP, `-9` is enough to compress, and `-0` alone stores.
    let level = (args.deflate || args.level.0 > Some(0)).then(|| args.level.for_deflate());
    let mut job = Job { zip, level, patches, progress, head: Vec::new(), read: 0 };
    for member in &found.members {
        job.add(member).with_context(|| escape::name(&member.path))?;
    }
    job.zip.try_finish()?;
    job.progress.clear();

    let sizes = Sizes { content: job.read, packed: job.zip.total_out() };
    let output = job.zip.into_inner();
    let (name, entries) = (output.name().to_owned(), found.members.len() as u64);
    output.commit()?;
    let noun = if entries == 1 { "entry" } else { "entries" };
    args.verbosity.summarize(patches, &name, format_args!("{} {noun}, {sizes}", count(entries)));
    Ok(())
}

struct Job {
    zip: Writer<Output>,
    /// The level of DEFLATE, unless files are stored.
    level: Option<u32>,
    /// Whether the output can seek back to a header.
    patches: bool,
    progress: Progress,
    /// The start of the current file.
    head: Vec<u8>,
    read: u64,
}

impl Job {
    fn add(&mut self, member: &Member) -> Result<()> {
        let Member { path, kind, entry } = member;
        match kind {
            Kind::Folder => self.zip.add(entry, b"")?,
            Kind::Link => {
                self.zip.add(entry, fs::read_link(path)?.as_os_str().as_encoded_bytes())?
            }
            Kind::File => {
                let entry = match self.level {
                    Some(level) => entry.clone().deflate_level(level),
                    None => entry.clone(),
                };
                self.add_file(entry, File::open(path)?)?
            }
        }
        Ok(())
    }

    /// Never leaves a stored file with a descriptor, which Java's `ZipInputStream` would refuse.
    fn add_file(&mut self, mut entry: Entry, file: File) -> io::Result<()> {
        self.head.clear();
        (&file).take(BUFFER_LEN as u64).read_to_end(&mut self.head)?;
        if self.head.len() < BUFFER_LEN {
            self.progress.advance(self.head.len() as u64);
            self.read += self.head.len() as u64;
            return self.zip.add(&entry, &self.head);
        }

        // A file that is still growing, such as a log, is taken as long as it is now. Those under
        // `/proc` claim to be empty, and have to be measured.
        let mut size = file.metadata()?.len();
        let is_misstated = size < BUFFER_LEN as u64;
        if is_misstated || !(self.patches || self.level.is_some()) {
            let mut crc = crc32fast::Hasher::new();
            let content = from_start(&file)?.take(if is_misstated { u64::MAX } else { size });
            size = coding::copy(content, Watched(io::sink(), |bytes: &[u8]| crc.update(bytes)))?;
            entry = entry.crc32(crc.finalize());
        }
        let mut writer = self.zip.start(&entry.size(size))?;
        let advance = |bytes: &[u8]| self.progress.advance(bytes.len() as u64);
        self.read += coding::copy(from_start(&file)?.take(size), Watched(&mut writer, advance))?;
        writer.finish()
    }
}

fn from_start(mut file: &File) -> io::Result<&File> {
    file.rewind().map(|()| file)
}

/// Shows a closure the bytes that a writer takes.
struct Watched<W, F>(W, F);

impl<W: Write, F: FnMut(&[u8])> Write for Watched<W, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&len| self.1(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
