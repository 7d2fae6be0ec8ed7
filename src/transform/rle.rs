//! Runs, as a plane of their bytes and a plane of their lengths less one.

use crate::error::Damage;

/// Gives the two planes, end to end. `room` is twice as long as `block`.
pub(super) fn split<'a>(block: &[u8], room: &'a mut [u8]) -> &'a [u8] {
    let (bytes, repeats) = room.split_at_mut(block.len());
    // Writing the open run again at every byte costs less than a branch at its end.
    let (mut runs, mut open, mut repeated) = (0, 0, u8::MAX);
    for &byte in block {
        let starts = (byte != open) | (repeated == u8::MAX);
        runs += usize::from(starts);
        repeated = core::hint::select_unpredictable(starts, 0, repeated.wrapping_add(1));
        (open, bytes[runs - 1], repeats[runs - 1]) = (byte, byte, repeated);
    }
    room.copy_within(block.len()..block.len() + runs, runs);
    &room[..2 * runs]
}

/// Fills `out` with a run of each of `bytes`. The plane of lengths is at the end of `out` itself,
/// since the two planes together can be longer than the block.
pub(crate) fn expand(bytes: &[u8], out: &mut [u8]) -> Result<(), Damage> {
    const WIDE: usize = 32;
    let repeats_at = out.len() - bytes.len();
    if out[repeats_at..].iter().map(|&repeats| u64::from(repeats)).sum::<u64>() != repeats_at as u64
    {
        return Err(Damage("the runs do not add up to their block's length"));
    }
    let mut at = 0;
    for (&byte, unread) in bytes.iter().zip(repeats_at..) {
        let len = usize::from(out[unread]) + 1;
        if len <= WIDE && at + WIDE <= unread {
            out[at..at + WIDE].fill(byte);
        } else {
            out[at..at + len].fill(byte);
        }
        at += len;
    }
    Ok(())
}
