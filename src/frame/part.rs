//! A block without its checksum: a head, and a payload that is stored, a run, or coded.

use super::block_head::{BlockHead, Kind};
use crate::bits::is_run;
use crate::cpu::prefetch_pages;
use crate::error::Damage;
use crate::method::{Block, BlockDecoder, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};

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
    if is_run(content) {
        return write_with_payload(head(Kind::Run, 1), &content[..1], out);
    }
    // The head's length depends on the payload's. This guess is right for nearly all long blocks.
    let guess = head(Kind::Coded(Start::Fresh), content.len() / 2).len();
    match coder.encode(block, &mut out[guess..][..content.len() + PAYLOAD_SLACK]) {
        Outcome::Coded { start, len } => {
            debug_assert!(len < content.len());
            put_head_before(head(Kind::Coded(start), len), guess, out)
        }
        Outcome::Learned { start } => {
            write_with_payload(head(Kind::Coded(start), content.len()), content, out)
        }
        Outcome::Declined => write_stored(content, ends_message, out),
    }
}

pub(super) fn stored_head(len: usize, ends_message: bool) -> BlockHead {
    BlockHead { kind: Kind::Stored, content_len: len, payload_len: len, ends_message }
}

pub(super) fn write_stored(content: &[u8], ends_message: bool, out: &mut [u8]) -> usize {
    write_with_payload(stored_head(content.len(), ends_message), content, out)
}

fn write_with_payload(head: BlockHead, payload: &[u8], out: &mut [u8]) -> usize {
    let head_len = head.write(out);
    copy(payload, &mut out[head_len..][..payload.len()]);
    head_len + payload.len()
}

/// Both sides of a stored block tend to be the caller's buffers, with pages not touched lately.
fn copy(from: &[u8], to: &mut [u8]) {
    prefetch_pages(from.as_ptr(), from.len());
    prefetch_pages(to.as_ptr(), to.len());
    to.copy_from_slice(from);
}

/// Completes a block whose payload is at `payload_at` of `out`, and returns the block's length.
pub(super) fn put_head_before(head: BlockHead, payload_at: usize, out: &mut [u8]) -> usize {
    if head.len() != payload_at {
        out.copy_within(payload_at..payload_at + head.payload_len, head.len());
    }
    head.write(out) + head.payload_len
}

/// Fills `out`, which has the length of the content that `head` states.
pub(super) fn read(
    coder: &mut dyn BlockDecoder,
    head: BlockHead,
    payload: &[u8],
    out: &mut [u8],
) -> Result<(), Damage> {
    match head.kind {
        Kind::Stored => copy(payload, out),
        Kind::Run => out.fill(payload[0]),
        Kind::Coded(start) if payload.len() == out.len() => {
            coder.learn(payload, start)?;
            out.copy_from_slice(payload);
        }
        Kind::Coded(start) => coder.decode(payload, start, out)?,
        Kind::Transformed => return Err(Damage("a transformed block where none is allowed")),
    }
    Ok(())
}
