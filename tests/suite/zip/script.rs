//! Archives as lists of items, which can be written in every way and read back by the `zip` crate.
//! The fuzz target includes this file.

use std::io::{self, Cursor, Read, Write};
use surprisal::zip::{Entry, EntryWriter, Sizer, Writer};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Stored,
    Deflate,
    Precompressed,
}

/// How the content reaches the writer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feed {
    Slice,
    Undeclared,
    Sized,
    SizedWithCrc,
}

/// How content that is not a slice is cut up, and whether each piece is flushed.
#[derive(Clone, Copy, Debug)]
pub struct Pieces {
    pub len: usize,
    pub flushes: bool,
}

pub const CODINGS: [Coding; 3] = [Coding::Stored, Coding::Deflate, Coding::Precompressed];
pub const FEEDS: [Feed; 4] = [Feed::Slice, Feed::Undeclared, Feed::Sized, Feed::SizedWithCrc];

#[derive(Clone, Debug)]
pub struct Item {
    pub entry: Entry,
    pub content: Vec<u8>,
    /// What the writer is given.
    pub payload: Vec<u8>,
    pub coding: Coding,
    pub feed: Feed,
}

impl Item {
    pub fn new(mut entry: Entry, content: &[u8], coding: Coding, feed: Feed) -> Self {
        let (mut payload, mut declares) = (content.to_vec(), feed);
        match coding {
            Coding::Stored => {}
            Coding::Deflate => entry = entry.deflate(),
            Coding::Precompressed => {
                let level = flate2::Compression::fast();
                payload.clear();
                flate2::read::DeflateEncoder::new(content, level)
                    .read_to_end(&mut payload)
                    .unwrap();
                entry = entry.precompressed();
                match feed {
                    Feed::Slice => declares = Feed::SizedWithCrc,
                    Feed::Undeclared => {}
                    _ => entry = entry.compressed_size(payload.len() as u64),
                }
            }
        }
        if matches!(declares, Feed::Sized | Feed::SizedWithCrc) {
            entry = entry.size(content.len() as u64);
        }
        if declares == Feed::SizedWithCrc {
            entry = entry.crc32(crc32fast::hash(content));
        }
        Self { entry, content: content.to_vec(), payload, coding, feed }
    }

    /// Gives a deflated item a level.
    pub fn at_level(mut self, level: u32) -> Self {
        if self.coding == Coding::Deflate {
            self.entry = self.entry.deflate_level(level);
        }
        self
    }

    /// Takes every other choice from the bits of `knobs`.
    pub fn with_knobs(name: &str, content: &[u8], knobs: u64) -> Self {
        let [kind, coding, feed, options, ..] = knobs.to_le_bytes().map(usize::from);
        let (feed, level) = (FEEDS[feed % 4], coding as u32 / 3 % 11);
        let mut item = match kind % 8 {
            0 => Self::new(Entry::directory(name), b"", CODINGS[coding % 2], feed),
            1 => Self::new(Entry::symlink(name), content, Coding::Stored, feed),
            _ => Self::new(Entry::file(name), content, CODINGS[coding % 3], feed).at_level(level),
        };
        let value = knobs >> 32;
        let changes: [&dyn Fn(Entry) -> Entry; 5] = [
            &|entry| entry.large(),
            &|entry| entry.unix_time(value as i64 * 2 - (1 << 30)),
            &|entry| entry.mode(value as u32),
            &|entry| entry.comment(["note", "примечание"][value as usize % 2]),
            &|entry| entry.extra_field(0xcafe, &[7; 40][..value as usize % 41]),
        ];
        for (bit, change) in changes.iter().enumerate() {
            if options >> bit & 1 == 1 {
                item.entry = change(item.entry);
            }
        }
        item
    }

    pub fn write<W: Write>(&self, zip: &mut Writer<W>) -> io::Result<()> {
        self.write_in(Pieces { len: usize::MAX, flushes: false }, zip)
    }

    pub fn write_in<W: Write>(&self, pieces: Pieces, zip: &mut Writer<W>) -> io::Result<()> {
        if self.feed == Feed::Slice {
            return zip.add(&self.entry, &self.payload);
        }
        let mut entry = zip.start(&self.entry)?;
        for piece in self.payload.chunks(pieces.len) {
            entry.write_all(piece)?;
            if pieces.flushes {
                entry.flush()?;
            }
        }
        self.end(entry)
    }

    pub fn end<W: Write>(&self, mut entry: EntryWriter<'_, W>) -> io::Result<()> {
        if self.coding == Coding::Precompressed {
            entry.declare(self.content.len() as u64, crc32fast::hash(&self.content))?;
        }
        entry.finish()
    }

    pub fn is_predictable(&self) -> bool {
        self.coding != Coding::Deflate && self.feed != Feed::Undeclared
    }

    pub fn count(&self, sizer: &mut Sizer) -> Result<(), surprisal::Error> {
        match self.feed {
            Feed::Slice => sizer.add(&self.entry, self.payload.len() as u64),
            _ => sizer.start(&self.entry),
        }
    }
}

/// A writer, and the sizer that goes with it.
pub fn open<W: Write + io::Seek>(sink: W, seekable: bool) -> (Writer<W>, Sizer) {
    match seekable {
        true => (Writer::seekable(sink), Sizer::seekable()),
        false => (Writer::new(sink), Sizer::new()),
    }
}

pub fn write_all(items: &[Item], seekable: bool) -> Vec<u8> {
    let (mut zip, _) = open(Cursor::new(Vec::new()), seekable);
    items.iter().for_each(|item| item.write(&mut zip).unwrap());
    zip.finish().unwrap().into_inner()
}

pub fn assert_reads_back(archive: &[u8], items: &[Item]) {
    let mut reader = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    assert_eq!(reader.len(), items.len());
    for (index, item) in items.iter().enumerate() {
        let (mut file, mut content) = (reader.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        assert_eq!(file.name_raw(), item.entry.name());
        assert!(content == item.content, "{:?}", item.entry);
    }
}
