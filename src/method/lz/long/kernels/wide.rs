//! The copy loop. Most sequences are two copies of a fixed width, which run on past their ends:
//! the next copy overwrites the excess, and the window's slack takes the last one's.

use super::super::fields::{self, LONG_MATCH, REPEATS};
use super::batch::{BEFORE_THE_HISTORY, Batch, Cursors, PAST_THE_PIECE};
use crate::error::Damage;
use crate::method::lz::history::SLACK;

const WIDE: usize = 32;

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
/// From `offset` bytes before `to`, all those must be readable and writable.
#[inline(always)]
unsafe fn repeat(to: *mut u8, offset: usize, len: usize) {
    // SAFETY: each copy starts before `len`, and reads from `offset` before `to` or later.
    unsafe {
        let from = to.sub(offset);
        // Each copy doubles the stretch that is right, until whole copies can follow it.
        let mut done = 0;
        while offset + done < WIDE {
            copy::<WIDE>(from, to.add(done));
            done += offset + done;
            if done >= len {
                return;
            }
        }
        copy_long(from, to.add(done), len - done);
    }
}

#[inline(always)]
pub(super) fn copy_sequences(
    tokens: &[u8],
    batch: &Batch,
    literals: &[u8],
    cursors: &mut Cursors<'_>,
    window: &mut [u8],
) -> Result<(), Damage> {
    let end = window.len().checked_sub(SLACK).expect("the window has slack");
    // Literals are taken no faster than the window fills, so its check covers them too.
    assert!(cursors.at <= end && window.len() - cursors.at <= literals[cursors.literal_at..].len());
    let (mut at, mut literal) = (cursors.at, literals[cursors.literal_at..].as_ptr());
    let base = window.as_mut_ptr();
    for ((&token, &literal_len), &offset) in
        tokens.iter().zip(&batch.literal_lens).zip(&batch.offsets[REPEATS..])
    {
        let (mut literal_len, offset) = (usize::from(literal_len), offset as usize);
        if literal_len <= WIDE {
            // SAFETY: `at` is at most `end`, which leaves the slack.
            unsafe { copy::<WIDE>(literal, base.add(at)) };
        } else {
            literal_len = cursors.whole_len(literal_len)?;
            if at + literal_len > end {
                return Err(PAST_THE_PIECE);
            }
            // SAFETY: the literals end by `end`, which leaves the slack.
            unsafe { copy_long(literal, base.add(at), literal_len) };
        }
        literal = literal.wrapping_add(literal_len);
        at += literal_len;

        let Some(source) = at.checked_sub(offset) else {
            return Err(if at > end { PAST_THE_PIECE } else { BEFORE_THE_HISTORY });
        };
        let mut match_len = fields::match_len(token);
        if match_len <= WIDE && match_len <= offset {
            // SAFETY: `source` is before `at`, which is at most a width past `end`.
            unsafe { copy::<WIDE>(base.add(source), base.add(at)) };
        } else {
            if match_len == LONG_MATCH && at <= end {
                match_len = cursors.long_match_len()?;
            }
            if at + match_len > end {
                return Err(PAST_THE_PIECE);
            }
            // SAFETY: `source` is in the window, and the match ends by `end`.
            unsafe { repeat(base.add(at), offset, match_len) };
        }
        at += match_len;
        if at > end {
            return Err(PAST_THE_PIECE);
        }
    }
    (cursors.at, cursors.literal_at) = (at, literal.addr() - literals.as_ptr().addr());
    Ok(())
}
