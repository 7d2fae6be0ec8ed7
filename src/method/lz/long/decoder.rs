//! Decodes each piece's streams, and then carries out its sequences a batch at a time.

use super::super::history::{History, SLACK};
use super::fields::{self, LONG_MATCH, MANY_LITERALS, Modes, SHORTEST_MATCH};
use super::kernels::{self, BATCH, Batch, Extras, Piece};
use crate::bits::lsb::BitReader;
use crate::bits::{scratch, varint};
use crate::cpu::Cpu;
use crate::entropy::StreamDecoder;
use crate::error::Damage;
use alloc::{boxed::Box, vec::Vec};

const CUT_SHORT: Damage = Damage("a block ends inside the head of a piece");

pub(in crate::method::lz) struct Decoder {
    cpu: Cpu,
    entropy: StreamDecoder,
    /// By slot.
    streams: [Vec<u8>; fields::STREAMS],
    batch: Option<Box<Batch>>,
}

impl Decoder {
    pub(in crate::method::lz) fn new(cpu: Cpu) -> Self {
        Self { cpu, entropy: StreamDecoder::new(cpu), streams: Default::default(), batch: None }
    }

    /// The most heap that it takes for pieces of up to `piece_len` bytes, a power of two.
    pub(in crate::method::lz) fn memory(piece_len: usize) -> usize {
        let streams = piece_len + 4 * (piece_len / SHORTEST_MATCH) + fields::STREAMS * SLACK;
        streams + size_of::<Batch>() + StreamDecoder::memory(fields::STREAMS, piece_len)
    }

    pub(in crate::method::lz) fn decode(
        &mut self,
        history: &mut History,
        mut payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Damage> {
        for piece in out.chunks_mut(history.max_piece()) {
            let decoded = history
                .append_with(piece.len(), |window| self.decode_piece(&mut payload, window, piece));
            // The copies may have taken leftovers for literals.
            decoded.inspect_err(|_| piece.fill(0))?;
        }
        if !payload.is_empty() {
            return Err(Damage("a block has bytes left over"));
        }
        Ok(())
    }

    /// Fills `out`, and appends the same bytes to `window`.
    fn decode_piece(
        &mut self,
        payload: &mut &[u8],
        window: &mut Vec<u8>,
        out: &mut [u8],
    ) -> Result<(), Damage> {
        let (cpu, len) = (self.cpu, out.len());
        let first = take_count(payload, ((len / SHORTEST_MATCH + 1) << Modes::BITS) - 1)?;
        let (count, modes) = (first >> Modes::BITS, Modes::from_bits(first as u64));
        let literal_count = take_count(payload, len - count * SHORTEST_MATCH)?;
        let huge_len = take_count(payload, len)?;
        let huge_lengths = payload.split_off(..huge_len).ok_or(CUT_SHORT)?;

        let [literals, tokens, literal_extras, match_extras, codes] = &mut self.streams;
        let mut stream = Streams { entropy: &mut self.entropy, payload };
        // The copy loop checks only the window, so the literals must reach as far as that can.
        let literals = scratch(literals, len + SLACK);
        stream.entropy.decode(fields::LITERALS, stream.payload, &mut literals[..literal_count])?;
        let tokens = &stream.decode(fields::TOKENS, count, tokens)?[..count];
        let (many_count, long_count) = cpu.vectorize(
            #[inline(always)]
            || count_extras(tokens),
        );
        let literal_extras = stream.decode(fields::LITERAL_EXTRAS, many_count, literal_extras)?;
        let match_extras = stream.decode(fields::MATCH_EXTRAS, long_count, match_extras)?;
        let codes = &stream.decode(fields::OFFSET_CODES, count, codes)?[..count];

        let mut extras = Extras { literal_extras, match_extras };
        let mut raw_bits = BitReader::new(payload);
        let start = window.len();
        let mut piece = Piece { window, end: start + len, literals, huge_lengths };
        let batch = self.batch.get_or_insert_with(Box::default);
        batch.begin_piece(modes);
        for (tokens, codes) in tokens.chunks(BATCH).zip(codes.chunks(BATCH)) {
            let done = piece.window.len() - start;
            kernels::fill_batch(cpu, tokens, codes, &mut extras, &mut raw_bits, batch);
            kernels::copy_sequences(cpu, batch, &mut piece, &out[done..])?;
            // The bytes are still in the level-1 cache.
            let new = &piece.window[start + done..];
            out[done..][..new.len()].copy_from_slice(new);
        }
        *payload = raw_bits.finish()?;

        let (taken, last_len) =
            (literals.len() - piece.literals.len(), piece.end - piece.window.len());
        if taken + last_len != literal_count || !piece.huge_lengths.is_empty() {
            return Err(Damage("the streams of a piece disagree on their counts"));
        }
        kernels::append_literals(batch, &piece.literals[..last_len], piece.window);
        out[len - last_len..].copy_from_slice(&piece.window[piece.end - last_len..]);
        Ok(())
    }

    pub(in crate::method::lz) fn release_buffers(&mut self) -> impl Send + use<> {
        (core::mem::take(&mut self.streams), self.batch.take(), self.entropy.release_buffers())
    }

    pub(in crate::method::lz) fn forget(&mut self) {
        self.entropy.forget();
    }
}

fn take_count(payload: &mut &[u8], most: usize) -> Result<usize, Damage> {
    match varint::read(payload)?.ok_or(CUT_SHORT)? {
        count if count <= most as u64 => Ok(count as usize),
        _ => Err(Damage("a piece counts more than its length can hold")),
    }
}

/// How many of `tokens` call for an extra byte of literals, and how many for one of match.
#[inline(always)]
fn count_extras(tokens: &[u8]) -> (usize, usize) {
    let (mut many, mut long) = (0, 0);
    // Sums of bytes make the widest vector code.
    for tokens in tokens.chunks(128) {
        let count = |is_counted: fn(u8) -> bool| {
            usize::from(tokens.iter().fold(0_u8, |sum, &token| sum + u8::from(is_counted(token))))
        };
        many += count(|token| fields::literal_len(token) == MANY_LITERALS);
        long += count(|token| fields::match_len(token) == LONG_MATCH);
    }
    (many, long)
}

/// The streams of a piece, as they come off its payload.
struct Streams<'a, 'b> {
    entropy: &'a mut StreamDecoder,
    payload: &'a mut &'b [u8],
}

impl Streams<'_, '_> {
    /// Gives the stream's `len` bytes, and leftovers after them for wide loads.
    fn decode<'c>(
        &mut self,
        slot: usize,
        len: usize,
        buffer: &'c mut Vec<u8>,
    ) -> Result<&'c [u8], Damage> {
        let buffer = scratch(buffer, len.next_power_of_two() + SLACK);
        self.entropy.decode(slot, self.payload, &mut buffer[..len])?;
        Ok(buffer)
    }
}
