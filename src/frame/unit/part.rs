//! A block without its checksum: a head, and a payload that is stored, a run, or coded.

use crate::cpu::copy_cold;
use crate::entropy::{self, Form, Payload};
use crate::error::Damage;
use crate::frame::format::block_head::{BlockHead, Kind};
use crate::method::{Block, BlockDecoder, BlockEncoder, PAYLOAD_SLACK, Start};

/// The room that [`write`] needs beyond the block's length.
pub(super) const SLACK: usize = BlockHead::MAX_LEN + PAYLOAD_SLACK;

/// Writes `block` in its best form, and returns the bytes taken: at most
/// [`BlockHead::MAX_LEN`] more than the block.
pub(super) fn write(
    coder: &mut dyn BlockEncoder,
    block: Block<'_>,
    ends_message: bool,
    out: &mut [u8],
) -> usize {
    let content = block.bytes;
    let head = |kind, payload_len| BlockHead {
        kind,
        content_len: content.len(),
        payload_len,
        ends_message,
    };
    // The head's length depends on the payload's. This guess is right for nearly all long blocks.
    let guess = head(Kind::Coded(Start::Fresh), content.len() / 2).len();
    let room = &mut out[guess..][..content.len() + PAYLOAD_SLACK];
    match entropy::encode(coder, block, room) {
        (form, Payload::Written(len)) => put_head_before(head(form.into(), len), guess, out),
        (form, Payload::Content(bytes)) => {
            write_with_payload(head(form.into(), bytes.len()), bytes, out)
        }
    }
}

fn stored_head(len: usize, ends_message: bool) -> BlockHead {
    BlockHead { kind: Kind::Stored, content_len: len, payload_len: len, ends_message }
}

/// The bytes that [`write_stored`] takes for `len` bytes of content.
pub(super) fn stored_len(len: usize) -> usize {
    stored_head(len, false).len() + len
}

pub(super) fn write_stored(content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
    write_with_payload(stored_head(content.len(), ends_message), content, out)
}

fn write_with_payload(head: BlockHead, payload: &[u8], out: &mut [u8]) -> usize {
    let head_len = head.write(out);
    copy_cold(payload, &mut out[head_len..][..payload.len()]);
    head_len + payload.len()
}

/// Completes a block whose payload is at `payload_at` of `out`, and returns the block's length.
pub(super) fn put_head_before(head: BlockHead, payload_at: usize, out: &mut [u8]) -> usize {
    if head.len() != payload_at {
        out.copy_within(payload_at..payload_at + head.payload_len, head.len());
    }
    head.write(out) + head.payload_len
}

/// Fills `out`, which has the length of the content that `head` states.
#[inline]
pub(super) fn read(
    coder: &mut dyn BlockDecoder,
    head: BlockHead,
    payload: &[u8],
    out: &mut [u8],
) -> Result<(), Damage> {
    let form = match head.kind {
        Kind::Stored => Form::Stored,
        Kind::Run => Form::Run,
        Kind::Coded(start) => Form::Coded(start),
        Kind::Transformed => return Err(Damage("a transformed block where none is allowed")),
    };
    entropy::decode(coder, form, payload, out)
}

impl From<Form> for Kind {
    fn from(form: Form) -> Self {
        match form {
            Form::Stored => Self::Stored,
            Form::Run => Self::Run,
            Form::Coded(start) => Self::Coded(start),
        }
    }
}
