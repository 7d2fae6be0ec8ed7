//! The passes, a sequence and a byte at a time.

use super::super::fields::{self, FIRST_REPEAT, LONG_MATCH, MANY_LITERALS, REPEATS};
use super::batch::{Batch, Extras};
use crate::bits::lsb::BitReader;
use alloc::vec::Vec;

/// Does the sequences from `first` on.
pub(super) fn fill_lens(first: usize, tokens: &[u8], extras: &mut Extras<'_>, batch: &mut Batch) {
    let add_extra = |len: usize, highest: usize, extras: &mut &[u8]| {
        let extra = extras[0] * u8::from(len == highest);
        *extras = &extras[usize::from(len == highest)..];
        (len as u8).saturating_add(extra)
    };
    let lens = batch.literal_lens.iter_mut().zip(&mut batch.match_lens);
    for (&token, (literal_len, match_len)) in tokens.iter().zip(lens).skip(first) {
        *literal_len =
            add_extra(fields::literal_len(token), MANY_LITERALS, &mut extras.literal_extras);
        *match_len = add_extra(fields::match_len(token), LONG_MATCH, &mut extras.match_extras);
    }
}

/// Does the sequences from `first` on.
pub(super) fn fill_offsets(
    first: usize,
    codes: &[u8],
    raw_bits: &mut BitReader<'_>,
    batch: &mut Batch,
) {
    for (index, &code) in codes.iter().enumerate().skip(first) {
        batch.offsets[REPEATS + index] = fields::offset(
            code,
            raw_bits.take(fields::raw_bits(code)) as u32,
            batch.modes.aligned_offsets,
        );
        if code >= FIRST_REPEAT {
            batch.repeat_offset(index, code);
        }
    }
}

/// Appends the literals that come before the match of sequence `index`.
pub(super) fn append_literals(batch: &Batch, index: usize, literals: &[u8], window: &mut Vec<u8>) {
    let start = window.len();
    window.extend_from_slice(literals);
    if batch.modes.delta_literals {
        for at in start..window.len() {
            window[at] =
                window[at].wrapping_add(fields::predicted(window, at, batch.offset_before(index)));
        }
    }
}

#[cfg(test)]
pub(super) fn copy_sequences(
    batch: &Batch,
    piece: &mut super::Piece<'_>,
) -> Result<(), crate::error::Damage> {
    use super::batch::{BEFORE_THE_HISTORY, PAST_THE_PIECE, whole_len};
    let super::Piece { window, end, literals, huge_lengths } = piece;
    for index in 0..batch.len {
        let literal_len = whole_len(batch.literal_lens[index].into(), huge_lengths)?;
        if window.len() + literal_len > *end {
            return Err(PAST_THE_PIECE);
        }
        append_literals(batch, index, literals.split_off(..literal_len).unwrap(), window);

        let offset = batch.offsets[REPEATS + index] as usize;
        let source = window.len().checked_sub(offset).ok_or(BEFORE_THE_HISTORY)?;
        let match_len = whole_len(batch.match_lens[index].into(), huge_lengths)?;
        if window.len() + match_len > *end {
            return Err(PAST_THE_PIECE);
        }
        (source..source + match_len).for_each(|at| window.push(window[at]));
    }
    Ok(())
}
