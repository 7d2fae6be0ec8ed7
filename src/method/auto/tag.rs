//! The byte that opens every payload that is not from `lz`.

use crate::error::Damage;
use crate::method::{Method, Start};

/// A candidate other than `lz`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rival {
    Huffman,
    Rans,
    Bwt,
    Numbers,
}

impl Rival {
    pub(super) const ALL: [Self; 4] = [Self::Huffman, Self::Rans, Self::Bwt, Self::Numbers];

    pub(super) fn method(self) -> Method {
        match self {
            Self::Huffman => Method::Huffman,
            Self::Rans => Method::Rans,
            Self::Bwt => Method::Bwt,
            Self::Numbers => Method::Numbers,
        }
    }
}

const CARRIED: u8 = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tag {
    pub(super) rival: Rival,
    /// Whether the rival goes on from its own last block.
    pub(super) start: Start,
}

impl Tag {
    pub(super) const LEN: usize = 1;

    pub(super) fn read(payload: &[u8]) -> Result<Self, Damage> {
        let byte = *payload.first().ok_or(Damage("a block lacks its tag"))?;
        let is_named = |rival: &Rival| rival.method().spec().id == byte & !CARRIED;
        let start = if byte & CARRIED == 0 { Start::Fresh } else { Start::Carried };
        let rival = Rival::ALL.into_iter().find(is_named);
        Ok(Self { rival: rival.ok_or(Damage("a tag names no candidate"))?, start })
    }

    pub(super) fn byte(self) -> u8 {
        self.rival.method().spec().id | if self.start == Start::Carried { CARRIED } else { 0 }
    }
}
