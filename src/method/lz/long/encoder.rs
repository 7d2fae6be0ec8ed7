//! Parses each piece, splits its sequences into streams, and writes them.

use super::super::history::History;
use super::fields::{self, Modes};
use super::modes;
use super::split::Buffers;
use crate::bits::lsb::BitWriter;
use crate::bits::varint;
use crate::cpu::Cpu;
use crate::entropy::{Margins, StreamEncoder};
use crate::matching::{LZ_LEVELS, MatchFinder, Reach, Sequence};
use crate::partition::Block;
use crate::select::sample;
use crate::stats::{count_bytes, entropy_bits};
use alloc::vec::Vec;
use core::mem::take;

const MARGINS: Margins = Margins { coding: 12, rans: 12 };

/// A piece with fewer sequences than one for this many bytes may be mostly literals.
const SPARSE: usize = 48;

pub(in crate::method::lz) struct Encoder {
    cpu: Cpu,
    finder: MatchFinder,
    /// What the history had dropped when the finder last saw it.
    dropped: u64,
    sequences: Vec<Sequence>,
    buffers: Buffers,
    entropy: StreamEncoder,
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
                let len =
                    self.encode_piece(history, start, piece.len() == block.len(), &mut out[at..]);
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

    fn encode_piece(
        &mut self,
        history: &History,
        start: usize,
        is_whole_block: bool,
        out: &mut [u8],
    ) -> Option<usize> {
        let Self { cpu, finder, dropped, sequences, buffers, entropy } = self;
        finder.slide((history.dropped() - *dropped).min(history.capacity() as u64) as usize);
        *dropped = history.dropped();
        finder.parse(history.content(), start, sequences);

        let window = history.content();
        if sequences.len() < (window.len() - start) / SPARSE {
            drop_chance_matches(sequences);
        }
        if is_whole_block && is_noise(*cpu, &window[start..], sequences) {
            return None;
        }
        let (modes, parts) = cpu.vectorize(
            #[inline(always)]
            || {
                let modes = modes::choose(window, start, sequences);
                (modes, buffers.split(window, start, sequences, modes))
            },
        );
        let mut at = varint::write((sequences.len() as u64) << Modes::BITS | modes.to_bits(), out);
        for count in [parts.streams[fields::LITERALS].len(), parts.huge_lengths.len()] {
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
            || write_raw_bits(codes, parts.offsets, modes.aligned_offsets, &mut out[at..]),
        );
        Some(at + raw_len?)
    }

    /// Notes that the last payload is not sent after all, though its block joins the history.
    pub(in crate::method::lz) fn forget_tables(&mut self) {
        self.entropy.forget();
    }

    /// The finder's table stays while it knows some of the history, since it shapes the parse.
    pub(in crate::method::lz) fn release_buffers(&mut self) -> impl Send + use<> {
        (
            take(&mut self.sequences),
            take(&mut self.buffers),
            self.entropy.release_buffers(),
            self.finder.release_if_empty(),
        )
    }

    pub(in crate::method::lz) fn forget(&mut self) {
        self.finder.forget();
        self.dropped = 0;
        self.entropy.forget();
    }
}

/// Turns matches back into literals where they cost more. Amid many literals, short matches come
/// by chance, and each must pay for stating how many literals came before it.
fn drop_chance_matches(sequences: &mut Vec<Sequence>) {
    const LITERAL_BITS: u32 = 6;
    // The heads of the streams that a piece without sequences lacks, and the first codes in them.
    const STREAMS_BITS: u64 = 128;
    let (mut freed, mut last_offset, mut saved_bits) = (0, 0, 0);
    sequences.retain_mut(|sequence| {
        sequence.literal_len += take(&mut freed);
        let length_bits = match sequence.literal_len as usize {
            ..32 => 0,
            32..fields::HUGE => 16,
            fields::HUGE..4096 => 28,
            // So rare a sequence also finds no codes that suit it.
            _ => 64,
        };
        let offset_bits =
            if sequence.offset == last_offset { 0 } else { sequence.offset.ilog2() + 4 };
        let saved = (sequence.match_len * LITERAL_BITS).checked_sub(length_bits + offset_bits);
        if length_bits > 0 && saved.is_none() {
            freed = sequence.literal_len + sequence.match_len;
            return false;
        }
        saved_bits += u64::from(saved.unwrap_or(0));
        last_offset = sequence.offset;
        true
    });
    if saved_bits < STREAMS_BITS {
        sequences.clear();
    }
}

/// Whether a long piece has hardly any matches, and a sample of it no skew. Counting all its bytes
/// would take longer than the search did.
fn is_noise(cpu: Cpu, piece: &[u8], sequences: &[Sequence]) -> bool {
    const SAMPLE_LEN: usize = 4096;
    // A sample this long of uniform bytes has about 7.955 bits a byte.
    const NOISE_BITS: u64 = SAMPLE_LEN as u64 * 793 / 100;
    let matched = || sequences.iter().map(|sequence| sequence.match_len as usize).sum::<usize>();
    piece.len() >= 16 * SAMPLE_LEN
        && sequences.len() < piece.len() / 1024
        && matched() < piece.len() / 256
        && entropy_bits(&count_bytes(cpu, &sample(piece, 1, 64, SAMPLE_LEN / 64))) > NOISE_BITS
}

/// Returns the bytes taken, or `None` if `out` is too short.
#[inline(always)]
fn write_raw_bits(codes: &[u8], offsets: &[u32], aligned: bool, out: &mut [u8]) -> Option<usize> {
    const PAIRS: usize = 64;
    let bits: u32 = codes.iter().map(|&code| fields::raw_bits(code)).sum();
    let mut writer = BitWriter::new(out.get_mut(..bits as usize / 8 + 8)?);
    for (codes, offsets) in codes.chunks(2 * PAIRS).zip(offsets.chunks(2 * PAIRS)) {
        // Vector code joins the fields in pairs, which leaves the writer half as many steps.
        let (mut raw, mut widths) = ([[0; 2]; PAIRS], [[0; 2]; PAIRS]);
        let places = raw.as_flattened_mut().iter_mut().zip(widths.as_flattened_mut());
        for ((&code, &offset), (raw, width)) in codes.iter().zip(offsets).zip(places) {
            (*raw, *width) = (fields::raw_field(offset, code, aligned), fields::raw_bits(code));
        }
        let (mut pairs, mut pair_widths) = ([0; PAIRS], [0; PAIRS]);
        for pair in 0..PAIRS {
            let ([first, second], [first_width, second_width]) = (raw[pair], widths[pair]);
            pairs[pair] = u64::from(first) | u64::from(second) << first_width;
            pair_widths[pair] = u64::from(first_width) + u64::from(second_width);
        }
        for (&pair, &width) in pairs.iter().zip(&pair_widths) {
            writer.put(pair, width as u32);
        }
    }
    Some(writer.finish())
}
