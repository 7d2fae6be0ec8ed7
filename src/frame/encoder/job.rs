//! One window of content, on its way through a worker.

use super::framer::{Framer, MAX_RESTART_LEN};
use crate::bits::{Queue, scratch};
use crate::cpu::Cpu;
use crate::frame::format::checksum::Digest;
use crate::frame::unit::{Geometry, Span, UnitEncoder};
use crate::options::Options;
use crate::workers::Job;
use alloc::vec::Vec;

pub(super) struct EncodeJob {
    options: Options,
    cpu: Cpu,
    pub(super) span: Span,
    pub(super) content: Vec<u8>,
    /// Room for a restart, which needs the CRC of the units before, and then the blocks.
    wire: Vec<u8>,
    blocks_len: usize,
    /// The unit's content up to the end of the span.
    unit: Digest,
}

impl EncodeJob {
    pub(super) fn new(options: &Options, cpu: Cpu) -> Self {
        let (span, content, wire, unit) = Default::default();
        Self { options: options.clone(), cpu, span, content, wire, blocks_len: 0, unit }
    }

    /// Puts the finished job's bytes in the empty `queue`, without copying them.
    pub(super) fn deliver(&mut self, framer: &mut Framer, queue: &mut Queue) {
        let mut start = MAX_RESTART_LEN;
        if self.span.opens_unit {
            let len = framer.write_restart(&mut self.wire);
            start -= len;
            self.wire.copy_within(..len, start);
        }
        framer.add_blocks(self.blocks_len, self.unit);
        queue.exchange(&mut self.wire, start..MAX_RESTART_LEN + self.blocks_len);
    }
}

impl Job for EncodeJob {
    type Coder = UnitEncoder;

    fn opens_unit(&self) -> bool {
        self.span.opens_unit
    }

    fn new_coder(&self) -> UnitEncoder {
        UnitEncoder::new(&self.options, self.cpu)
    }

    fn run(&mut self, coder: &mut UnitEncoder) {
        let room = Geometry::new(&self.options).room_for(self.span);
        let out = &mut scratch(&mut self.wire, MAX_RESTART_LEN + room)[MAX_RESTART_LEN..];
        self.blocks_len = coder.encode(self.span, &self.content, out);
        self.unit = coder.digest();
    }
}
