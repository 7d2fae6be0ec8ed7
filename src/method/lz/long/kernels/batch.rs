//! What the two passes take, and what the first hands to the second.

use super::super::fields::{self, FIRST_OFFSET, HUGE, Modes, REPEATS};
use crate::bits::varint;
use crate::error::Damage;
use alloc::vec::Vec;

/// The sequences that are worked out at a time. They and their content stay in the level-1 cache.
pub(in super::super) const BATCH: usize = 512;

pub(super) const PAST_THE_PIECE: Damage =
    Damage("a match or its literals run past the end of the block");
pub(super) const BEFORE_THE_HISTORY: Damage = Damage("a match starts before the history");

/// What is left of the streams that only some sequences take from. Each has what the tokens call
/// for, and 16 more bytes.
pub(in super::super) struct Extras<'a> {
    pub(in super::super) literal_extras: &'a [u8],
    pub(in super::super) match_extras: &'a [u8],
}

#[derive(Clone)]
pub(in super::super) struct Batch {
    pub(super) modes: Modes,
    pub(super) len: usize,
    /// In both, [`HUGE`] stands for that many or more.
    pub(super) literal_lens: [u8; BATCH],
    pub(super) match_lens: [u8; BATCH],
    /// Those of the sequences before the batch, and then its own. None is 0.
    pub(super) offsets: [u32; REPEATS + BATCH],
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            modes: Modes::default(),
            len: 0,
            literal_lens: [0; BATCH],
            match_lens: [0; BATCH],
            offsets: [FIRST_OFFSET; REPEATS + BATCH],
        }
    }
}

impl Batch {
    pub(in super::super) fn begin_piece(&mut self, modes: Modes) {
        self.offsets[..REPEATS].fill(FIRST_OFFSET);
        (self.modes, self.len) = (modes, 0);
    }

    /// Begins the next batch, of `len` sequences.
    pub(super) fn advance(&mut self, len: usize) {
        self.offsets.copy_within(self.len..self.len + REPEATS, 0);
        self.len = len;
    }

    /// The offset of the sequence before `index`.
    #[inline(always)]
    pub(super) fn offset_before(&self, index: usize) -> usize {
        self.offsets[REPEATS - 1 + index] as usize
    }

    /// Gives sequence `index` the offset that its `code` repeats.
    #[inline(always)]
    pub(super) fn repeat_offset(&mut self, index: usize, code: u8) {
        let place = REPEATS + index % BATCH;
        self.offsets[place] = self.offsets[place - fields::repeat_distance(code)];
    }
}

/// A piece, as far as the copies have come.
pub(in super::super) struct Piece<'a> {
    /// The history, which the content joins. It has room for [`SLACK`](crate::method::lz::history::SLACK) bytes past `end`.
    pub(in super::super) window: &'a mut Vec<u8>,
    /// The window's length once the piece is whole.
    pub(in super::super) end: usize,
    /// The literals that are left, and leftovers: as many in all as the window has room for.
    pub(in super::super) literals: &'a [u8],
    pub(in super::super) huge_lengths: &'a [u8],
}

/// Completes a length from a batch. The result is under 2^25.
#[inline(always)]
pub(super) fn whole_len(len: usize, huge_lengths: &mut &[u8]) -> Result<usize, Damage> {
    if len < HUGE { Ok(len) } else { take_huge(huge_lengths) }
}

#[cold]
fn take_huge(huge_lengths: &mut &[u8]) -> Result<usize, Damage> {
    match varint::read(huge_lengths)? {
        Some(rest @ ..0x100_0000) => Ok(HUGE + rest as usize),
        Some(_) => Err(PAST_THE_PIECE),
        None => Err(Damage("a piece lacks one of its long lengths")),
    }
}
