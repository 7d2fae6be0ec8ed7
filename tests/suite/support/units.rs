//! Streams of several restart units that are quick to make, and where their units are.

use crate::test_data;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use surprisal::frame::{Inspector, RecordKind};

pub const MIB: usize = 1 << 20;

/// Text with a long run and some noise in it, in which no two units are alike.
pub fn content(len: usize, seed: u64) -> Vec<u8> {
    let pattern =
        [test_data::text(300_001, seed), vec![7; 140_000], test_data::random(30_000, seed)]
            .concat();
    let mut content = pattern.repeat(len / pattern.len() + 1);
    content.truncate(len);
    content
}

/// Each unit's bytes in the stream, without its frame's index or end marker, and in the content.
pub fn units(mut wire: &[u8]) -> Vec<(Range<usize>, Range<usize>)> {
    let (mut inspector, mut units) = (Inspector::new(), Vec::<(Range<usize>, Range<usize>)>::new());
    while let Some(record) = inspector.next_record(&mut wire).unwrap() {
        let (start, content) = (record.offset as usize, record.content_offset as usize);
        let end = start + record.len as usize;
        match (record.kind, units.last_mut()) {
            (RecordKind::Header { .. } | RecordKind::Restart, _) => {
                units.push((start..end, content..content))
            }
            (RecordKind::Block { content_len, .. }, Some(unit)) => {
                (unit.0.end, unit.1.end) = (end, content + content_len as usize);
            }
            _ => {}
        }
    }
    units
}

/// Counts the bytes read.
pub struct Metered<R>(pub R, pub usize);

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).inspect(|len| self.1 += len)
    }
}

impl<R: Seek> Seek for Metered<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
