//! Which item may come where in a stream, and what it must agree with.

use crate::bits::fields::{Fields, Stop};
use crate::error::Damage;
use crate::frame::format::block_head::{BlockHead, Kind, Marker};
use crate::frame::format::checksum::{self, CHECKSUM_LEN, Digest};
use crate::frame::format::header::{Before, Header};
use crate::options::Checksum;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    /// A frame begins, or is entered at a restart.
    Header(Header, Before),
    /// A new unit begins after this much of the frame's content.
    Restart(Digest),
    Block(BlockHead),
    Forget,
    /// The start of a skippable block, or some of the bytes inside it.
    Skipped(Skipping),
    SkippableEnd,
    End(Digest),
}

/// How far a skippable block has come.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Skipping {
    left: u64,
    /// The CRC of its bytes so far.
    crc: u32,
}

/// An item, and the bytes of the stream that it takes.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) item: Item,
    pub(crate) offset: u64,
    pub(crate) len: usize,
}

/// Where in the stream's grammar the next item is.
#[derive(Clone, Default)]
pub(crate) struct Position {
    pub(crate) offset: u64,
    /// The open frame.
    pub(crate) header: Option<Header>,
    /// It wraps in a stream that has lost its beginning.
    frame_start: u64,
    frame_content: u64,
    unit_content: usize,
    pub(super) skipping: Option<Skipping>,
    /// A restart can stand in for the header.
    may_resume: bool,
}

impl Position {
    /// Before the header or restart at `offset`.
    #[cfg(feature = "std")]
    pub(crate) fn anywhere(offset: u64) -> Self {
        Self { offset, may_resume: true, ..Self::default() }
    }

    /// Like [`parse`](Self::parse), but a block's body need not be at hand.
    #[cfg(feature = "std")]
    pub(crate) fn parse_head(&self, bytes: &[u8]) -> Result<Found, Stop> {
        match (self.parse(bytes), &self.header) {
            (Err(Stop::Needs(len)), Some(header))
                if self.skipping.is_none()
                    && bytes.first().is_some_and(|&tag| Marker::from_tag(tag).is_none()) =>
            {
                let head = BlockHead::read(&mut Fields::new(bytes, self.offset), header.max_block)?;
                Ok(Found { item: Item::Block(head), offset: self.offset, len })
            }
            (parsed, _) => parsed,
        }
    }

    pub(crate) fn parse(&self, bytes: &[u8]) -> Result<Found, Stop> {
        let mut fields = Fields::new(bytes, self.offset);
        let first = fields.peek()?;
        let item = match (&self.header, self.skipping, Marker::from_tag(first)) {
            (None, ..) => self.parse_opening(first, &mut fields)?,
            (_, Some(skipping), _) => skipping.parse(&mut fields)?,
            (Some(header), None, Some(marker)) => self.parse_marker(header, marker, &mut fields)?,
            (Some(header), None, None) => Item::Block(self.parse_block(header, &mut fields)?),
        };
        Ok(Found { item, offset: self.offset, len: fields.taken })
    }

    /// Moves past the block at the front of `bytes`, and gives its head and its length. It gives
    /// nothing for any other item, or for a block that is cut, damaged or has over `most` content.
    #[inline(always)]
    pub(crate) fn pass_block(&mut self, bytes: &[u8], most: usize) -> Option<(BlockHead, usize)> {
        let header = self.header.as_ref().filter(|_| self.skipping.is_none())?;
        let mut fields = Fields::new(bytes, self.offset);
        let head = self.parse_block(header, &mut fields).ok()?;
        (head.content_len <= most).then(|| {
            self.offset += fields.taken as u64;
            self.count(head);
            (head, fields.taken)
        })
    }

    #[inline(always)]
    fn parse_block(&self, header: &Header, fields: &mut Fields<'_>) -> Result<BlockHead, Stop> {
        let head = BlockHead::read(fields, header.max_block)?;
        self.admit(header, head)?;
        let checksum_len = if header.checksum == Checksum::Block { CHECKSUM_LEN } else { 0 };
        fields.take(head.payload_len + checksum_len)?;
        Ok(head)
    }

    fn parse_opening(&self, first: u8, fields: &mut Fields<'_>) -> Result<Item, Stop> {
        let resumes = self.may_resume && first == Marker::Restart.tag();
        fields.take(resumes.into())?;
        let (header, before) = Header::read(fields)?;
        if before.is_some() != resumes {
            return Err(self.damage("the stream starts in the middle of a frame"));
        }
        Ok(Item::Header(header, before.unwrap_or_default()))
    }

    fn parse_marker(
        &self,
        header: &Header,
        marker: Marker,
        fields: &mut Fields<'_>,
    ) -> Result<Item, Stop> {
        let start = fields.rest();
        fields.take(1)?;
        let (item, digest) = match marker {
            Marker::Forget => return Ok(Item::Forget),
            Marker::Skippable => {
                let left = fields.varint()?;
                let crc = crc32fast::hash(&start[..fields.taken]);
                return Ok(Item::Skipped(Skipping { left, crc }));
            }
            Marker::Restart => match Header::read(fields) {
                Ok((repeated, Some(Before { coded_len, content }))) if repeated == *header => {
                    if coded_len != self.offset.wrapping_sub(self.frame_start) {
                        return Err(self.damage("a restart is not at its recorded place"));
                    }
                    (Item::Restart(content), content)
                }
                Err(Stop::Needs(len)) => return Err(Stop::Needs(len)),
                _ => return Err(self.damage("a restart does not repeat the frame's header")),
            },
            Marker::End => {
                let digest = Digest::read(fields)?;
                if header.content_size.is_some_and(|declared| declared != self.frame_content) {
                    return Err(self.damage("the content is shorter than the header declares"));
                }
                (Item::End(digest), digest)
            }
        };
        if digest.len != self.frame_content {
            return Err(self.damage("the blocks do not add up to the recorded length"));
        }
        Ok(item)
    }

    #[inline(always)]
    fn admit(&self, header: &Header, head: BlockHead) -> Result<(), Stop> {
        let frame_content = self.frame_content.checked_add(head.content_len as u64);
        if frame_content.is_none_or(|len| len > header.content_size.unwrap_or(u64::MAX)) {
            Err(self.damage("the content is longer than the header declares"))
        } else if self.unit_content + head.content_len > header.max_unit {
            Err(self.damage("a restart unit is longer than the header allows"))
        } else if head.kind == Kind::Transformed && !header.transforms {
            Err(self.damage("a block is transformed, and the header allows none"))
        } else {
            Ok(())
        }
    }

    fn damage(&self, cause: &'static str) -> Stop {
        Damage(cause).at(self.offset).into()
    }

    /// Moves past what [`parse`](Self::parse) found.
    pub(crate) fn advance(&mut self, found: &Found) {
        self.offset += found.len as u64;
        match found.item {
            Item::Header(header, before) => {
                *self = Self {
                    offset: self.offset,
                    header: Some(header),
                    frame_start: found.offset.wrapping_sub(before.coded_len),
                    frame_content: before.content.len,
                    ..Self::default()
                };
            }
            Item::Restart(_) => self.unit_content = 0,
            Item::Block(head) => self.count(head),
            Item::Forget => {}
            Item::Skipped(skipping) => self.skipping = Some(skipping),
            Item::SkippableEnd => self.skipping = None,
            Item::End(_) => self.header = None,
        }
    }

    #[inline]
    fn count(&mut self, head: BlockHead) {
        self.frame_content += head.content_len as u64;
        self.unit_content += head.content_len;
    }
}

impl Skipping {
    /// Passes as much of the block as is at hand, or else its check.
    fn parse(self, fields: &mut Fields<'_>) -> Result<Item, Stop> {
        if self.left == 0 {
            if !checksum::passes(fields.u32()?, self.crc) {
                return Err(fields.damage("a skippable block fails its check"));
            }
            return Ok(Item::SkippableEnd);
        }
        let bytes = fields.take(self.left.min(fields.rest().len() as u64) as usize)?;
        let mut crc = crc32fast::Hasher::new_with_initial(self.crc);
        crc.update(bytes);
        Ok(Item::Skipped(Self { left: self.left - bytes.len() as u64, crc: crc.finalize() }))
    }
}

/// The content of the blocks in `wire`, as far as its structure is sound.
pub(crate) fn declared_content_len(mut wire: &[u8], single_frame: bool) -> u64 {
    let (mut position, mut total) = (Position::default(), 0u64);
    while let Ok(found) = position.parse(wire) {
        match found.item {
            Item::Block(head) => total = total.saturating_add(head.content_len as u64),
            Item::End(_) if single_frame => break,
            _ => {}
        }
        position.advance(&found);
        wire = &wire[found.len..];
    }
    total
}
