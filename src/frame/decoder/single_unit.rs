//! Decoding one restart unit by itself, for seeking and recovery.

use super::{Decoder, Scope};
use crate::frame::parse::grammar::Position;
use crate::machine::Machine;

impl Decoder {
    /// Starts over at the header or restart that is at `offset` of the stream, to be done once the
    /// unit's closing marker is verified. Blocks are then decoded only where the output has room
    /// for them, which [`room_wanted`](Self::room_wanted) tells.
    pub(crate) fn begin_unit(&mut self, offset: u64) {
        self.reset();
        self.reader.scanner.position = Position::anywhere(offset);
        (self.scope, self.reader.jobs, self.reader.settings.in_place) = (Scope::Unit, None, true);
    }

    /// Counts the bytes that the caller has `reserved` toward the memory limit, less those that are
    /// `saved` because no block is queued.
    pub(crate) fn reserve(&mut self, reserved: u64, saved: u64) {
        (self.reader.settings.reserved, self.reader.settings.saved) = (reserved, saved);
    }

    /// The length of the block that a step has left because it did not fit.
    pub(crate) fn room_wanted(&self) -> usize {
        self.reader.stream.room_wanted
    }

    /// Where the unit's closing marker starts, and whether that ends the frame.
    pub(crate) fn unit_end(&self) -> Option<(u64, bool)> {
        Some((self.reader.stream.unit_end?, self.reader.stream.frame_ended))
    }

    /// The content that the unit's blocks have declared, those that failed included.
    pub(crate) fn content_attempted(&self) -> u64 {
        self.reader.stream.total
    }

    /// Where the next item starts. After an error, this is the item that failed.
    pub(crate) fn offset(&self) -> u64 {
        self.reader.scanner.position.offset
    }
}
