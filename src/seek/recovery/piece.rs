//! What recovery reports.

use crate::error::Error;
use core::ops::Range;

/// A stretch of the original content.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "content is saved or it is lost")]
pub enum Piece<'a> {
    /// Content that a checksum has verified.
    #[non_exhaustive]
    Intact {
        /// Where it belongs. After a loss of unknown length, this counts that loss as empty.
        content_offset: u64,
        /// The bytes.
        content: &'a [u8],
    },
    /// Damage, or a frame that needs a newer release.
    Lost(Loss),
}

/// A damaged stretch of the stream, and the content that it held.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Loss {
    /// The bytes of the stream that were passed over.
    pub coded: Range<u64>,
    /// Where the lost content belongs.
    pub content_offset: u64,
    /// Its length, unless the end of its frame is lost too. Junk between frames has none either,
    /// since it may be what is left of a whole frame.
    pub content_len: Option<u64>,
    /// The first thing that was wrong.
    pub cause: Error,
    /// The stretch is not damaged as far as can be told: it is a frame whose header names a version,
    /// flag, method or parameter that this release lacks. A later release may well read all of it.
    ///
    /// An unknown kind of block, marker or transform has no check of its own, and so cannot be told
    /// from damage. It leaves this `false`, with [`Error::Unsupported`] as the cause.
    pub needs_newer_release: bool,
}
