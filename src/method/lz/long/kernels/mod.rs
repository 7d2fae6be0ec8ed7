//! The decoder's two passes over a batch of sequences, and the plain twins that define them.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod batch;
mod plain;
#[cfg(test)]
mod tests;
mod wide;

pub(super) use batch::{BATCH, Batch, Cursors};

use crate::bits::lsb::BitReader;
use crate::cpu::Cpu;
use crate::error::Damage;

/// Works out the sequences' numbers of literals and their offsets, without a branch that depends
/// on them. `literal_extras` has what the tokens call for, and eight more bytes.
pub(super) fn fill_batch(
    cpu: Cpu,
    tokens: &[u8],
    literal_extras: &mut &[u8],
    codes: &[u8],
    raw_bits: &mut BitReader<'_>,
    batch: &mut Batch,
) {
    batch.keep_recent_offsets();
    #[cfg(target_arch = "x86_64")]
    let done = cpu
        .avx2()
        .map_or(0, |token| avx2::fill_batch(token, tokens, literal_extras, codes, raw_bits, batch));
    #[cfg(not(target_arch = "x86_64"))]
    let (done, _) = (0, cpu);
    plain::fill_batch(done, tokens, literal_extras, codes, raw_bits, batch);
    batch.resolve_repeats(codes);
}

/// Appends the batch's literals and matches to the piece in `window`, which ends
/// [`SLACK`](crate::method::lz::history::SLACK) after the piece. `literals` is at least as long as
/// the piece and that slack.
pub(super) fn copy_sequences(
    cpu: Cpu,
    tokens: &[u8],
    batch: &Batch,
    literals: &[u8],
    cursors: &mut Cursors<'_>,
    window: &mut [u8],
) -> Result<(), Damage> {
    cpu.vectorize(
        #[inline(always)]
        || wide::copy_sequences(tokens, batch, literals, cursors, window),
    )
}
