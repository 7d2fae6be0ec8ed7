//! Blocks that follow each other in a unit, on their way through a worker.

use super::stream::{Stream, UnitEnd};
use crate::bits::{Queue, scratch};
use crate::error::Error;
use crate::frame::format::checksum::Digest;
use crate::frame::unit::{Blocks, Decoded, UnitDecoder};
use crate::method::{Method, Setup};
use crate::options::Checksum;
use crate::workers::Job;
use alloc::vec::Vec;

/// What it takes to decode any unit of a frame.
#[derive(Clone)]
pub(super) struct Coding {
    pub(super) method: Method,
    pub(super) setup: Setup,
    pub(super) checksum: Checksum,
}

impl Coding {
    pub(super) fn new_coder(&self) -> UnitDecoder {
        UnitDecoder::new(self.method, &self.setup)
    }
}

pub(super) struct DecodeJob {
    coding: Coding,
    /// The restart before its blocks, if they are the first of a unit.
    pub(super) opened_by: Option<UnitEnd>,
    pub(super) wire: Vec<u8>,
    /// Where the blocks end in the stream.
    pub(super) end_offset: u64,
    /// The content that the blocks state.
    pub(super) content_len: usize,
    pub(super) content: Vec<u8>,
    decoded: Decoded,
    /// The unit's content up to the end of what is decoded.
    unit: Digest,
}

impl DecodeJob {
    /// A job with no blocks yet, in the buffers of a `spare` one if there is any.
    pub(super) fn new(coding: &Coding, spare: Option<Self>) -> Self {
        let (mut wire, content) = spare.map(|job| (job.wire, job.content)).unwrap_or_default();
        wire.clear();
        let (opened_by, end_offset, content_len, decoded, unit) = Default::default();
        let coding = coding.clone();
        Self { coding, opened_by, wire, end_offset, content_len, content, decoded, unit }
    }

    /// Puts the finished job's content in the empty `queue`, without copying it.
    pub(super) fn deliver(&mut self, stream: &mut Stream, queue: &mut Queue) -> Result<(), Error> {
        if let Some(restart) = self.opened_by {
            stream.close_unit(restart)?;
        }
        queue.exchange(&mut self.content, 0..self.decoded.len);
        (stream.unit, stream.deferred) = (self.unit, self.decoded.error.take());
        Ok(())
    }
}

impl Job for DecodeJob {
    type Coder = UnitDecoder;

    fn opens_unit(&self) -> bool {
        self.opened_by.is_some()
    }

    fn new_coder(&self) -> UnitDecoder {
        self.coding.new_coder()
    }

    fn run(&mut self, coder: &mut UnitDecoder) {
        if let Some(restart) = self.opened_by {
            coder.begin(restart.recorded.len);
        }
        let offset = self.end_offset - self.wire.len() as u64;
        let blocks = Blocks { wire: &self.wire, offset, checksum: self.coding.checksum };
        self.decoded = coder.decode(blocks, scratch(&mut self.content, self.content_len));
        self.unit = coder.digest();
    }
}
