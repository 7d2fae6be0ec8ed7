//! What the two passes hand on.

use super::super::fields::{self, FIRST_OFFSET, HUGE, LONG_MATCH, REPEATS};
use crate::bits::varint;
use crate::error::Damage;

/// The sequences that are worked out at a time. They and their content stay in the level-1 cache.
pub(in super::super) const BATCH: usize = 256;

pub(super) const PAST_THE_PIECE: Damage =
    Damage("a match or its literals run past the end of the block");
pub(super) const BEFORE_THE_HISTORY: Damage = Damage("a match starts before the history");

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in super::super) struct Batch {
    /// [`HUGE`] stands for that many or more.
    pub(super) literal_lens: [u8; BATCH],
    /// Those of the sequences before the batch, and then its own. None is 0.
    pub(super) offsets: [u32; REPEATS + BATCH],
}

impl Default for Batch {
    fn default() -> Self {
        Self { literal_lens: [0; BATCH], offsets: [FIRST_OFFSET; REPEATS + BATCH] }
    }
}

impl Batch {
    pub(in super::super) fn begin_piece(&mut self) {
        self.offsets[BATCH..].fill(FIRST_OFFSET);
    }

    /// Makes the last batch's last offsets those before the next.
    pub(super) fn keep_recent_offsets(&mut self) {
        self.offsets.copy_within(BATCH.., 0);
    }

    /// Gives the sequences that repeat an offset theirs. The others take their own again.
    pub(super) fn resolve_repeats(&mut self, codes: &[u8]) {
        for (place, &code) in (REPEATS..REPEATS + BATCH).zip(codes) {
            self.offsets[place] = self.offsets[place - usize::from(fields::repeat_distance(code))];
        }
    }
}

/// How far a piece has come.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in super::super) struct Cursors<'a> {
    /// In the window.
    pub(in super::super) at: usize,
    pub(in super::super) literal_at: usize,
    /// There are as many as the tokens call for, or more.
    pub(in super::super) match_extras: &'a [u8],
    pub(in super::super) huge_lengths: &'a [u8],
}

impl Cursors<'_> {
    /// Completes a length to which its extra byte has been added. The result is under 2^25.
    #[inline(always)]
    pub(super) fn whole_len(&mut self, len: usize) -> Result<usize, Damage> {
        if len < HUGE { Ok(len) } else { take_huge(&mut self.huge_lengths) }
    }

    /// The length of a match whose token says [`LONG_MATCH`].
    #[inline(always)]
    pub(super) fn long_match_len(&mut self) -> Result<usize, Damage> {
        let extra = self.match_extras.split_off_first().expect("the tokens were counted");
        self.whole_len(LONG_MATCH + usize::from(*extra))
    }
}

#[cold]
fn take_huge(huge_lengths: &mut &[u8]) -> Result<usize, Damage> {
    match varint::read(huge_lengths)? {
        Some(rest @ ..0x100_0000) => Ok(HUGE + rest as usize),
        Some(_) => Err(PAST_THE_PIECE),
        None => Err(Damage("a piece lacks one of its long lengths")),
    }
}
