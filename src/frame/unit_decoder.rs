//! Turns the blocks of one restart unit back into checked content.

use super::block_head::{BlockHead, Kind};
use super::check::UnitCheck;
use super::header::{Header, Tally};
use super::{part, transformed};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::method::{BlockDecoder, Primer, Setup};
use alloc::{boxed::Box, vec::Vec};

pub(super) struct UnitDecoder {
    cpu: Cpu,
    header: Header,
    coder: Box<dyn BlockDecoder>,
    planes: Vec<u8>,
    check: UnitCheck,
}

impl UnitDecoder {
    pub(super) fn new(header: &Header, cpu: Cpu, primer: Option<Primer>) -> Self {
        let coder =
            (header.method.spec().decoder)(&Setup { cpu, parameter: header.parameter, primer });
        Self { cpu, header: *header, coder, planes: Vec::new(), check: UnitCheck::new(0) }
    }

    /// Whether this decoder, with its allocations, can go on to a frame with `header`.
    pub(super) fn suits(&self, header: &Header) -> bool {
        let coder_of = |header: &Header| (header.method, header.parameter, header.codebook);
        coder_of(&self.header) == coder_of(header)
    }

    /// Begins the unit that starts at `offset` of the frame's content.
    pub(super) fn restart(&mut self, offset: u64) {
        self.forget();
        self.check = UnitCheck::new(offset);
    }

    pub(super) fn forget(&mut self) {
        self.coder.restart();
    }

    /// The unit's content so far.
    pub(super) fn tally(&self) -> Tally {
        self.check.tally()
    }

    /// Fills `out` from the block at `offset` of the stream, whose `body` is its payload and its
    /// checksum, if any.
    pub(super) fn read_block(
        &mut self,
        head: BlockHead,
        body: &[u8],
        offset: u64,
        out: &mut [u8],
    ) -> Result<(), Error> {
        let (payload, checksum) = body.split_at(head.payload_len);
        let coder = &mut *self.coder;
        if head.kind == Kind::Transformed {
            transformed::read(self.cpu, coder, payload, offset, &mut self.planes, out)?;
        } else {
            part::read(coder, head, payload, out).map_err(|damage| damage.at(offset))?;
        }
        let computed = self.check.add(out, head.ends_message);
        match checksum.try_into().map(u32::from_le_bytes) {
            Ok(stored) if stored != computed => {
                Err(Error::ChecksumMismatch { stored, computed, offset })
            }
            _ => Ok(()),
        }
    }
}
