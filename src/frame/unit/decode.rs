//! Turns the blocks of one restart unit back into checked content.

use super::{part, transformed};
use crate::error::Error;
use crate::frame::format::block_head::{BlockHead, Kind};
use crate::frame::format::checksum::{self, Tally, UnitCheck};
use crate::method::{BlockDecoder, Method, Setup};
use alloc::{boxed::Box, vec::Vec};

pub(crate) struct UnitDecoder {
    method: Method,
    setup: Setup,
    coder: Box<dyn BlockDecoder>,
    planes: Vec<u8>,
    check: UnitCheck,
}

impl UnitDecoder {
    pub(crate) fn new(method: Method, setup: Setup) -> Self {
        let coder = (method.spec().decoder)(&setup);
        Self { method, setup, coder, planes: Vec::new(), check: UnitCheck::new(0) }
    }

    /// Another decoder for the same frame.
    pub(crate) fn sibling(&self) -> Self {
        Self::new(self.method, self.setup.clone())
    }

    /// Begins the unit that starts at `offset` of the frame's content.
    pub(crate) fn restart(&mut self, offset: u64) {
        self.forget();
        self.check = UnitCheck::new(offset);
    }

    pub(crate) fn forget(&mut self) {
        self.coder.forget();
    }

    /// The unit's content so far.
    pub(crate) fn tally(&self) -> Tally {
        self.check.tally()
    }

    /// Fills `out` from the block at `offset` of the stream, whose `body` is its payload and its
    /// checksum, if any.
    pub(crate) fn read_block(
        &mut self,
        head: BlockHead,
        body: &[u8],
        offset: u64,
        out: &mut [u8],
    ) -> Result<(), Error> {
        let (payload, checksum) = body.split_at(head.payload_len);
        let coder = &mut *self.coder;
        if head.kind == Kind::Transformed {
            transformed::read(self.setup.cpu, coder, payload, offset, &mut self.planes, out)?;
        } else {
            part::read(coder, head, payload, out).map_err(|damage| damage.at(offset))?;
        }
        let computed = self.check.add(out, head.ends_message);
        match checksum.try_into().map(u32::from_le_bytes) {
            Ok(stored) if !checksum::passes(stored, computed) => {
                Err(Error::ChecksumMismatch { stored, computed, offset })
            }
            _ => Ok(()),
        }
    }
}
