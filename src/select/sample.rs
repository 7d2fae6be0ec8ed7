//! A few pieces of a block, to decide on in place of the whole.

use alloc::{borrow::Cow, vec::Vec};

/// Every width of a number divides this, so a piece that starts at a multiple keeps their phase.
pub(crate) const PERIOD: usize = 24;

/// `pieces` of `block`, end to end. Each is `records` records of `record` bytes, and starts at a
/// multiple of `record`. A block that is not much longer than they are is its own sample.
pub(crate) fn sample(block: &[u8], record: usize, records: usize, pieces: usize) -> Cow<'_, [u8]> {
    let (piece, spacing) = (records * record, block.len() / pieces / record * record);
    if spacing <= piece {
        return Cow::Borrowed(block);
    }
    let mut sample = Vec::with_capacity(pieces * piece);
    for (index, stretch) in block.chunks_exact(spacing).take(pieces).enumerate() {
        // Uneven steps keep the pieces from all falling on one column of a table or an image.
        let skipped = (index + 1) * 40_503 % ((spacing - piece) / record + 1);
        sample.extend_from_slice(&stretch[skipped * record..][..piece]);
    }
    Cow::Owned(sample)
}
