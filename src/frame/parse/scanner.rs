//! Splits a stream into whole headers, blocks and markers, and checks all that needs no decoding.

use crate::bits::fields::{Fields, Stop};
use crate::error::{Damage, Error};
use crate::frame::format::block_head::{BlockHead, Kind, Marker};
use crate::frame::format::checksum::{self, Tally};
use crate::frame::format::header::{Before, Header};
use crate::options::Checksum;
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Item {
    /// A frame begins, or is entered at a restart.
    Header(Header, Before),
    /// A new unit begins after this much of the frame's content.
    Restart(Tally),
    Block(BlockHead),
    Forget,
    /// The start of a skippable block with this many bytes inside.
    SkippableStart(u64),
    /// Some of those bytes.
    Skipped,
    SkippableEnd,
    End(Tally),
}

/// An item that has arrived whole.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) item: Item,
    pub(crate) offset: u64,
    pub(crate) len: usize,
    /// A block's payload and checksum, or the bytes that a skippable block's check covers.
    pub(crate) body: &'a [u8],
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
    /// The bytes left in an open skippable block, and the CRC of those before.
    skipping: Option<(u64, u32)>,
    /// A restart can stand in for the header.
    may_resume: bool,
}

impl Position {
    /// Before the header or restart at `offset`.
    #[cfg(feature = "std")]
    pub(crate) fn anywhere(offset: u64) -> Self {
        Self { offset, may_resume: true, ..Self::default() }
    }

    /// Like [`parse`](Self::parse), but a block's body need not be at hand, and is not given.
    #[cfg(feature = "std")]
    pub(crate) fn parse_head<'a>(&self, bytes: &'a [u8]) -> Result<Found<'a>, Stop> {
        match (self.parse(bytes), &self.header) {
            (Err(Stop::Needs(len)), Some(header))
                if self.skipping.is_none()
                    && bytes.first().is_some_and(|&tag| Marker::from_tag(tag).is_none()) =>
            {
                let head = BlockHead::read(&mut Fields::new(bytes, self.offset), header.max_block)?;
                Ok(Found { item: Item::Block(head), offset: self.offset, len, body: &[] })
            }
            (parsed, _) => parsed,
        }
    }

    pub(crate) fn parse<'a>(&self, bytes: &'a [u8]) -> Result<Found<'a>, Stop> {
        let mut fields = Fields::new(bytes, self.offset);
        let mut body: &[u8] = &[];
        let first = fields.peek()?;
        let item = match (&self.header, self.skipping, Marker::from_tag(first)) {
            (None, ..) => self.parse_opening(first, &mut fields)?,
            (_, Some((0, crc)), _) if checksum::passes(fields.u32()?, crc) => Item::SkippableEnd,
            (_, Some((0, _)), _) => return Err(self.damage("a skippable block fails its check")),
            (_, Some((left, _)), _) => {
                body = fields.take(left.min(bytes.len() as u64) as usize)?;
                Item::Skipped
            }
            (Some(header), None, Some(marker)) => self.parse_marker(header, marker, &mut fields)?,
            (Some(header), None, None) => {
                let head = BlockHead::read(&mut fields, header.max_block)?;
                self.admit(header, head)?;
                let checksum_len = if header.checksum == Checksum::Block { 4 } else { 0 };
                body = fields.take(head.payload_len + checksum_len)?;
                Item::Block(head)
            }
        };
        if let Item::SkippableStart(_) = item {
            body = &bytes[..fields.taken];
        }
        Ok(Found { item, offset: self.offset, len: fields.taken, body })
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
        fields.take(1)?;
        let (item, tally) = match marker {
            Marker::Forget => return Ok(Item::Forget),
            Marker::Skippable => return Ok(Item::SkippableStart(fields.varint()?)),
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
                let tally = Tally::read(fields)?;
                if header.content_size.is_some_and(|declared| declared != self.frame_content) {
                    return Err(self.damage("the content is shorter than the header declares"));
                }
                (Item::End(tally), tally)
            }
        };
        if tally.len != self.frame_content {
            return Err(self.damage("the blocks do not add up to the recorded length"));
        }
        Ok(item)
    }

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
    pub(crate) fn advance(&mut self, found: &Found<'_>) {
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
            Item::Block(head) => {
                self.frame_content += head.content_len as u64;
                self.unit_content += head.content_len;
            }
            Item::Forget => {}
            Item::SkippableStart(len) => self.skipping = Some((len, crc32fast::hash(found.body))),
            Item::Skipped => {
                self.skipping = self.skipping.map(|(left, crc)| {
                    let mut crc = crc32fast::Hasher::new_with_initial(crc);
                    crc.update(found.body);
                    (left - found.len as u64, crc.finalize())
                });
            }
            Item::SkippableEnd => self.skipping = None,
            Item::End(_) => self.header = None,
        }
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

/// Finds items in input that arrives in any pieces. It copies only an item that is split between
/// two pieces, and never takes a byte past the item.
#[derive(Default)]
pub(crate) struct Scanner {
    pub(crate) position: Position,
    staged: Vec<u8>,
}

/// What a visitor did with an item.
#[derive(PartialEq, Eq)]
pub(crate) enum Visit {
    Taken,
    /// The item is to be offered again, once the caller has made room for output.
    Left,
    /// The item is to be offered again, once a job is done.
    Again,
}

impl Scanner {
    /// Offers the next item to `visit`, or gives `None` once `input` is used up without one.
    pub(crate) fn visit_next(
        &mut self,
        input: &mut &[u8],
        visit: impl FnOnce(Found<'_>) -> Result<Visit, Error>,
    ) -> Result<Option<Visit>, Error> {
        loop {
            let direct = self.staged.is_empty();
            match self.position.parse(if direct { input } else { &self.staged }) {
                Ok(found) => {
                    let visit = visit(found)?;
                    if visit == Visit::Taken {
                        self.position.advance(&found);
                        *input = &input[if direct { found.len } else { 0 }..];
                        self.staged.clear();
                    }
                    return Ok(Some(visit));
                }
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Needs(_)) if input.is_empty() => return Ok(None),
                Err(Stop::Needs(len)) => {
                    let (more, rest) = input.split_at(input.len().min(len - self.staged.len()));
                    self.make_room(len);
                    self.staged.extend_from_slice(more);
                    *input = rest;
                }
            }
        }
    }

    /// Makes room for an item of `len` bytes. A block's head tells its whole length, so only the
    /// head is ever moved, and two long buffers are never held at once.
    fn make_room(&mut self, len: usize) {
        if len > self.staged.capacity() {
            self.staged.shrink_to_fit();
            self.staged.reserve_exact(len.max(Header::MAX_LEN) - self.staged.len());
        }
    }

    /// Whether part of an item has arrived.
    pub(crate) fn is_inside_item(&self) -> bool {
        !self.staged.is_empty() || self.position.skipping.is_some()
    }

    /// Checks that the stream may end here.
    pub(crate) fn check_end(&self) -> Result<(), Error> {
        match self.position.offset + self.staged.len() as u64 {
            0 => Err(Error::EmptyInput),
            offset if self.is_inside_item() || self.position.header.is_some() => {
                Err(Error::Truncated { offset })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.position = Position::default();
        self.staged.clear();
    }

    /// Frees the staging buffer, between items.
    pub(crate) fn release(&mut self) {
        self.staged = Vec::new();
    }
}
