//! Codes the transformed block as runs of one byte.
//!
//! A queue holds the bytes in the order of their next runs. A run is of the byte in front, and its
//! *rank* says how far back that byte goes afterwards. These are the ranks of move-to-front coding,
//! but the decoder knows whose rank it is reading, which is the best context there is (Ghido's
//! quantized local frequency coding).

use super::invert::LfMapping;
use super::model::{Model, Prediction, SLOT_BITS};
use super::vector_ops::VectorOps;
use crate::entropy::range::{OUTSIDE, RangeDecoder, RangeEncoder};
use crate::error::Damage;
use alloc::vec::Vec;

/// Splits numbers into 15 classes, each with a token, and plain bits within the class.
struct Classes<const END: usize> {
    starts: [u16; 16],
    bits: [u8; 16],
    tokens: [u8; END],
}

impl<const END: usize> Classes<END> {
    /// The classes hold 1 to `END - 1`.
    const fn new(bits: [u8; 16]) -> Self {
        let (mut starts, mut tokens) = ([0; 16], [0; END]);
        let (mut token, mut value) = (0, 1);
        while token < ESCAPE {
            starts[token] = value as u16;
            while value < starts[token] as usize + (1 << bits[token]) {
                tokens[value] = token as u8;
                value += 1;
            }
            token += 1;
        }
        assert!(value == END);
        Self { starts, bits, tokens }
    }
}

/// For a rank, the last far rank again. For a length, [`LONGEST`] bytes and another token.
const ESCAPE: usize = 15;

static RANKS: Classes<258> = Classes::new([0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 7, 0]);
static LENGTHS: Classes<{ LONGEST + 1 }> =
    Classes::new([0, 0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0]);

const LONGEST: usize = 2052;
/// Ranks from here are far. Tables of counters give the same far rank again and again.
const FAR: usize = 66;

/// A run, or a piece of a long one, takes the place of one row. From the top: the low 16 bits of
/// its last position, its rank, and its byte.
const POSITION_SHIFT: u32 = 16;
const RANK_SHIFT: u32 = 8;
const LONGEST_PIECE: usize = 1 << 15;

/// Each byte's place in the queue.
#[repr(align(64))]
struct Places([u8; 256]);

/// Turns the rows' bytes into ranked runs, and gives those and the queue at the start.
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn rank(rows: &mut [u32]) -> (&[u32], Vec<u8>) {
    let mut last = usize::MAX;
    for from in (0..rows.len()).step_by(LONGEST_PIECE) {
        let mut previous = u32::MAX;
        for at in from..rows.len().min(from + LONGEST_PIECE) {
            let byte = rows[at];
            last = last.wrapping_add(usize::from(byte != previous));
            rows[last] = (at as u32) << POSITION_SHIFT | byte;
            previous = byte;
        }
    }
    let runs = &mut rows[..=last];

    // Backwards this is move-to-front. Keeping each byte's place, not the queue, needs no search.
    let Places(places) = &mut Places([u8::MAX; 256]);
    let (mut seen, mut distinct) = ([false; 256], 0);
    for run in runs.iter_mut().rev() {
        let byte = usize::from(*run as u8);
        if !seen[byte] {
            (seen[byte], places[byte]) = (true, distinct as u8);
            distinct += 1;
        }
        let rank = places[byte];
        for place in &mut *places {
            *place = if *place == rank { 0 } else { *place + u8::from(*place < rank) };
        }
        *run |= u32::from(rank) << RANK_SHIFT;
    }
    // Now only the pieces that a run goes on from have rank 0.
    runs[last] |= 1 << RANK_SHIFT;

    let mut queue = alloc::vec![0; distinct];
    for byte in (0..256).filter(|&byte| seen[byte]) {
        queue[usize::from(places[byte])] = byte as u8;
    }
    (runs, queue)
}

/// Gives the payload, if `buffer` can hold it.
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn encode<'a>(
    ops: impl VectorOps,
    runs: &[u32],
    buffer: &'a mut [u8],
) -> Option<&'a [u8]> {
    #[inline(always)]
    fn put(coder: &mut RangeEncoder<'_>, prediction: Prediction<'_, impl VectorOps>, token: usize) {
        let (start, size) = prediction.settle(token);
        coder.narrow(start, size, SLOT_BITS);
    }

    let mut coder = RangeEncoder::new(buffer);
    let mut model = Model::new();
    let (mut len, mut position, mut far_rank) = (0, u16::MAX, FAR);
    for &run in runs {
        let (byte, rank) = (run as u8, usize::from((run >> RANK_SHIFT) as u8));
        let before = core::mem::replace(&mut position, (run >> POSITION_SHIFT) as u16);
        len += usize::from(position.wrapping_sub(before));
        if rank == 0 {
            continue;
        }
        let (rank_token, rank_rest) = if rank == far_rank {
            (ESCAPE, 0)
        } else {
            let token = usize::from(RANKS.tokens[rank]) % 16;
            (token, rank as u32 - u32::from(RANKS.starts[token]))
        };
        far_rank = if rank >= FAR { rank } else { far_rank };
        let [for_rank, mut for_length] = model.predict(ops, byte);
        put(&mut coder, for_rank, rank_token);
        while len > LONGEST {
            put(&mut coder, for_length, ESCAPE);
            coder.shift();
            len -= LONGEST;
            [_, for_length] = model.predict(ops, byte);
        }
        let len_token = usize::from(LENGTHS.tokens[len]) % 16;
        put(&mut coder, for_length, len_token);
        coder.shift();

        let (rank_bits, len_bits) = (RANKS.bits[rank_token], LENGTHS.bits[len_token]);
        let len_rest = len as u32 - u32::from(LENGTHS.starts[len_token]);
        coder.narrow(rank_rest << len_bits | len_rest, 1, (rank_bits + len_bits).into());
        coder.shift();
        model.record(byte, rank_token, len_token);
        len = 0;
    }
    coder.finish()
}

/// Decodes runs until `mapping` is full.
#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn decode(
    ops: impl VectorOps,
    first_queue: &[u8],
    payload: &[u8],
    mapping: &mut LfMapping<'_>,
) -> Result<(), Damage> {
    #[inline(always)]
    fn take(
        coder: &mut RangeDecoder<'_>,
        prediction: Prediction<'_, impl VectorOps>,
    ) -> Result<usize, Damage> {
        let token = prediction.token(coder.slot(SLOT_BITS).try_into().map_err(|_| OUTSIDE)?);
        let (start, size) = prediction.settle(token);
        coder.narrow(start, size);
        Ok(token)
    }

    let mut queue = [0; 256];
    queue[..first_queue.len()].copy_from_slice(first_queue);
    let mut coder = RangeDecoder::new(payload);
    let mut model = Model::new();
    let (mut byte, mut far_rank) = (queue[0], FAR);
    while !mapping.is_full() {
        let [for_rank, for_length] = model.predict(ops, byte);
        let rank_token = take(&mut coder, for_rank)?;
        let mut len_token = take(&mut coder, for_length)?;
        coder.shift();
        while len_token == ESCAPE {
            mapping.push(byte, LONGEST)?;
            let [_, for_length] = model.predict(ops, byte);
            len_token = take(&mut coder, for_length)?;
            coder.shift();
        }
        model.record(byte, rank_token, len_token);

        let (rank_bits, len_bits) = (RANKS.bits[rank_token], LENGTHS.bits[len_token]);
        let rests = coder.slot((rank_bits + len_bits).into());
        if rests >> (rank_bits + len_bits) != 0 {
            return Err(OUTSIDE);
        }
        coder.narrow(rests, 1);
        coder.shift();
        let len_rest = rests as usize & ((1 << len_bits) - 1);
        mapping.push(byte, usize::from(LENGTHS.starts[len_token]) + len_rest)?;

        let rank = match rank_token {
            ESCAPE => far_rank,
            _ => usize::from(RANKS.starts[rank_token]) + (rests >> len_bits) as usize,
        };
        far_rank = if rank >= FAR { rank } else { far_rank };
        if rank >= first_queue.len().max(2) {
            return Err(Damage("a rank is past the end of the queue"));
        }
        // No rank is 0, so the next byte need not wait for the queue to move.
        byte = queue[1];
        send_back(&mut queue, rank);
    }
    coder.finish()
}

/// Moves the byte in front to `queue[rank]`.
#[inline(always)]
fn send_back(queue: &mut [u8; 256], rank: usize) {
    const NEAR: usize = 32;
    /// A window into this has ones up to any chosen place.
    static MASKS: [[u8; NEAR]; 2] = [[0xff; NEAR], [0; NEAR]];

    let byte = queue[0];
    if rank < NEAR {
        let ahead = &MASKS.as_flattened()[NEAR - rank..][..NEAR];
        let up_to = &MASKS.as_flattened()[NEAR - rank - 1..][..NEAR];
        let mut near = [0; NEAR];
        for (at, near) in near.iter_mut().enumerate() {
            let moved = (queue[at + 1] & ahead[at]) | (byte & !ahead[at]);
            *near = (moved & up_to[at]) | (queue[at] & !up_to[at]);
        }
        queue[..NEAR].copy_from_slice(&near);
    } else {
        queue.copy_within(1..=rank, 0);
        queue[rank] = byte;
    }
}
