//! The copy loop. Most sequences are two copies of a fixed width, which run on past their ends:
//! the next copy overwrites the excess, and the window's slack takes the last one's.
//! The excess may be uninitialised. It is only ever copied, and never becomes part of the window.

use super::super::fields::{LONG_MATCH, REPEATS};
use super::batch::{BATCH, BEFORE_THE_HISTORY, Batch, PAST_THE_PIECE, Piece, whole_len};
use crate::cpu::prefetch_address;
use crate::error::Damage;
use crate::method::lz::history::SLACK;

const WIDE: usize = 32;

/// Most runs of literals are short, and a narrow store straddles two cache lines less often.
const NARROW: usize = 16;

// A short sequence is checked after its copies, and a long one copies two widths at a time.
const _: () = assert!(2 * WIDE <= SLACK && LONG_MATCH == WIDE + 1);

/// Loads `N` bytes and then stores them, so the places may overlap.
///
/// # Safety
///
/// `N` bytes must be readable at `from`, and writable at `to`.
#[inline(always)]
unsafe fn copy<const N: usize>(from: *const u8, to: *mut u8) {
    // SAFETY: the caller vouches for both, and an array of bytes needs no alignment.
    unsafe { core::ptr::copy(from, to, N) }
}

/// Copies at least `len` bytes, front to back, and under `2 * WIDE` more.
///
/// # Safety
///
/// That many bytes must be readable at `from`, and writable at `to`.
#[inline(always)]
unsafe fn copy_long(from: *const u8, to: *mut u8, len: usize) {
    let mut done = 0;
    loop {
        // SAFETY: `done` is 0 or under `len`.
        unsafe {
            copy::<WIDE>(from.add(done), to.add(done));
            copy::<WIDE>(from.add(done + WIDE), to.add(done + WIDE));
        }
        done += 2 * WIDE;
        if done >= len {
            return;
        }
    }
}

/// Repeats the `offset` bytes before `to` over at least `len` bytes, and under `2 * WIDE` more.
///
/// # Safety
///
/// `offset` must not be 0. From `offset` bytes before `to`, all those must be readable and writable.
#[inline(always)]
unsafe fn repeat(to: *mut u8, offset: usize, len: usize) {
    // SAFETY: each copy starts before `len`, and reads from `offset` before `to` or later.
    unsafe {
        let from = to.sub(offset);
        // Each copy doubles the stretch that is right, until whole copies can follow it.
        let mut done = 0;
        while offset + done < WIDE {
            copy::<WIDE>(from, to.add(done));
            done = offset + 2 * done;
            if done >= len {
                return;
            }
        }
        copy_long(from, to.add(done), len - done);
    }
}

/// Adds each of `N` bytes at `from` to the one at `to`, all loaded before any is stored.
///
/// # Safety
///
/// `N` bytes must be initialised at both places, and writable at `to`.
#[inline(always)]
unsafe fn add<const N: usize>(from: *const u8, to: *mut u8) {
    // SAFETY: the caller vouches for both, and an array of bytes needs no alignment.
    let (addends, mut sums) =
        unsafe { (from.cast::<[u8; N]>().read(), to.cast::<[u8; N]>().read()) };
    for lane in 0..N {
        sums[lane] = sums[lane].wrapping_add(addends[lane]);
    }
    // SAFETY: as above.
    unsafe { to.cast::<[u8; N]>().write(sums) }
}

/// Turns the `len` differences at `at` into literals, and may change the bytes after them.
///
/// # Safety
///
/// `offset` must not be 0. From `base`, `at` bytes must be initialised. So must `len` more, rounded
/// up to one narrow copy or several, and those must be writable.
#[inline(always)]
unsafe fn add_predictions(base: *mut u8, at: usize, len: usize, offset: usize) {
    // SAFETY: each sum starts at `at` or under `len` past it, and its addends from `base` to there.
    unsafe {
        let to = base.add(at);
        if len <= NARROW.min(offset) && offset <= at {
            return add::<NARROW>(to.sub(offset), to);
        }
        seldom();
        if (NARROW..=at).contains(&offset) {
            for done in (0..len).step_by(NARROW) {
                add::<NARROW>(to.add(done).sub(offset), to.add(done));
            }
        } else {
            // Before the history the prediction is 0.
            for done in offset.saturating_sub(at)..len {
                add::<1>(to.add(done).sub(offset), to.add(done));
            }
        }
    }
}

/// Tells the compiler which way of a branch is to give up its registers.
#[cold]
#[inline(always)]
fn seldom() {}

#[inline(always)]
pub(super) fn copy_sequences<const DELTA: bool>(
    batch: &Batch,
    piece: &mut Piece<'_>,
    upcoming: &[u8],
) -> Result<(), Damage> {
    let (mut at, end) = (piece.window.len(), piece.end);
    assert!(at <= end && end <= piece.window.capacity().saturating_sub(SLACK));
    // Literals are taken no faster than the window fills, so its checks cover them too.
    assert!(end - at + SLACK <= piece.literals.len());
    let (base, mut literal) = (piece.window.as_mut_ptr(), piece.literals.as_ptr());
    let upcoming = upcoming.as_ptr().wrapping_sub(at);

    for index in 0..batch.len.min(BATCH) {
        prefetch_address::<false>(upcoming.wrapping_add(at));
        let mut literal_len = usize::from(batch.literal_lens[index]);
        if literal_len <= NARROW {
            // SAFETY: `at` is at most `end`, which leaves the slack.
            unsafe { copy::<NARROW>(literal, base.add(at)) };
        } else {
            seldom();
            literal_len = whole_len(literal_len, &mut piece.huge_lengths)?;
            if at + literal_len > end {
                return Err(PAST_THE_PIECE);
            }
            // SAFETY: the literals end by `end`, which leaves the slack.
            unsafe { copy_long(literal, base.add(at), literal_len) };
        }
        if DELTA {
            // SAFETY: the literals have just been copied in whole widths, which end within the
            // slack. No offset of a batch is 0.
            unsafe { add_predictions(base, at, literal_len, batch.offset_before(index)) };
        }
        literal = literal.wrapping_add(literal_len);
        at += literal_len;

        let offset = batch.offsets[REPEATS + index] as usize;
        let Some(source) = at.checked_sub(offset) else {
            return Err(if at > end { PAST_THE_PIECE } else { BEFORE_THE_HISTORY });
        };
        let mut match_len = usize::from(batch.match_lens[index]);
        if match_len <= WIDE.min(offset) {
            // SAFETY: `source` is no later than `at`, which is at most a narrow copy past `end`.
            unsafe { copy::<WIDE>(base.add(source), base.add(at)) };
        } else {
            seldom();
            if at <= end {
                match_len = whole_len(match_len, &mut piece.huge_lengths)?;
            }
            if at + match_len > end {
                return Err(PAST_THE_PIECE);
            }
            assert!(offset > 0);
            // SAFETY: `source` is in the window, and the match ends by `end`.
            unsafe { repeat(base.add(at), offset, match_len) };
        }
        at += match_len;
        if at > end {
            return Err(PAST_THE_PIECE);
        }
    }
    piece.literals = &piece.literals[literal.addr() - piece.literals.as_ptr().addr()..];
    // SAFETY: `at` is within the capacity. Each new byte before it was last written from a
    // literal, or from an earlier byte of the window that was final by then.
    unsafe { piece.window.set_len(at) };
    Ok(())
}
