//! The decoder's two passes over a batch of sequences, and the plain twins that define them.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod batch;
mod plain;
#[cfg(test)]
mod tests;
mod wide;

pub(super) use batch::{BATCH, Batch, Extras, Piece};

use crate::bits::lsb::BitReader;
use crate::cpu::Cpu;
use crate::error::Damage;
use alloc::vec::Vec;

/// Works out the lengths and offsets of up to [`BATCH`] sequences.
pub(super) fn fill_batch(
    cpu: Cpu,
    tokens: &[u8],
    codes: &[u8],
    extras: &mut Extras<'_>,
    raw_bits: &mut BitReader<'_>,
    batch: &mut Batch,
) {
    batch.advance(tokens.len());
    #[cfg(target_arch = "x86_64")]
    let (lens_done, offsets_done) = cpu.avx2().map_or((0, 0), |token| {
        (
            avx2::fill_lens(token, tokens, extras, batch),
            avx2::fill_offsets(token, codes, raw_bits, batch),
        )
    });
    #[cfg(not(target_arch = "x86_64"))]
    let (lens_done, offsets_done, _) = (0, 0, cpu);
    plain::fill_lens(lens_done, tokens, extras, batch);
    plain::fill_offsets(offsets_done, codes, raw_bits, batch);
}

/// Appends the batch's literals and matches to `piece`. Meanwhile it fetches as much of
/// `copy`, where the caller is going to put them next.
pub(super) fn copy_sequences(
    cpu: Cpu,
    batch: &Batch,
    piece: &mut Piece<'_>,
    copy: &[u8],
) -> Result<(), Damage> {
    if batch.modes.delta_literals {
        cpu.vectorize(
            #[inline(always)]
            || wide::copy_sequences::<true>(batch, piece, copy),
        )
    } else {
        cpu.vectorize(
            #[inline(always)]
            || wide::copy_sequences::<false>(batch, piece, copy),
        )
    }
}

/// Appends the literals that follow the last batch of a piece.
pub(super) fn append_literals(batch: &Batch, literals: &[u8], window: &mut Vec<u8>) {
    plain::append_literals(batch, batch.len, literals, window);
}
