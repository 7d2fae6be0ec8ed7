//! The seek index: a skippable block, just before the end marker, that lists the frame's units.

use super::block_head::Marker;
use crate::bits::varint;
#[cfg(feature = "std")]
use crate::error::Damage;
use alloc::vec::Vec;

/// Ends the index's data, so that a reader who comes from the end of the frame can tell it is one.
const SIGNATURE: [u8; 4] = *b"SIDX";

/// The entries' length, the signature, and the skippable block's CRC-32.
pub(crate) const TRAILER_LEN: usize = 8 + SIGNATURE.len() + 4;

/// The most that one unit adds.
const MAX_ENTRY_LEN: usize = 2 * varint::MAX_LEN;

#[derive(Default)]
pub(crate) struct IndexWriter {
    entries: Vec<u8>,
}

impl IndexWriter {
    pub(crate) fn add_unit(&mut self, coded_len: u64, content_len: u64) {
        let mut entry = [0; MAX_ENTRY_LEN];
        let first = varint::write(coded_len, &mut entry);
        let len = first + varint::write(content_len, &mut entry[first..]);
        self.entries.extend_from_slice(&entry[..len]);
    }

    /// The room that [`write`](Self::write) needs after one more unit.
    pub(crate) fn room(&self) -> usize {
        1 + varint::MAX_LEN + self.entries.len() + MAX_ENTRY_LEN + TRAILER_LEN
    }

    pub(crate) fn write(self, out: &mut [u8]) -> usize {
        let mut data = self.entries;
        data.extend((data.len() as u64).to_le_bytes());
        data.extend(SIGNATURE);
        out[0] = Marker::Skippable.tag();
        let at = 1 + varint::write(data.len() as u64, &mut out[1..]);
        let end = at + data.len();
        out[at..end].copy_from_slice(&data);
        let crc = crc32fast::hash(&out[..end]);
        out[end..][..4].copy_from_slice(&crc.to_le_bytes());
        end + 4
    }
}

/// The length of the whole block that ends with `trailer`, if that is an index.
#[cfg(feature = "std")]
pub(crate) fn block_len(trailer: &[u8; TRAILER_LEN]) -> Option<u64> {
    let (entries_len, rest) = trailer.split_first_chunk()?;
    let data_len = u64::from_le_bytes(*entries_len).saturating_add(TRAILER_LEN as u64 - 4);
    rest.starts_with(&SIGNATURE)
        .then(|| data_len.saturating_add(1 + varint::len(data_len) as u64 + 4))
}

/// Checks a block of the length that [`block_len`] gave, and gives each unit's coded length and
/// content length.
#[cfg(feature = "std")]
pub(crate) fn entries(
    block: &[u8],
) -> Result<impl Iterator<Item = Result<(u64, u64), Damage>>, Damage> {
    const DAMAGED: Damage = Damage("the seek index is damaged");
    let (rest, crc) = block.split_last_chunk().ok_or(DAMAGED)?;
    let mut data = rest.strip_prefix(&[Marker::Skippable.tag()]).ok_or(DAMAGED)?;
    let data_len = varint::read(&mut data).map_err(|_| DAMAGED)?;
    if data_len != Some(data.len() as u64)
        || !super::checksum::passes(u32::from_le_bytes(*crc), crc32fast::hash(rest))
    {
        return Err(DAMAGED);
    }
    let mut entries = &data[..data.len().checked_sub(TRAILER_LEN - 4).ok_or(DAMAGED)?];
    Ok(core::iter::from_fn(move || {
        let more = !entries.is_empty();
        let mut number = || varint::read(&mut entries).ok().flatten().ok_or(DAMAGED);
        more.then(|| Ok((number()?, number()?)))
    }))
}
