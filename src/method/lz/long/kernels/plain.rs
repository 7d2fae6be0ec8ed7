//! The passes a sequence and a byte at a time.

use super::super::fields::{self, MANY_LITERALS, REPEATS};
use super::batch::Batch;
use crate::bits::lsb::BitReader;

/// Does the sequences from `first` on.
pub(super) fn fill_batch(
    first: usize,
    tokens: &[u8],
    literal_extras: &mut &[u8],
    codes: &[u8],
    raw_bits: &mut BitReader<'_>,
    batch: &mut Batch,
) {
    for (&token, len) in tokens.iter().zip(&mut batch.literal_lens).skip(first) {
        let has_extra = fields::literal_len(token) == MANY_LITERALS;
        *len = (fields::literal_len(token) as u8)
            .saturating_add(literal_extras[0] * u8::from(has_extra));
        *literal_extras = &literal_extras[usize::from(has_extra)..];
    }
    for (&code, offset) in codes.iter().zip(&mut batch.offsets[REPEATS..]).skip(first) {
        *offset = fields::offset(code, raw_bits.take(fields::raw_bits(code)) as u32);
    }
}

#[cfg(test)]
pub(super) fn copy_sequences(
    tokens: &[u8],
    batch: &Batch,
    literals: &[u8],
    cursors: &mut super::Cursors<'_>,
    window: &mut [u8],
) -> Result<(), crate::error::Damage> {
    use super::batch::{BEFORE_THE_HISTORY, PAST_THE_PIECE};
    let end = window.len() - crate::method::lz::history::SLACK;
    for ((&token, &literal_len), &offset) in
        tokens.iter().zip(&batch.literal_lens).zip(&batch.offsets[REPEATS..])
    {
        let literal_len = cursors.whole_len(literal_len.into())?;
        let place =
            window[..end].get_mut(cursors.at..cursors.at + literal_len).ok_or(PAST_THE_PIECE)?;
        place.copy_from_slice(&literals[cursors.literal_at..][..literal_len]);
        cursors.at += literal_len;
        cursors.literal_at += literal_len;

        let source = cursors.at.checked_sub(offset as usize).ok_or(BEFORE_THE_HISTORY)?;
        let match_len = match fields::match_len(token) {
            fields::LONG_MATCH => cursors.long_match_len()?,
            len => len,
        };
        if cursors.at + match_len > end {
            return Err(PAST_THE_PIECE);
        }
        for byte in 0..match_len {
            window[cursors.at + byte] = window[source + byte];
        }
        cursors.at += match_len;
    }
    Ok(())
}
