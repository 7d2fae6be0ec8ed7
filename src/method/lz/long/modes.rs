//! Chooses a piece's modes from a sample of its sequences.

use super::fields::{self, FIRST_OFFSET, Modes};
use crate::matching::Sequence;
use crate::stats::entropy_bits;

/// One sequence in this many is sampled. It is odd, so that it falls on every field of a record.
const STEP: usize = 13;

/// The most literals that are taken from one sequence.
const MOST_LITERALS: usize = 64;

/// The sample of a piece with fewer sequences says too little.
const LEAST_SEQUENCES: usize = 32 * STEP;

/// For the piece that starts at `at` of `window`, and runs to its end.
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn choose(window: &[u8], mut at: usize, sequences: &[Sequence]) -> Modes {
    if sequences.len() < LEAST_SEQUENCES {
        return Modes::default();
    }
    let [mut plain, mut delta, mut high, mut low] = [[0; 256]; 4];
    let mut last_offset = FIRST_OFFSET;
    for group in sequences.as_chunks::<STEP>().0 {
        let Sequence { literal_len, offset, .. } = group[0];
        for at in at..at + MOST_LITERALS.min(literal_len as usize) {
            plain[usize::from(window[at])] += 1;
            let predicted = fields::predicted(window, at, last_offset as usize);
            delta[usize::from(window[at].wrapping_sub(predicted))] += 1;
        }
        if offset != last_offset {
            high[fields::offset_code(offset, false) as usize % 256] += 1;
            low[fields::offset_code(offset, true) as usize % 256] += 1;
        }
        at += group.iter().map(|it| (it.literal_len + it.match_len) as usize).sum::<usize>();
        last_offset = group[STEP - 1].offset;
    }
    let [plain, delta, high, low] =
        [entropy_bits(&plain), entropy_bits(&delta), entropy_bits(&high), entropy_bits(&low)];
    // Delta literals are slower to decode, so they must save half a bit for each sequence too.
    let margin = plain / 32 + (sequences.len() / STEP / 2) as u64;
    Modes { aligned_offsets: low + low / 64 < high, delta_literals: delta + margin < plain }
}
