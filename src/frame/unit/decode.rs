//! Turns the blocks of one restart unit back into checked content.

use super::{part, transformed};
use crate::bits::fields::{Fields, Stop};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::format::block_head::{BlockHead, Kind, Marker};
use crate::frame::format::checksum::{self, CHECKSUM_LEN, Digest, UnitChecksum};
use crate::method::{BlockDecoder, Method, Setup};
use crate::options::Checksum;
use alloc::{boxed::Box, vec::Vec};

pub(crate) struct UnitDecoder {
    cpu: Cpu,
    coder: Box<dyn BlockDecoder>,
    planes: Vec<u8>,
    checksum: UnitChecksum,
}

/// Whole blocks and forget markers that follow each other in a unit, and that the parser has passed.
#[derive(Clone, Copy)]
pub(crate) struct Blocks<'a> {
    pub(crate) wire: &'a [u8],
    /// Where they start in the stream.
    pub(crate) offset: u64,
    /// That of their frame.
    pub(crate) checksum: Checksum,
}

/// What came of some [`Blocks`].
#[derive(Default)]
pub(crate) struct Decoded {
    /// The content that is good.
    pub(crate) len: usize,
    /// What is wrong with the block after that content.
    pub(crate) error: Option<Error>,
}

impl UnitDecoder {
    pub(crate) fn new(method: Method, setup: &Setup) -> Self {
        let coder = (method.spec().decoder)(setup);
        Self { cpu: setup.cpu, coder, planes: Vec::new(), checksum: UnitChecksum::new(0) }
    }

    /// Begins the unit that starts at `offset` of the frame's content.
    pub(crate) fn begin(&mut self, offset: u64) {
        self.coder.forget();
        self.checksum = UnitChecksum::new(offset);
    }

    /// The unit's content so far.
    pub(crate) fn digest(&self) -> Digest {
        self.checksum.digest()
    }

    /// Gives up the working memory that long blocks have left, for the caller to drop.
    pub(crate) fn release_buffers(&mut self) -> impl Send + use<> {
        (self.coder.release_buffers(), core::mem::take(&mut self.planes))
    }

    /// Decodes the unit's next `blocks` into `out`, which has room for the content that they state.
    pub(crate) fn decode(&mut self, blocks: Blocks<'_>, out: &mut [u8]) -> Decoded {
        let (mut rest, mut len, mut error) = (blocks, 0, None);
        while !rest.wire.is_empty() {
            let mut fields = Fields::new(rest.wire, rest.offset);
            match self.read_item(&mut fields, blocks.checksum, &mut out[len..]) {
                Ok(content_len) => len += content_len,
                Err(Stop::Failed(cause)) => {
                    error = Some(cause);
                    break;
                }
                Err(Stop::Needs(_)) => unreachable!("the blocks are whole"),
            }
            (rest.wire, rest.offset) = (fields.rest(), rest.offset + fields.taken as u64);
        }
        if blocks.checksum != Checksum::Block {
            // Short blocks hash several times as fast together as they do one by one.
            self.checksum.add(&out[..len], false);
        }
        Decoded { len, error }
    }

    /// Reads one block or marker, and returns the length of its content.
    #[inline(always)]
    fn read_item(
        &mut self,
        fields: &mut Fields<'_>,
        checksum: Checksum,
        out: &mut [u8],
    ) -> Result<usize, Stop> {
        if fields.peek()? == Marker::Forget.tag() {
            fields.take(1)?;
            self.coder.forget();
            return Ok(0);
        }
        let (head, offset) = (BlockHead::read(fields, out.len())?, fields.offset);
        let (payload, out) = (fields.take(head.payload_len)?, &mut out[..head.content_len]);
        let coder = &mut *self.coder;
        if head.kind == Kind::Transformed {
            transformed::read(self.cpu, coder, payload, offset, &mut self.planes, out)?;
        } else {
            part::read(coder, head, payload, out).map_err(|damage| damage.at(offset))?;
        }

        if checksum == Checksum::Block {
            let computed = self.checksum.add(out, head.ends_message);
            let stored = u32::from_le_bytes(fields.array::<CHECKSUM_LEN>()?);
            if !checksum::passes(stored, computed) {
                return Err(Error::ChecksumMismatch { stored, computed, offset }.into());
            }
        }
        Ok(out.len())
    }
}
