//! The header that opens a frame, and is repeated at each restart.

use super::checksum::{self, Digest};
use crate::bits::fields::{Fields, Stop};
use crate::bits::varint;
use crate::error::{Damage, Error};
use crate::method::{MAX_BLOCK, Method};
use crate::options::Checksum;

pub(crate) const MAGIC: [u8; 3] = [0xd3, b'S', b'R'];
const VERSION: u8 = 1;

const BLOCK_CHECKSUMS: u8 = 1 << 0;
const TRANSFORMS: u8 = 1 << 1;
const CONTENT_SIZE: u8 = 1 << 2;
const CODEBOOK: u8 = 1 << 3;
const RESUMES: u8 = 1 << 4;
const KNOWN_FLAGS: u8 = (1 << 5) - 1;

/// The sizes are stored as powers of two, counted from this one.
const MIN_LOG: u8 = 12;

const FOREIGN_MAGICS: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"PK\x03\x04", "ZIP"),
    (b"PK\x05\x06", "ZIP"),
    (b"\xfd7zXZ", "xz"),
    (b"BZh", "bzip2"),
];

/// What holds for a whole frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) method: Method,
    pub(crate) parameter: u8,
    pub(crate) checksum: Checksum,
    /// Blocks may be transformed.
    pub(crate) transforms: bool,
    /// No block has more content than this power of two.
    pub(crate) max_block: usize,
    /// No restart unit has more content than this power of two.
    pub(crate) max_unit: usize,
    pub(crate) content_size: Option<u64>,
    pub(crate) codebook: Option<u32>,
}

/// What a restart records about the frame before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Before {
    /// Its bytes in the stream. They tell where the frame starts, without trusting an index.
    pub(crate) coded_len: u64,
    pub(crate) content: Digest,
}

impl Header {
    pub(crate) const MAX_LEN: usize = 8 + 2 * (varint::MAX_LEN + 4) + varint::MAX_LEN + 2;

    /// The least size that the header can state and that covers `len`.
    pub(crate) fn size_covering(len: usize) -> usize {
        len.next_power_of_two().max(1 << MIN_LOG)
    }

    /// The heap that a decoder needs, or `None` if the method has no such parameter.
    pub(crate) fn memory(&self) -> Option<u64> {
        let method = (self.method.spec().decoder_memory)(self.parameter, self.max_block)?;
        // One block as it arrives, one as it leaves, and one between a method and a transform.
        let blocks = 2 + u64::from(self.transforms);
        Some(method + blocks * self.max_block as u64 + 1024)
    }

    /// A header whose memory covers this frame's and an `earlier` one's, if they share a coder.
    pub(crate) fn covering(&self, earlier: &Self) -> Option<Self> {
        let coder = |header: &Self| (header.method, header.parameter, header.codebook);
        (coder(self) == coder(earlier)).then(|| Self {
            transforms: self.transforms || earlier.transforms,
            max_block: self.max_block.max(earlier.max_block),
            max_unit: self.max_unit.max(earlier.max_unit),
            ..*self
        })
    }

    /// Writes the header, with what is `before` it if it marks a restart.
    pub(crate) fn write(&self, before: Option<Before>, out: &mut [u8]) -> usize {
        let flag = |set: bool, bit: u8| if set { bit } else { 0 };
        let flags = flag(self.checksum == Checksum::Block, BLOCK_CHECKSUMS)
            | flag(self.transforms, TRANSFORMS)
            | flag(self.content_size.is_some(), CONTENT_SIZE)
            | flag(self.codebook.is_some(), CODEBOOK)
            | flag(before.is_some(), RESUMES);
        let nibble = |size: usize| size.ilog2() as u8 - MIN_LOG;
        let sizes = nibble(self.max_block) | nibble(self.max_unit) << 4;
        out[..3].copy_from_slice(&MAGIC);
        out[3..8].copy_from_slice(&[VERSION, flags, self.method.spec().id, self.parameter, sizes]);
        let mut len = 8;
        if let Some(size) = self.content_size {
            len += varint::write(size, &mut out[len..]);
        }
        if let Some(id) = self.codebook {
            out[len..len + 4].copy_from_slice(&id.to_le_bytes());
            len += 4;
        }
        if let Some(before) = before {
            len += varint::write(before.coded_len, &mut out[len..]);
            len += before.content.write(&mut out[len..]);
        }
        let check = crc32fast::hash(&out[..len]) as u16;
        out[len..len + 2].copy_from_slice(&check.to_le_bytes());
        len + 2
    }

    /// Reads what [`write`](Self::write) wrote.
    pub(crate) fn read(fields: &mut Fields<'_>) -> Result<(Self, Option<Before>), Stop> {
        let (start, offset) = (fields.rest(), fields.offset);
        let unknown = |what, id: u8| Error::Unsupported { what, id: id.into(), offset };
        check_magic(start, offset)?;
        let [.., version] = fields.array::<4>()?;
        if version != VERSION {
            return Err(unknown("format version", version).into());
        }
        let [flags, method_id, parameter, sizes] = fields.array()?;
        if flags & !KNOWN_FLAGS != 0 {
            return Err(unknown("header flag", flags & !KNOWN_FLAGS).into());
        }
        let content_size = (flags & CONTENT_SIZE != 0).then(|| fields.varint()).transpose()?;
        let codebook = (flags & CODEBOOK != 0).then(|| fields.u32()).transpose()?;
        let before = match flags & RESUMES {
            0 => None,
            _ => Some(Before { coded_len: fields.varint()?, content: Digest::read(fields)? }),
        };
        let checked = &start[..start.len() - fields.rest().len()];
        if !checksum::passes(u16::from_le_bytes(fields.array()?), crc32fast::hash(checked) as u16) {
            return Err(Damage("the frame's header fails its check").at(offset).into());
        }

        let header = Self {
            method: Method::from_id(method_id).ok_or(unknown("method", method_id))?,
            parameter,
            checksum: if flags & BLOCK_CHECKSUMS != 0 { Checksum::Block } else { Checksum::End },
            transforms: flags & TRANSFORMS != 0,
            max_block: 1 << (MIN_LOG + (sizes & 15)),
            max_unit: 1 << (MIN_LOG + (sizes >> 4)),
            content_size,
            codebook,
        };
        if header.max_block > MAX_BLOCK.min(header.max_unit) {
            return Err(Damage("the header declares an oversize block").at(offset).into());
        }
        header.memory().ok_or(unknown("method parameter", parameter))?;
        Ok((header, before))
    }
}

/// What a header that this release refuses says for being a later release's, and not damaged.
#[cfg(feature = "std")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    None,
    /// It has a version or a flag whose check we cannot find, and it is not one of our own headers
    /// with those two bytes changed.
    Unchecked,
    /// It passes its check.
    Checked,
}

#[cfg(feature = "std")]
impl Evidence {
    /// For the header at the front of `bytes`.
    pub(crate) fn of(bytes: &[u8]) -> Self {
        let read = |bytes: &[u8]| Header::read(&mut Fields::new(bytes, 0));
        if !matches!(read(bytes), Err(Stop::Failed(Error::Unsupported { .. }))) {
            return Self::None;
        }
        let mut mended = bytes[..bytes.len().min(Header::MAX_LEN)].to_vec();
        match mended[MAGIC.len()..] {
            [VERSION, flags, ..] if flags & !KNOWN_FLAGS == 0 => Self::Checked,
            [version, _, ..] if version >= VERSION => {
                let was_ours = (0..=KNOWN_FLAGS).any(|flags| {
                    mended[MAGIC.len()..][..2].copy_from_slice(&[VERSION, flags]);
                    read(&mended).is_ok()
                });
                if was_ours { Self::None } else { Self::Unchecked }
            }
            _ => Self::None,
        }
    }
}

/// Fails at the first wrong byte, without waiting for the rest of the magic number.
fn check_magic(bytes: &[u8], offset: u64) -> Result<(), Error> {
    if bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
        return Ok(());
    }
    Err(match FOREIGN_MAGICS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some(&(_, format)) => Error::ForeignFormat { format, offset },
        None => Error::NotAFrame { offset },
    })
}
