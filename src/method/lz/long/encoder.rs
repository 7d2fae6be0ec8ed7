//! Parses each piece, splits its sequences into streams, and writes them.

use super::super::history::History;
use super::fields::{
    self, FIRST_OFFSET, FIRST_REPEAT, HUGE, LONG_MATCH, MANY_LITERALS, OFFSET_BIAS,
};
use crate::bits::lsb::BitWriter;
use crate::bits::{scratch, varint};
use crate::cpu::Cpu;
use crate::entropy::{Margins, StreamEncoder};
use crate::matching::{LZ_LEVELS, MatchFinder, Reach, Sequence};
use crate::partition::Block;
use alloc::vec::Vec;

const MARGINS: Margins = Margins { coding: 12, rans: 24 };

/// How many sequences back a repeated offset is looked for. Further ones gain nothing.
const REPEATS_TRIED: usize = 8;

/// A short run of literals is copied as this many bytes.
const WIDE: usize = 32;

pub(in crate::method::lz) struct Encoder {
    cpu: Cpu,
    finder: MatchFinder,
    /// What the history had dropped when the finder last saw it.
    dropped: u64,
    sequences: Vec<Sequence>,
    buffers: Buffers,
    entropy: StreamEncoder,
}

#[derive(Default)]
struct Buffers {
    literals: Vec<u8>,
    tokens: Vec<u8>,
    literal_extras: Vec<u8>,
    match_extras: Vec<u8>,
    huge_lengths: Vec<u8>,
    offsets: Vec<u32>,
    offset_codes: Vec<u8>,
}

/// A piece, taken apart.
struct Parts<'a> {
    /// In the order of their slots.
    streams: [&'a [u8]; fields::STREAMS],
    huge_lengths: &'a [u8],
    offsets: &'a [u32],
}

impl Encoder {
    pub(in crate::method::lz) fn new(cpu: Cpu, level: u8, history: &History) -> Self {
        let max_window = history.capacity();
        let reach = Reach { max_offset: max_window, max_window, recent_offsets_are_cheap: true };
        Self {
            cpu,
            finder: MatchFinder::new(cpu, LZ_LEVELS[usize::from(level) - 1], reach),
            dropped: 0,
            sequences: Vec::new(),
            buffers: Buffers::default(),
            entropy: StreamEncoder::new(cpu, MARGINS),
        }
    }

    /// Adds `block` to the history, and gives the length of its payload if that is shorter.
    pub(in crate::method::lz) fn encode(
        &mut self,
        history: &mut History,
        block: &[u8],
        out: &mut [u8],
    ) -> Option<usize> {
        let mut written = Some(0);
        for piece in block.chunks(history.max_piece()) {
            let start = history.append(piece);
            if let Some(at) = written {
                let len = self.encode_piece(history, start, &mut out[at..]);
                written = len.map(|len| at + len).filter(|&len| len < block.len());
                self.entropy.commit();
            }
        }
        if written.is_none() {
            // The decoder never sees the tables that were committed, so none may be carried.
            self.entropy.forget();
        }
        written
    }

    fn encode_piece(&mut self, history: &History, start: usize, out: &mut [u8]) -> Option<usize> {
        let Self { cpu, finder, dropped, sequences, buffers, entropy } = self;
        finder.slide((history.dropped() - *dropped).min(history.capacity() as u64) as usize);
        *dropped = history.dropped();
        finder.parse(history.content(), start, sequences);

        let piece = &history.content()[start..];
        let parts = cpu.vectorize(
            #[inline(always)]
            || buffers.split(piece, sequences),
        );
        let mut at = 0;
        for count in
            [sequences.len(), parts.streams[fields::LITERALS].len(), parts.huge_lengths.len()]
        {
            at += varint::write(count as u64, &mut out[at..]);
        }
        out.get_mut(at..at + parts.huge_lengths.len())?.copy_from_slice(parts.huge_lengths);
        at += parts.huge_lengths.len();
        for (slot, stream) in parts.streams.into_iter().enumerate() {
            at += entropy.prepare(slot, Block::new(stream), &mut out[at..])?;
        }
        let codes = parts.streams[fields::OFFSET_CODES];
        let raw_len = cpu.vectorize(
            #[inline(always)]
            || write_raw_bits(codes, parts.offsets, &mut out[at..]),
        );
        Some(at + raw_len?)
    }

    pub(in crate::method::lz) fn forget(&mut self) {
        self.finder.forget();
        self.dropped = 0;
        self.entropy.forget();
    }
}

impl Buffers {
    #[inline(always)]
    fn split<'a>(&'a mut self, piece: &'a [u8], sequences: &[Sequence]) -> Parts<'a> {
        let count = sequences.len();
        let room = count.next_power_of_two();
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
        code_offsets(offsets, codes);

        let literals = scratch(&mut self.literals, if count == 0 { 0 } else { piece.len() + WIDE });
        let literal_extras = scratch(&mut self.literal_extras, room);
        let match_extras = scratch(&mut self.match_extras, room);
        self.huge_lengths.clear();
        let (mut at, mut literal_count, mut many_count, mut long_count) = (0, 0, 0, 0);
        for sequence in sequences {
            let (literal_len, match_len) =
                (sequence.literal_len as usize, sequence.match_len as usize);
            match piece[at..].first_chunk::<WIDE>() {
                Some(wide) if literal_len <= WIDE => {
                    literals[literal_count..][..WIDE].copy_from_slice(wide)
                }
                _ => literals[literal_count..][..literal_len]
                    .copy_from_slice(&piece[at..][..literal_len]),
            }
            literal_count += literal_len;
            at += literal_len + match_len;

            // Each extra byte is written, and kept only if it is needed, which takes no branch.
            literal_extras[many_count] = literal_len.wrapping_sub(MANY_LITERALS) as u8;
            match_extras[long_count] = match_len.wrapping_sub(LONG_MATCH) as u8;
            if literal_len >= HUGE {
                literal_extras[many_count] = (HUGE - MANY_LITERALS) as u8;
                push_huge(&mut self.huge_lengths, literal_len);
            }
            if match_len >= HUGE {
                match_extras[long_count] = (HUGE - LONG_MATCH) as u8;
                push_huge(&mut self.huge_lengths, match_len);
            }
            many_count += usize::from(literal_len >= MANY_LITERALS);
            long_count += usize::from(match_len >= LONG_MATCH);
        }
        let literals = if count == 0 {
            piece
        } else {
            let literals = &mut literals[..literal_count + piece.len() - at];
            literals[literal_count..].copy_from_slice(&piece[at..]);
            literals
        };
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

#[cold]
fn push_huge(huge_lengths: &mut Vec<u8>, len: usize) {
    let mut bytes = [0; varint::MAX_LEN];
    let written = varint::write((len - HUGE) as u64, &mut bytes);
    huge_lengths.extend_from_slice(&bytes[..written]);
}

/// Gives each offset its code. `offsets` has [`REPEATS_TRIED`] earlier ones in front.
#[inline(always)]
fn code_offsets(offsets: &[u32], codes: &mut [u8]) {
    for (code, recent) in codes.iter_mut().zip(offsets.windows(REPEATS_TRIED + 1)) {
        let offset = recent[REPEATS_TRIED];
        let mut best = fields::offset_code(offset);
        for (place, &earlier) in recent[..REPEATS_TRIED].iter().enumerate() {
            let repeat = u32::from(FIRST_REPEAT) + (REPEATS_TRIED - 1 - place) as u32;
            best = if earlier == offset { repeat } else { best };
        }
        *code = best as u8;
    }
}

/// Returns the bytes taken, or `None` if `out` is too short.
#[inline(always)]
fn write_raw_bits(codes: &[u8], offsets: &[u32], out: &mut [u8]) -> Option<usize> {
    let bits: u32 = codes.iter().map(|&code| fields::raw_bits(code)).sum();
    let mut writer = BitWriter::new(out.get_mut(..bits as usize / 8 + 8)?);
    let field = |code: u8, offset: u32| {
        let bits = fields::raw_bits(code);
        (u64::from(offset + OFFSET_BIAS) & ((1 << bits) - 1), bits)
    };
    let (code_pairs, odd_code) = codes.as_chunks::<2>();
    let (offset_pairs, odd_offset) = offsets.as_chunks::<2>();
    for (codes, offsets) in code_pairs.iter().zip(offset_pairs) {
        let ((first, first_bits), (second, second_bits)) =
            (field(codes[0], offsets[0]), field(codes[1], offsets[1]));
        writer.put(first | second << first_bits, first_bits + second_bits);
    }
    if let ([code], [offset]) = (odd_code, odd_offset) {
        let (last, bits) = field(*code, *offset);
        writer.put(last, bits);
    }
    Some(writer.finish())
}
