//! Finds what goes into an archive, and under which names.

use crate::files::{Identity, Target, walk_failure};
use crate::ui::escape;
use anyhow::{Context, Result, bail, ensure};
use chrono::{Local, TimeZone};
use std::collections::{HashMap, HashSet};
use std::fs::{File, Metadata};
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};
use surprisal::zip::{Entry, Sizer};
use walkdir::WalkDir;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
    Link,
}

pub struct Member {
    pub path: PathBuf,
    pub kind: Kind,
    pub entry: Entry,
}

#[derive(Default)]
pub struct Found {
    pub members: Vec<Member>,
    pub content_len: u64,
    /// The output, if it is among the files and holds something other than an earlier archive.
    pub mistaken_for_output: Option<PathBuf>,
    /// Pipes, sockets and devices.
    left_out: Vec<PathBuf>,
}

pub fn find(roots: &[PathBuf], output: &Target) -> Result<Found> {
    let output = output.identity();
    let (mut found, mut checker, mut seen) = (Found::default(), Sizer::new(), HashSet::new());
    for root in roots {
        for step in WalkDir::new(root).sort_by_file_name() {
            let step = step.map_err(|error| walk_failure(error, root))?;
            let (path, is_named) = (step.path(), step.depth() == 0);
            // Arguments may overlap, as a folder and a file in it do.
            if roots.len() > 1 && !seen.insert(without_dots(path)) {
                // If it went in as a link, what it leads to must not go in beneath that.
                if is_named {
                    break;
                }
                continue;
            }
            let name = || escape::name(path);
            let metadata = if is_named { path.metadata() } else { path.symlink_metadata() };
            let metadata = metadata.with_context(name)?;
            if output.is_some() && output == Identity::of_walked(path, &metadata) {
                found.meet_output(path);
            } else {
                found.meet(path, &metadata, is_named, &mut checker).with_context(name)?;
            }
        }
    }
    found.refuse_names_under_files()?;
    Ok(found)
}

/// Readers show the time in the DOS field as it stands, so other ZIP tools put local time there.
fn with_local_time(entry: Entry, time: SystemTime) -> Entry {
    let seconds = match time.duration_since(UNIX_EPOCH) {
        Ok(since) => since.as_secs() as i64,
        Err(before) => -(before.duration().as_secs_f64().ceil() as i64),
    };
    let zone = Local.timestamp_opt(seconds, 0).single();
    entry.local_time(seconds, zone.map_or(0, |time| time.offset().local_minus_utc()))
}

impl Found {
    fn meet(
        &mut self,
        path: &Path,
        metadata: &Metadata,
        is_named: bool,
        checker: &mut Sizer,
    ) -> Result<()> {
        let name = entry_name(path);
        let (kind, entry) = match metadata.file_type() {
            // The archive's root needs no entry.
            kind if kind.is_dir() && name.is_empty() => return Ok(()),
            kind if kind.is_dir() => (Kind::Folder, Entry::directory(name)),
            kind if kind.is_file() => (Kind::File, Entry::file(name)),
            kind if kind.is_symlink() => (Kind::Link, Entry::symlink(name)),
            _ => {
                ensure!(!is_named, "it is a pipe, a socket or a device: save it to a file first");
                self.left_out.push(path.to_owned());
                return Ok(());
            }
        };
        let entry = with_local_time(entry, metadata.modified()?);
        #[cfg(unix)]
        let entry = entry.mode(std::os::unix::fs::MetadataExt::mode(metadata));
        checker.add(&entry, 0)?;
        self.content_len += if kind == Kind::File { metadata.len() } else { 0 };
        self.members.push(Member { path: path.to_owned(), kind, entry });
        Ok(())
    }

    /// The shell has just emptied the file, or an earlier run has left an archive there. Anything
    /// else is one of the user's files, which `-f` alone must not cost them.
    fn meet_output(&mut self, path: &Path) {
        let mut magic = Vec::new();
        let read = File::open(path).and_then(|file| file.take(4).read_to_end(&mut magic));
        if read.is_err() || !matches!(&magic[..], b"" | b"PK\x03\x04" | b"PK\x05\x06") {
            self.mistaken_for_output = Some(path.to_owned());
        }
    }

    /// No reader can extract an entry whose folder is a file or a link in the same archive.
    fn refuse_names_under_files(&self) -> Result<()> {
        let others = self.members.iter().filter(|member| member.kind != Kind::Folder);
        let others: HashMap<_, _> = others.map(|member| (member.entry.name(), member)).collect();
        for member in &self.members {
            let name = member.entry.name();
            let mut folders = (0..name.len()).filter(|&end| name[end] == b'/');
            if let Some(above) = folders.find_map(|end| others.get(&name[..end])) {
                let kind = if above.kind == Kind::Link { "link" } else { "file" };
                let (path, above) = (escape::name(&member.path), escape::name(&above.path));
                bail!("{path}: it would be stored under {above}, which is a {kind}: leave one out");
            }
        }
        Ok(())
    }

    /// What the user may not expect of the archive.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let summary = |applies: fn(&Member) -> bool, note: &str| {
            let mut members = self.members.iter().filter(|member| applies(member));
            let first = escape::name(&members.next()?.path);
            Some(match members.count() {
                0 => format!("{first}: {note}"),
                others => format!("{first} and {others} more: {note}"),
            })
        };
        let links = summary(|member| member.kind == Kind::Link, "stored as a link, not followed");
        let foreign = summary(
            |member| str::from_utf8(member.entry.name()).is_err(),
            "the name is not UTF-8 and is stored as it is, which Java's readers refuse",
        );
        let left_out = self.left_out.iter().map(|path| {
            format!("{}: left out, since it is a pipe, a socket or a device", escape::name(path))
        });
        links.into_iter().chain(foreign).chain(left_out)
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().filter(|&part| part != Component::CurDir).collect()
}

/// The parts after the root and after the last `..`, joined by slashes.
fn entry_name(path: &Path) -> Vec<u8> {
    let mut parts = Vec::new();
    for part in path.components() {
        match part {
            Component::Normal(part) => parts.push(part.as_encoded_bytes()),
            Component::ParentDir => parts.clear(),
            Component::CurDir | Component::RootDir | Component::Prefix(_) => {}
        }
    }
    parts.join(&b'/')
}
