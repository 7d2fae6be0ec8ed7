//! The one to nine bytes in front of each block, and the tags of the markers between blocks.

use crate::bits::fields::{Fields, Stop};
use crate::bits::varint;
use crate::error::{Damage, Error};
use crate::method::{MAX_BLOCK, Start};

const SHORT_FORM: u8 = 1 << 0;
const ENDS_MESSAGE: u8 = 1 << 1;
const KIND_SHIFT: u32 = 2;
const LEN_SHIFT: u32 = 5;
const MARKER_KIND: u8 = 7;

const SHORT_MAX_CONTENT: usize = 256;
const SHORT_MAX_PAYLOAD: usize = 63;

/// How a block's payload gives its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored,
    /// One byte, repeated.
    Run,
    /// By the frame's method, or as it is if the payload is as long as the content.
    Coded(Start),
    Transformed,
}

const KINDS: [Kind; 5] = [
    Kind::Stored,
    Kind::Run,
    Kind::Coded(Start::Fresh),
    Kind::Coded(Start::Carried),
    Kind::Transformed,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockHead {
    pub(crate) kind: Kind,
    pub(crate) content_len: usize,
    /// Never more than the content's length.
    pub(crate) payload_len: usize,
    pub(crate) ends_message: bool,
}

/// What can stand between blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    End,
    Restart,
    Skippable,
    /// The method forgets its table or model, within a restart unit.
    Forget,
}

const MARKERS: [Marker; 4] = [Marker::End, Marker::Restart, Marker::Skippable, Marker::Forget];

impl Marker {
    pub(crate) const fn tag(self) -> u8 {
        (self as u8) << LEN_SHIFT | MARKER_KIND << KIND_SHIFT
    }

    pub(crate) fn from_tag(tag: u8) -> Option<Self> {
        MARKERS.into_iter().find(|marker| marker.tag() == tag)
    }
}

impl BlockHead {
    pub(crate) const MAX_LEN: usize =
        varint::len((MAX_BLOCK as u64) << LEN_SHIFT) + varint::len(MAX_BLOCK as u64);

    fn is_short(&self) -> bool {
        self.kind == Kind::Coded(Start::Carried)
            && self.content_len <= SHORT_MAX_CONTENT
            && self.payload_len <= SHORT_MAX_PAYLOAD
    }

    fn states_payload_len(kind: Kind) -> bool {
        matches!(kind, Kind::Coded(_) | Kind::Transformed)
    }

    /// The bytes that [`write`](Self::write) takes.
    pub(crate) fn len(&self) -> usize {
        self.write(&mut [0; Self::MAX_LEN])
    }

    pub(crate) fn write(&self, out: &mut [u8]) -> usize {
        let message = if self.ends_message { ENDS_MESSAGE } else { 0 };
        if self.is_short() {
            out[0] = SHORT_FORM | message | (self.payload_len as u8) << KIND_SHIFT;
            out[1] = (self.content_len - 1) as u8;
            return 2;
        }
        let kind = KINDS.iter().take_while(|&&kind| kind != self.kind).count() as u64;
        let word = u64::from(message) | kind << KIND_SHIFT | (self.content_len as u64) << LEN_SHIFT;
        let mut len = varint::write(word, out);
        if Self::states_payload_len(self.kind) {
            len += varint::write(self.payload_len as u64, &mut out[len..]);
        }
        len
    }

    /// Reads the head of a block with at most `max_content` bytes.
    #[inline(always)]
    pub(crate) fn read(fields: &mut Fields<'_>, max_content: usize) -> Result<Self, Stop> {
        let offset = fields.offset;
        let damage = |cause| Stop::from(Damage(cause).at(offset));
        let first = fields.peek()?;
        let ends_message = first & ENDS_MESSAGE != 0;
        let (kind, content_len) = if first & SHORT_FORM != 0 {
            let [_, len] = fields.array()?;
            (Kind::Coded(Start::Carried), u64::from(len) + 1)
        } else {
            let id = first >> KIND_SHIFT & 7;
            let unknown = || match id {
                MARKER_KIND => Error::Unsupported { what: "marker", id: first.into(), offset },
                _ => Error::Unsupported { what: "block kind", id: id.into(), offset },
            };
            (*KINDS.get(usize::from(id)).ok_or_else(unknown)?, fields.varint()? >> LEN_SHIFT)
        };
        if content_len > max_content as u64 {
            return Err(damage("a block is longer than the frame's header allows"));
        }
        if content_len == 0 && !(kind == Kind::Stored && ends_message) {
            return Err(damage("a block is empty"));
        }
        let payload_len = match kind {
            _ if first & SHORT_FORM != 0 => u64::from(first >> KIND_SHIFT),
            Kind::Stored => content_len,
            Kind::Run => 1,
            Kind::Coded(_) | Kind::Transformed => fields.varint()?,
        };
        if payload_len > content_len {
            return Err(damage("a block's payload is longer than its content"));
        }
        let (content_len, payload_len) = (content_len as usize, payload_len as usize);
        Ok(Self { kind, content_len, payload_len, ends_message })
    }
}

/// Reads an end marker backwards from the end of `wire`: its length, and its frame's content length.
#[cfg(feature = "std")]
pub(crate) fn final_end_marker(wire: &[u8]) -> Option<(usize, u64)> {
    let (before_crc, _) = wire.split_last_chunk::<4>()?;
    // A number's last byte is the only one with a clear top bit, and the tag's is clear too.
    let (_, earlier) = before_crc.split_last()?;
    let tag_at = earlier.iter().rposition(|&byte| byte < 0x80)?;
    let content_len = varint::read(&mut &before_crc[tag_at + 1..]).ok()??;
    (wire[tag_at] == Marker::End.tag()).then_some((wire.len() - tag_at, content_len))
}
