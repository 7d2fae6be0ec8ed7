//! Takes a piece's sequences apart into streams.

use super::fields::{self, FIRST_OFFSET, FIRST_REPEAT, HUGE, LONG_MATCH, MANY_LITERALS, Modes};
use crate::bits::{scratch, varint};
use crate::matching::Sequence;
use alloc::vec::Vec;

/// How many sequences back a repeated offset is looked for. Further ones gain nothing.
const REPEATS_TRIED: usize = 8;

/// A short run of literals is copied as this many bytes.
const WIDE: usize = 16;

#[derive(Default)]
pub(super) struct Buffers {
    literals: Vec<u8>,
    tokens: Vec<u8>,
    /// Of the literals, and of the matches.
    extras: [Vec<u8>; 2],
    huge_lengths: Vec<u8>,
    offsets: Vec<u32>,
    offset_codes: Vec<u8>,
}

/// A piece, taken apart.
pub(super) struct Parts<'a> {
    /// In the order of their slots.
    pub(super) streams: [&'a [u8]; fields::STREAMS],
    pub(super) huge_lengths: &'a [u8],
    pub(super) offsets: &'a [u32],
}

impl Buffers {
    /// For the piece that starts at `start` of `window`, and runs to its end.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub(super) fn split<'a>(
        &'a mut self,
        window: &'a [u8],
        start: usize,
        sequences: &[Sequence],
        modes: Modes,
    ) -> Parts<'a> {
        // Rounding up keeps the buffers from growing a little with every piece.
        let (count, room) = (sequences.len(), sequences.len().next_power_of_two());
        let tokens = &mut scratch(&mut self.tokens, room)[..count];
        let offsets =
            &mut scratch(&mut self.offsets, REPEATS_TRIED + room)[..REPEATS_TRIED + count];
        offsets[..REPEATS_TRIED].fill(FIRST_OFFSET);
        for ((sequence, token), offset) in
            sequences.iter().zip(&mut *tokens).zip(&mut offsets[REPEATS_TRIED..])
        {
            *token = fields::token(sequence.literal_len as usize, sequence.match_len as usize);
            *offset = sequence.offset;
        }
        let codes = &mut scratch(&mut self.offset_codes, room)[..count];
        code_offsets(offsets, modes.aligned_offsets, codes);

        let [literal_extras, match_extras] =
            self.extras.each_mut().map(|extras| scratch(extras, room));
        let [many_count, long_count] =
            gather_extras(sequences, tokens, literal_extras, match_extras, &mut self.huge_lengths);

        let mut literals = &window[start..];
        if count > 0 {
            let room = scratch(&mut self.literals, literals.len() + WIDE);
            let len = match modes.delta_literals {
                false => gather_literals::<false>(window, start, sequences, room),
                true => gather_literals::<true>(window, start, sequences, room),
            };
            literals = &room[..len];
        }
        Parts {
            streams: [
                literals,
                tokens,
                &literal_extras[..many_count],
                &match_extras[..long_count],
                codes,
            ],
            huge_lengths: &self.huge_lengths,
            offsets: &offsets[REPEATS_TRIED..],
        }
    }
}

/// Returns how many there are, those after the last match included.
#[inline(always)]
fn gather_literals<const DELTA: bool>(
    window: &[u8],
    mut at: usize,
    sequences: &[Sequence],
    literals: &mut [u8],
) -> usize {
    let (mut count, mut last_offset) = (0, FIRST_OFFSET as usize);
    for sequence in sequences {
        take_literals::<DELTA>(
            window,
            at,
            sequence.literal_len as usize,
            last_offset,
            &mut literals[count..],
        );
        count += sequence.literal_len as usize;
        at += (sequence.literal_len + sequence.match_len) as usize;
        last_offset = sequence.offset as usize;
    }
    take_literals::<DELTA>(window, at, window.len() - at, last_offset, &mut literals[count..]);
    count + window.len() - at
}

#[inline(always)]
fn take_literals<const DELTA: bool>(
    window: &[u8],
    at: usize,
    len: usize,
    last_offset: usize,
    out: &mut [u8],
) {
    match window[at..].first_chunk::<WIDE>() {
        Some(wide) if len <= WIDE && (!DELTA || last_offset <= at) => {
            let mut wide = *wide;
            if DELTA {
                subtract(&mut wide, &window[at - last_offset..][..WIDE]);
            }
            out[..WIDE].copy_from_slice(&wide);
        }
        _ => {
            out[..len].copy_from_slice(&window[at..at + len]);
            // Before the history the prediction is 0.
            let unpredicted = last_offset.saturating_sub(at);
            if DELTA && unpredicted < len {
                subtract(&mut out[unpredicted..len], &window[at + unpredicted - last_offset..]);
            }
        }
    }
}

#[inline(always)]
fn subtract(literals: &mut [u8], predictions: &[u8]) {
    for (literal, &prediction) in literals.iter_mut().zip(predictions) {
        *literal = literal.wrapping_sub(prediction);
    }
}

/// Returns how many extra bytes there are of each kind.
#[inline(always)]
fn gather_extras(
    sequences: &[Sequence],
    tokens: &[u8],
    literal_extras: &mut [u8],
    match_extras: &mut [u8],
    huge_lengths: &mut Vec<u8>,
) -> [usize; 2] {
    huge_lengths.clear();
    let (mut many_count, mut long_count) = (0, 0);
    for (sequences, tokens) in sequences.chunks(64).zip(tokens.chunks(64)) {
        let mut with_extras = with_extras(tokens);
        while let Some(sequence) = sequences.get(with_extras.trailing_zeros() as usize) {
            with_extras &= with_extras - 1;
            let (mut literal_len, mut match_len) =
                (sequence.literal_len as usize, sequence.match_len as usize);
            if literal_len.max(match_len) >= HUGE {
                (literal_len, match_len) =
                    (cap(literal_len, huge_lengths), cap(match_len, huge_lengths));
            }
            // Each extra byte is written, and kept only if it is needed, which takes no branch.
            literal_extras[many_count] = literal_len.wrapping_sub(MANY_LITERALS) as u8;
            match_extras[long_count] = match_len.wrapping_sub(LONG_MATCH) as u8;
            many_count += usize::from(literal_len >= MANY_LITERALS);
            long_count += usize::from(match_len >= LONG_MATCH);
        }
    }
    [many_count, long_count]
}

/// A bit for each of up to 64 `tokens` that calls for an extra byte. Most do not.
#[inline(always)]
fn with_extras(tokens: &[u8]) -> u64 {
    let mut flags = [0; 64];
    for (flag, &token) in flags.iter_mut().zip(tokens) {
        let (literal_len, match_len) = (fields::literal_len(token), fields::match_len(token));
        *flag = u8::from(literal_len == MANY_LITERALS) | u8::from(match_len == LONG_MATCH);
    }
    // The product moves the lowest bits of eight bytes into its top byte.
    let pack = |flags| u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, &flags| bits << 8 | pack(flags))
}

/// Gives `len` up to [`HUGE`], and adds any rest to `huge_lengths`.
#[cold]
fn cap(len: usize, huge_lengths: &mut Vec<u8>) -> usize {
    if let Some(rest) = len.checked_sub(HUGE) {
        let mut bytes = [0; varint::MAX_LEN];
        let written = varint::write(rest as u64, &mut bytes);
        huge_lengths.extend_from_slice(&bytes[..written]);
    }
    len.min(HUGE)
}

/// Gives each offset its code. `offsets` has [`REPEATS_TRIED`] earlier ones in front.
#[inline(always)]
fn code_offsets(offsets: &[u32], aligned: bool, codes: &mut [u8]) {
    for (code, recent) in codes.iter_mut().zip(offsets.windows(REPEATS_TRIED + 1)) {
        let offset = recent[REPEATS_TRIED];
        let mut best = fields::offset_code(offset, aligned);
        for (place, &earlier) in recent[..REPEATS_TRIED].iter().enumerate() {
            let repeat = u32::from(FIRST_REPEAT) + (REPEATS_TRIED - 1 - place) as u32;
            best = if earlier == offset { repeat } else { best };
        }
        *code = best as u8;
    }
}
