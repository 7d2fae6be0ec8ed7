//! How far a decoder has come in its stream.

use crate::error::Error;
use crate::frame::format::checksum::Digest;

#[derive(Default)]
pub(super) struct Stream {
    /// The content of all frames, and how much of it came before the open message.
    pub(super) total: u64,
    pub(super) before_message: u64,
    /// The frame's content before the open unit, and in it, as far as it is decoded.
    pub(super) before_unit: Digest,
    pub(super) unit: Digest,
    /// What is wrong after the content that is in the queue.
    pub(super) deferred: Option<Error>,
    pub(super) message: Message,
    /// Where the latest unit's restart or end marker is, once that has been verified.
    pub(super) unit_end: Option<u64>,
    pub(super) frame_ended: bool,
    /// The length of the block that was last left for want of room.
    pub(super) room_wanted: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Message {
    #[default]
    None,
    Open,
    /// Its last block is decoded, and the caller has not been told yet.
    Ended,
}

/// A restart or an end marker.
#[derive(Clone, Copy)]
pub(super) struct UnitEnd {
    /// The frame's content before it, by its own record.
    pub(super) recorded: Digest,
    /// Where it is in the stream.
    pub(super) offset: u64,
}

impl Stream {
    /// The open frame's content that is decoded.
    pub(super) fn frame_len(&self) -> u64 {
        self.before_unit.len.saturating_add(self.unit.len)
    }

    /// Holds the content so far against the marker after it.
    pub(super) fn close_unit(&mut self, end: UnitEnd) -> Result<(), Error> {
        let content = self.before_unit.followed_by(core::mem::take(&mut self.unit));
        self.before_unit = content.matching(end.recorded, end.offset)?;
        self.unit_end = Some(end.offset);
        Ok(())
    }

    pub(super) fn close_frame(&mut self, end: UnitEnd) -> Result<(), Error> {
        self.close_unit(end)?;
        self.frame_ended = true;
        if self.message == Message::Open {
            self.message = Message::Ended;
        }
        Ok(())
    }
}
