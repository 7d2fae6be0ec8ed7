//! Makes packets.

use super::{CHECK_LEN, MAX_CONTENT, MAX_OVERHEAD, OWN_TABLE, RUN, STORED};
use crate::bits::{is_run, scratch, varint};
use crate::codebook::Codebook;
use crate::error::Error;
use crate::method::{Block, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};
use alloc::{boxed::Box, vec::Vec};
use core::fmt;

/// [`Encoder::fill`] codes the content this many times at most.
const MOST_TRIES: usize = 12;

/// Codes content into packets. Keep one for many packets: it holds buffers, but no history.
/// The [module](super) has an example.
#[must_use]
pub struct Encoder {
    id: u32,
    coder: Box<dyn BlockEncoder>,
    payload: Vec<u8>,
}

/// What [`Encoder::fill`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Filled {
    /// The bytes of content that the packet holds.
    pub consumed: usize,
    /// The packet's length.
    pub produced: usize,
}

impl Encoder {
    /// An encoder with the codebook's method. It shares the codebook, and copies none of it.
    pub fn new(codebook: &Codebook) -> Self {
        let coder = (codebook.method().spec().encoder)(&super::setup(codebook));
        Self { id: codebook.id(), coder, payload: Vec::new() }
    }

    /// Writes all of `content` as one packet at the front of `packet`, and returns its length.
    ///
    /// # Errors
    ///
    /// [`Error::BufferTooSmall`] if it does not fit, which [`MAX_OVERHEAD`] spare bytes rule out,
    /// and [`Error::InvalidArgument`] for more than [`MAX_CONTENT`] bytes.
    pub fn encode(&mut self, content: &[u8], packet: &mut [u8]) -> Result<usize, Error> {
        if content.len() > MAX_CONTENT {
            return Err(Error::invalid(format_args!(
                "a packet holds up to {MAX_CONTENT} bytes, not {}: split them with `fill`",
                content.len()
            )));
        }
        let len = self.write_if_room(content, packet);
        if len > packet.len() {
            return Err(Error::BufferTooSmall { capacity: packet.len() });
        }
        Ok(len)
    }

    /// Makes one packet from about as much of the front of `content` as fits in `packet`, whose
    /// length is the limit, such as an MTU. Call it again with the rest.
    ///
    /// Content that does not all fit is coded several times to find the cut.
    ///
    /// ```
    /// use surprisal::{Codebook, Method, packet};
    ///
    /// let log = "GET /index.html 200\nGET /logo.png 304\n".repeat(500);
    /// let mut encoder = packet::Encoder::new(&Codebook::train(Method::Huffman, log.lines())?);
    /// let (mut rest, mut datagram) = (log.as_bytes(), [0; 1200]);
    /// while !rest.is_empty() {
    ///     let filled = encoder.fill(rest, &mut datagram)?;
    ///     rest = &rest[filled.consumed..];
    ///     assert!(rest.is_empty() || filled.produced > 1180);
    /// }
    /// # Ok::<(), surprisal::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::BufferTooSmall`] if `packet` has no room for one byte and [`MAX_OVERHEAD`].
    pub fn fill(&mut self, content: &[u8], packet: &mut [u8]) -> Result<Filled, Error> {
        let (limit, most) = (packet.len(), content.len().min(MAX_CONTENT));
        let sure = limit.saturating_sub(MAX_OVERHEAD).max(1).min(most);
        let mut best = Filled { consumed: sure, produced: self.encode(&content[..sure], packet)? };
        // The least content that is known not to fit, with the length of its packet.
        let mut over: Option<Filled> = None;
        for _ in 0..MOST_TRIES {
            let ceiling = over.map_or(most, |over| over.consumed - 1);
            if best.consumed == ceiling || ceiling < most && limit - best.produced <= limit / 128 {
                break;
            }
            // The size is taken to follow the line through the two nearest points.
            let (content_step, packet_step) = over.map_or((best.consumed, best.produced), |over| {
                (over.consumed - best.consumed, over.produced - best.produced)
            });
            let more = (limit - best.produced) as u64 * content_step as u64 / packet_step as u64;
            let consumed = best.consumed + more.clamp(1, (ceiling - best.consumed) as u64) as usize;
            let tried =
                Filled { consumed, produced: self.write_if_room(&content[..consumed], packet) };
            if tried.produced <= limit { best = tried } else { over = Some(tried) }
        }
        Ok(best)
    }

    /// Returns the packet's length. If that is too long, `packet` is left as it was.
    fn write_if_room(&mut self, content: &[u8], packet: &mut [u8]) -> usize {
        let len = content.len() as u64;
        let mut form: (&[u64], &[u8]) = (&[STORED], content);
        let size = |(numbers, body): (&[u64], &[u8])| {
            numbers.iter().map(|&number| varint::len(number)).sum::<usize>() + body.len()
        };
        let (run, own_table, carried) = ([RUN, len], [OWN_TABLE, len], [len]);
        if len > OWN_TABLE {
            let coded: (&[u64], &[u8]) = if is_run(content) {
                (&run, &content[..1])
            } else {
                let out = scratch(&mut self.payload, content.len() + PAYLOAD_SLACK);
                self.coder.forget();
                match self.coder.encode(Block::new(content), out) {
                    Outcome::Coded { start: Start::Carried, len } => (&carried, &out[..len]),
                    Outcome::Coded { start: Start::Fresh, len } => (&own_table, &out[..len]),
                    Outcome::Learned { .. } | Outcome::Declined => form,
                }
            };
            if size(coded) < size(form) {
                form = coded;
            }
        }

        if let Some(packet) = packet.get_mut(..size(form) + CHECK_LEN) {
            let (front, check) = packet.split_at_mut(size(form));
            let (numbers, body) = form;
            let at =
                numbers.iter().fold(0, |at, &number| at + varint::write(number, &mut front[at..]));
            front[at..].copy_from_slice(body);
            check.copy_from_slice(&(crc32fast::hash(front) ^ self.id).to_le_bytes());
        }
        size(form) + CHECK_LEN
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
