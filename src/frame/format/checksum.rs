//! The running CRC-32 of a restart unit, from which each block's checksum comes.
//!
//! Each byte is hashed once: a block's checksum is the unit's CRC so far, and the units' CRCs
//! combine into the frame's.

use crate::bits::fields::{Fields, Stop};
use crate::bits::varint;
use crate::error::Error;

pub(crate) const CHECKSUM_LEN: usize = 4;

/// Whether a checksum in a frame is right. Every one is compared here, so that a fuzzer can waive them.
pub(crate) fn passes<T: Eq>(stored: T, computed: T) -> bool {
    #[cfg(fuzzing)]
    if crate::fuzzing::ignores_checksums() {
        return true;
    }
    stored == computed
}

#[derive(Clone, Debug, Default)]
pub(crate) struct UnitChecksum {
    crc: crc32fast::Hasher,
    len: u64,
    /// Differs for each unit and each block in it, which binds a block to its place.
    salt: u32,
}

impl UnitChecksum {
    /// Begins the unit that starts at `offset` of the frame's content.
    pub(crate) fn new(offset: u64) -> Self {
        Self { salt: (offset.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32, ..Self::default() }
    }

    /// Adds a block, and returns its checksum.
    pub(crate) fn add(&mut self, content: &[u8], ends_message: bool) -> u32 {
        self.crc.update(content);
        self.len += content.len() as u64;
        let checksum = self.digest().crc ^ self.salt.wrapping_add(ends_message.into());
        self.salt = self.salt.wrapping_add(2);
        checksum
    }

    /// The unit's content so far.
    pub(crate) fn digest(&self) -> Digest {
        Digest { len: self.len, crc: self.crc.clone().finalize() }
    }
}

/// The length and the CRC-32 of some content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest {
    pub(crate) len: u64,
    pub(crate) crc: u32,
}

impl Digest {
    pub(crate) const MAX_LEN: usize = varint::MAX_LEN + 4;

    pub(crate) fn write(self, out: &mut [u8]) -> usize {
        let len = varint::write(self.len, out);
        out[len..len + 4].copy_from_slice(&self.crc.to_le_bytes());
        len + 4
    }

    pub(crate) fn read(fields: &mut Fields<'_>) -> Result<Self, Stop> {
        Ok(Self { len: fields.varint()?, crc: fields.u32()? })
    }

    /// Checks this digest against the one `recorded` at `offset` of the stream.
    pub(crate) fn matching(self, recorded: Self, offset: u64) -> Result<Self, Error> {
        if self.len != recorded.len || !passes(recorded.crc, self.crc) {
            return Err(Error::ChecksumMismatch {
                stored: recorded.crc,
                computed: self.crc,
                offset,
            });
        }
        Ok(self)
    }

    /// The digest of this content and then `next`.
    pub(crate) fn followed_by(self, next: Self) -> Self {
        if self.len == 0 {
            return next;
        }
        let mut crc = crc32fast::Hasher::new_with_initial(self.crc);
        crc.combine(&crc32fast::Hasher::new_with_initial_len(next.crc, next.len));
        Self { len: self.len.saturating_add(next.len), crc: crc.finalize() }
    }
}
