//! The running CRC-32 of a restart unit, from which each block's checksum comes.
//!
//! Each byte is hashed once: a block's checksum is the unit's CRC so far, and the units' CRCs
//! combine into the frame's.

use super::header::Tally;

/// Whether a checksum in a frame is right. Every one is compared here, so that a fuzzer can waive them.
pub(super) fn passes<T: Eq>(stored: T, computed: T) -> bool {
    #[cfg(fuzzing)]
    if crate::fuzzing::ignores_checksums() {
        return true;
    }
    stored == computed
}

#[derive(Clone, Debug, Default)]
pub(super) struct UnitCheck {
    crc: crc32fast::Hasher,
    len: u64,
    /// Differs for each unit and each block in it, which binds a block to its place.
    salt: u32,
}

impl UnitCheck {
    /// Begins the unit that starts at `offset` of the frame's content.
    pub(super) fn new(offset: u64) -> Self {
        Self { salt: (offset.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32, ..Self::default() }
    }

    /// Adds a block, and returns its checksum.
    pub(super) fn add(&mut self, content: &[u8], ends_message: bool) -> u32 {
        self.crc.update(content);
        self.len += content.len() as u64;
        let checksum = self.tally().crc ^ self.salt.wrapping_add(ends_message.into());
        self.salt = self.salt.wrapping_add(2);
        checksum
    }

    /// The unit's content so far.
    pub(super) fn tally(&self) -> Tally {
        Tally { len: self.len, crc: self.crc.clone().finalize() }
    }
}
