//! Finds the headers and markers of a stream without decoding it, for seeking and recovery.

use super::grammar::{Item, Position};
use crate::bits::fields::Stop;
use crate::error::Error;
use crate::frame::format::block_head::Marker;
use crate::frame::format::checksum::Digest;
use crate::frame::format::header::{Before, Header, MAGIC};
use crate::method::Method;
use crate::options::Checksum;

pub(crate) use crate::frame::format::block_head::final_end_marker;
pub(crate) use crate::frame::format::header::Evidence;

/// Enough bytes for any header, marker or block head.
pub(crate) const LOOKAHEAD: usize = 1 + Header::MAX_LEN;

/// The longest end marker.
pub(crate) const MAX_END_LEN: usize = 1 + Digest::MAX_LEN;

/// The header or restart that opens a unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    header: Header,
    pub(crate) is_restart: bool,
    /// The frame's bytes and content before the unit.
    pub(crate) coded_before: u64,
    pub(crate) content_before: u64,
}

impl Opening {
    /// Reads the opening at the front of `bytes`, which is at `offset` of the stream and holds
    /// [`LOOKAHEAD`] bytes unless the stream ends sooner.
    pub(crate) fn read(bytes: &[u8], offset: u64) -> Result<Self, Error> {
        let found =
            Position::anywhere(offset).parse(bytes).map_err(|stop| at_end(stop, bytes, offset))?;
        let Item::Header(header, before) = found.item else {
            unreachable!("a stream opens with a header")
        };
        Ok(Self {
            header,
            is_restart: bytes[0] == Marker::Restart.tag(),
            coded_before: before.coded_len,
            content_before: before.content.len,
        })
    }

    /// Whether an opening that [`read`](Self::read) refuses is that of a later release.
    pub(crate) fn evidence_of_newer_release(bytes: &[u8]) -> Evidence {
        Evidence::of(bytes.strip_prefix(&[Marker::Restart.tag()]).unwrap_or(bytes))
    }

    pub(crate) fn has_header_of(&self, other: &Self) -> bool {
        self.header == other.header
    }

    pub(crate) fn max_content(&self) -> u64 {
        self.header.max_unit as u64
    }

    pub(crate) fn max_block(&self) -> u64 {
        self.header.max_block as u64
    }

    pub(crate) fn method(&self) -> Method {
        self.header.method
    }

    pub(crate) fn parameter(&self) -> u8 {
        self.header.parameter
    }

    /// Whether a block's content is known to be right before the unit's closing marker is read.
    pub(crate) fn checks_blocks(&self) -> bool {
        self.header.checksum == Checksum::Block
    }

    /// Where in `bytes` the first magic number is. A restart has one byte before it.
    pub(crate) fn find_magic(bytes: &[u8]) -> Option<usize> {
        bytes.windows(MAGIC.len()).position(|window| window == MAGIC)
    }
}

fn at_end(stop: Stop, bytes: &[u8], offset: u64) -> Error {
    match (stop, offset + bytes.len() as u64) {
        (Stop::Failed(error), _) => error,
        (Stop::Needs(_), 0) => Error::EmptyInput,
        (Stop::Needs(_), offset) => Error::Truncated { offset },
    }
}

/// What a [`Walk`] passed.
pub(crate) enum Passed {
    /// The start of a unit, after this much of its frame's content.
    Opening {
        method: Method,
        parameter: u8,
        content_before: u64,
    },
    Content(u64),
    Other,
}

/// Goes through a stream by the blocks' heads alone.
#[derive(Default)]
pub(crate) struct Walk(Position);

impl Walk {
    /// A walk from the header or restart at `offset`.
    pub(crate) fn from_unit(offset: u64) -> Self {
        Self(Position::anywhere(offset))
    }

    /// Where the next item starts.
    pub(crate) fn offset(&self) -> u64 {
        self.0.offset
    }

    pub(crate) fn is_between_frames(&self) -> bool {
        self.0.header.is_none()
    }

    /// Passes the item at the front of `bytes`, which holds at least [`LOOKAHEAD`] bytes unless
    /// the stream ends sooner.
    pub(crate) fn pass(&mut self, bytes: &[u8]) -> Result<Passed, Error> {
        let found = self.0.parse_head(bytes).map_err(|stop| at_end(stop, bytes, self.offset()))?;
        self.0.advance(&found);
        Ok(match found.item {
            Item::Header(_, Before { content: before, .. }) | Item::Restart(before) => {
                let Header { method, parameter, .. } =
                    self.0.header.expect("a unit is inside a frame");
                Passed::Opening { method, parameter, content_before: before.len }
            }
            Item::Block(head) => Passed::Content(head.content_len as u64),
            _ => Passed::Other,
        })
    }
}
