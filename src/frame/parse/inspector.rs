//! Lists what a stream is made of, without decoding it.

use super::grammar::{Found, Item};
use super::scanner::Scanner;
use crate::error::{Damage, Error};
use crate::frame::format::block_head::{BlockHead, Kind};
use crate::frame::format::checksum::CHECKSUM_LEN;
use crate::frame::format::header::Header;
use crate::method::{Method, Start, auto};
use crate::options::Checksum;
use core::fmt;

/// Lists the headers, blocks and markers of a stream. It checks their structure, but decodes no
/// content and so verifies no checksum of it.
///
/// ```
/// use surprisal::frame::{Inspector, RecordKind};
///
/// let wire = surprisal::compress(b"abracadabra", surprisal::Method::default());
/// let (mut inspector, mut input) = (Inspector::new(), &wire[..]);
/// let mut lengths = Vec::new();
/// while let Some(record) = inspector.next_record(&mut input)? {
///     if let RecordKind::Block { content_len, .. } = record.kind {
///         lengths.push(content_len);
///     }
/// }
/// inspector.finish()?;
/// assert_eq!(lengths, [11]);
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Default)]
pub struct Inspector {
    scanner: Scanner,
    content_offset: u64,
    /// Where the last record ended.
    record_offset: u64,
}

/// One piece of a stream. The pieces follow each other without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Record {
    /// Where it starts in the stream.
    pub offset: u64,
    /// The bytes that it takes in the stream.
    pub len: u64,
    /// The content before it, over all frames.
    pub content_offset: u64,
    /// What it is.
    pub kind: RecordKind,
}

/// What a [`Record`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RecordKind {
    /// The start of a frame, and of its first restart unit.
    #[non_exhaustive]
    Header {
        /// The method of its coded blocks.
        method: Method,
        /// Where it has checksums.
        checksum: Checksum,
        /// The content's length, if it was declared.
        content_size: Option<u64>,
        /// The identity of the codebook that it needs, if any.
        codebook: Option<u32>,
        /// The bytes of memory that decoding it takes.
        memory: u64,
    },
    /// The start of a restart unit, which decodes without anything before it.
    Restart,
    /// Some content.
    #[non_exhaustive]
    Block {
        /// How it is coded.
        kind: BlockKind,
        /// The method of its frame, or the candidate that [`Method::Auto`] chose for it. That is
        /// [`Method::Stored`] if none coded it, and `Auto` itself for a transformed block,
        /// whose parts may differ.
        method: Method,
        /// The content's length.
        content_len: u64,
        /// Whether a flush ended it.
        ends_message: bool,
    },
    /// The method forgets its table or model.
    Forget,
    /// Data that a decoder passes over, such as the seek index.
    Skippable,
    /// The end of a frame.
    #[non_exhaustive]
    End {
        /// The length of the frame's content.
        content_len: u64,
        /// The CRC-32 that it records for that content.
        crc32: u32,
    },
}

/// How a block is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlockKind {
    /// As it is.
    Stored,
    /// As one repeated byte.
    Run,
    /// With a new table or model.
    Fresh,
    /// With the table or model that the blocks before it left.
    Carried,
    /// After a transform.
    Transformed,
}

impl Inspector {
    /// An inspector at the start of a stream.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes bytes off the front of `input` until a record is whole, or gives `None` when they
    /// run out first. The stream may arrive in any pieces.
    ///
    /// # Errors
    ///
    /// The stream's structure is damaged.
    pub fn next_record(&mut self, input: &mut &[u8]) -> Result<Option<Record>, Error> {
        while let Some(found) = self.scanner.peek(input)? {
            let frame = self.scanner.position.header;
            let kind = describe(found, frame, self.scanner.bytes(found.len, input))?;
            self.scanner.pass(&found, input);
            let Some(kind) = kind else { continue };
            let offset = core::mem::replace(&mut self.record_offset, self.scanner.position.offset);
            let content_offset = self.content_offset;
            if let RecordKind::Block { content_len, .. } = kind {
                self.content_offset += content_len;
            }
            let len = self.record_offset - offset;
            return Ok(Some(Record { offset, len, content_offset, kind }));
        }
        Ok(None)
    }

    /// Checks that the stream may end here.
    ///
    /// # Errors
    ///
    /// The stream is empty, or stops inside a frame.
    pub fn finish(&self) -> Result<(), Error> {
        self.scanner.check_end()
    }
}

/// `bytes` are those of the item that was `found`, inside the frame that has the header `frame`.
fn describe(
    found: Found,
    frame: Option<Header>,
    bytes: &[u8],
) -> Result<Option<RecordKind>, Error> {
    Ok(match found.item {
        Item::Header(header, _) => header.memory().map(|memory| RecordKind::Header {
            method: header.method,
            checksum: header.checksum,
            content_size: header.content_size,
            codebook: header.codebook,
            memory,
        }),
        Item::Restart(_) => Some(RecordKind::Restart),
        Item::Block(head) => {
            let frame = frame.expect("a block is inside a frame");
            let method = match frame.method {
                Method::Auto => {
                    let checksum_len =
                        if frame.checksum == Checksum::Block { CHECKSUM_LEN } else { 0 };
                    let payload = &bytes[bytes.len() - checksum_len - head.payload_len..];
                    chosen(head, &payload[..head.payload_len])
                        .map_err(|damage| damage.at(found.offset))?
                }
                method => method,
            };
            let kind = match head.kind {
                Kind::Stored => BlockKind::Stored,
                Kind::Run => BlockKind::Run,
                Kind::Coded(Start::Fresh) => BlockKind::Fresh,
                Kind::Coded(Start::Carried) => BlockKind::Carried,
                Kind::Transformed => BlockKind::Transformed,
            };
            let (content_len, ends_message) = (head.content_len as u64, head.ends_message);
            Some(RecordKind::Block { kind, method, content_len, ends_message })
        }
        Item::Forget => Some(RecordKind::Forget),
        Item::Skipped(_) => None,
        Item::SkippableEnd => Some(RecordKind::Skippable),
        Item::End(digest) => Some(RecordKind::End { content_len: digest.len, crc32: digest.crc }),
    })
}

/// The candidate that coded a block of `auto`.
fn chosen(head: BlockHead, payload: &[u8]) -> Result<Method, Damage> {
    match head.kind {
        Kind::Coded(start) if payload.len() < head.content_len => auto::choice(start, payload),
        Kind::Transformed => Ok(Method::Auto),
        _ => Ok(Method::Stored),
    }
}

impl fmt::Display for BlockKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Stored => "stored",
            Self::Run => "run",
            Self::Fresh => "fresh",
            Self::Carried => "carried",
            Self::Transformed => "transformed",
        })
    }
}

impl fmt::Debug for Inspector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspector").field("offset", &self.record_offset).finish_non_exhaustive()
    }
}
