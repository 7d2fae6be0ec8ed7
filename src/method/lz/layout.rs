//! Which of the two layouts a block has.

/// Shorter blocks always have the short layout.
const EITHER_FROM: usize = 1 << 10;

/// Longer blocks always have the long layout.
const MAX_SHORT: usize = 64 << 10;

/// Where a block can have either layout, this byte comes before a long payload.
pub(super) const LONG_MARK: u8 = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Short,
    /// The payload opens with [`LONG_MARK`], or with a one bit before the short layout.
    Either,
    Long,
}

impl Layout {
    /// The long layout has to copy a dictionary, so with a codebook it waits for a block that is
    /// long enough to pay for that.
    pub(super) fn of(block_len: usize, has_codebook: bool) -> Self {
        match block_len {
            ..EITHER_FROM => Self::Short,
            EITHER_FROM..=MAX_SHORT if has_codebook => Self::Short,
            EITHER_FROM..=MAX_SHORT => Self::Either,
            _ => Self::Long,
        }
    }
}
