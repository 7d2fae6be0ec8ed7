//! Reads packets.

use super::{CHECK_LEN, MAX_CONTENT, OWN_TABLE, RUN, STORED};
use crate::bits::varint;
use crate::codebook::Codebook;
use crate::error::{Damage, Error};
use crate::method::{BlockDecoder, Start};
use alloc::{boxed::Box, vec::Vec};
use core::fmt;

/// Decodes packets in any order. An error concerns one packet, and the next is read as usual.
/// The [module](super) has an example.
#[must_use]
pub struct Decoder {
    /// By the identity of their codebooks.
    coders: Vec<(u32, Box<dyn BlockDecoder>)>,
}

impl Decoder {
    /// A decoder for packets that were made with `codebook`.
    pub fn new(codebook: &Codebook) -> Self {
        Self { coders: Vec::new() }.codebook(codebook)
    }

    /// Also reads the packets of another codebook, as while senders change over to a new one.
    pub fn codebook(mut self, codebook: &Codebook) -> Self {
        let coder = (codebook.method().spec().decoder)(&super::setup(codebook));
        self.coders.push((codebook.id(), coder));
        self
    }

    /// Writes the content of one whole packet at the front of `content`, and returns its length.
    ///
    /// The checksum is verified first, so stray datagrams cost almost no time. The length of
    /// `content` caps the time that a forged one can take; [`MAX_CONTENT`] fits any packet.
    ///
    /// # Errors
    ///
    /// [`Error::BadPacket`] if it is damaged or needs another codebook,
    /// [`Error::BufferTooSmall`] if its content does not fit, and [`Error::Corrupt`] if no encoder
    /// could have made it.
    pub fn decode(&mut self, packet: &[u8], content: &mut [u8]) -> Result<usize, Error> {
        let corrupt = |cause| Damage(cause).at(0);
        let (mut body, &check) = packet
            .split_last_chunk::<CHECK_LEN>()
            .ok_or(corrupt("a packet is shorter than its checksum"))?;
        let codebook = crc32fast::hash(body) ^ u32::from_le_bytes(check);
        let known = self.coders.iter_mut().find(|(id, _)| *id == codebook);
        let (_, coder) = known.ok_or(Error::BadPacket { codebook })?;

        let kind = number(&mut body)?;
        let len = match kind {
            STORED => body.len() as u64,
            RUN | OWN_TABLE => number(&mut body)?,
            len => len,
        };
        if len > MAX_CONTENT as u64 {
            return Err(corrupt("a packet has over 64 KiB of content"));
        }
        let capacity = content.len();
        let content = content.get_mut(..len as usize).ok_or(Error::BufferTooSmall { capacity })?;
        match (kind, body) {
            (STORED, _) => content.copy_from_slice(body),
            _ if body.len() >= content.len() => {
                return Err(corrupt("a coded packet is no shorter than its content"));
            }
            (RUN, &[byte]) => content.fill(byte),
            (RUN, _) => return Err(corrupt("a run is not of one byte")),
            _ => {
                let start = if kind == OWN_TABLE { Start::Fresh } else { Start::Carried };
                coder.forget();
                coder.decode(body, start, content).map_err(|damage| damage.at(0))?;
            }
        }
        Ok(content.len())
    }
}

fn number(body: &mut &[u8]) -> Result<u64, Error> {
    let number = varint::read(body).map_err(|damage| damage.at(0))?;
    number.ok_or(Damage("a packet ends inside its head").at(0))
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("codebooks", &self.coders.len()).finish_non_exhaustive()
    }
}
