//! Writes what surrounds the blocks: the header, restarts, the index and the end marker.

use crate::codebook::Codebook;
use crate::frame::format::block_head::Marker;
use crate::frame::format::checksum::Digest;
use crate::frame::format::header::{Before, Header};
use crate::frame::format::index::IndexWriter;
use crate::options::Options;
use crate::transform::Transform;

pub(super) const MAX_RESTART_LEN: usize = 1 + Header::MAX_LEN;

pub(super) struct Framer {
    header: Header,
    before_unit: Before,
    unit: Digest,
    /// The bytes that the open unit takes so far, with its header or restart.
    unit_coded_len: u64,
    index: Option<IndexWriter>,
}

impl Framer {
    /// Begins a frame whose blocks and units have at most these lengths.
    pub(super) fn new(options: &Options, max_block: usize, max_unit: usize) -> Self {
        let header = Header {
            method: options.method,
            parameter: options.dimensions().parameter,
            checksum: options.checksum,
            transforms: options.transform != Transform::None,
            max_block: Header::size_covering(max_block),
            max_unit: Header::size_covering(max_unit),
            content_size: options.content_size,
            codebook: options.codebook.as_ref().map(Codebook::id),
        };
        let index = options.seekable.then(IndexWriter::default);
        Self {
            header,
            before_unit: Before::default(),
            unit: Digest::default(),
            unit_coded_len: 0,
            index,
        }
    }

    pub(super) fn write_header(&mut self, out: &mut [u8]) -> usize {
        let len = self.header.write(None, out);
        self.unit_coded_len = len as u64;
        len
    }

    /// Notes blocks of `coded_len` bytes, which bring the open unit's content to `unit`.
    pub(super) fn add_blocks(&mut self, coded_len: usize, unit: Digest) {
        self.unit_coded_len += coded_len as u64;
        self.unit = unit;
    }

    fn close_unit(&mut self) {
        if let Some(index) = &mut self.index {
            index.add_unit(self.unit_coded_len, self.unit.len);
        }
        let Before { coded_len, content } = &mut self.before_unit;
        *coded_len += self.unit_coded_len;
        *content = content.followed_by(core::mem::take(&mut self.unit));
    }

    pub(super) fn write_restart(&mut self, out: &mut [u8]) -> usize {
        self.close_unit();
        out[0] = Marker::Restart.tag();
        let len = 1 + self.header.write(Some(self.before_unit), &mut out[1..]);
        self.unit_coded_len = len as u64;
        len
    }

    /// The room that [`write_end`](Self::write_end) needs.
    pub(super) fn room_for_end(&self) -> usize {
        self.index.as_ref().map_or(0, IndexWriter::room) + 1 + Digest::MAX_LEN
    }

    pub(super) fn write_end(&mut self, out: &mut [u8]) -> usize {
        self.close_unit();
        let at = self.index.take().map_or(0, |index| index.write(out));
        out[at] = Marker::End.tag();
        at + 1 + self.before_unit.content.write(&mut out[at + 1..])
    }
}
