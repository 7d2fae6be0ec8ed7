//! One block: which of the three kinds is shortest, and its bits.

use super::alphabet::{Counts, DISTANCES, END_OF_BLOCK, LITERALS_AND_LENGTHS};
use super::code::Code;
use super::table::Table;
use super::token::{self, Token};
use crate::bits::lsb::BitWriter;
use crate::cpu::Cpu;
use crate::symbol::prefix::lengths::LengthBuilder;

const KIND_BITS: usize = 3;
const MAX_STORED: usize = u16::MAX as usize;

struct Codes {
    literals_and_lengths: Code<LITERALS_AND_LENGTHS>,
    distances: Code<DISTANCES>,
}

/// Section 3.2.6 of RFC 1951.
static FIXED: Codes = {
    let mut lengths = [8; LITERALS_AND_LENGTHS];
    let mut symbol = 144;
    while symbol < 280 {
        lengths[symbol] = if symbol < END_OF_BLOCK { 9 } else { 7 };
        symbol += 1;
    }
    Codes { literals_and_lengths: Code::new(lengths), distances: Code::new([5; DISTANCES]) }
};

/// The part of the last byte that is in use.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Partial {
    pub(super) byte: u8,
    pub(super) bits: usize,
}

/// What a block holds.
#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Literals(&'a [u8]),
    /// The content is absent once the window has slid past its start.
    Tokens {
        tokens: &'a [Token],
        content: Option<&'a [u8]>,
    },
}

#[expect(clippy::large_enum_variant, reason = "there is one at a time, on the stack")]
enum Kind<'a> {
    Stored(&'a [u8]),
    Fixed(Body<'a>),
    Dynamic(Body<'a>, Table),
}

pub(super) struct Block<'a> {
    kind: Kind<'a>,
    /// Where it ends, from the start of the byte that it begins in.
    pub(super) end_bit: usize,
}

impl<'a> Block<'a> {
    pub(super) fn stored(content: &'a [u8], start_bit: usize) -> Self {
        let pieces = content.len().div_ceil(MAX_STORED).max(1);
        let len = (start_bit + KIND_BITS).div_ceil(8) - 1 + 5 * pieces + content.len();
        Self { kind: Kind::Stored(content), end_bit: 8 * len }
    }

    /// Of kinds that are equally short, it takes the one that is quickest to read.
    pub(super) fn shortest(
        body: Body<'a>,
        counts: &Counts,
        start_bit: usize,
        builder: &mut LengthBuilder,
    ) -> Self {
        let (symbols, content) = match body {
            Body::Literals(content) => (content.len(), Some(content)),
            Body::Tokens { tokens, content } => (tokens.len(), content),
        };
        let uncoded = start_bit + KIND_BITS + counts.extra_bits();
        let fixed =
            counts.coded_bits(&FIXED.literals_and_lengths.lengths, &FIXED.distances.lengths);
        let mut best = Self { kind: Kind::Fixed(body), end_bit: uncoded + fixed };
        if let Some(stored) = content.map(|content| Self::stored(content, start_bit))
            && stored.end_bit <= best.end_bit
        {
            best = stored;
        }
        // A table needs at least eleven bytes, and can save about a byte a symbol at most.
        if symbols > 11 {
            let table = Table::new(counts, builder);
            let coded = counts.coded_bits(&table.literals_and_lengths, &table.distances);
            let end_bit = uncoded + table.bits() + coded;
            if end_bit < best.end_bit {
                best = Self { kind: Kind::Dynamic(body, table), end_bit };
            }
        }
        best
    }

    /// Writes the block after `partial`. `out` has eight bytes to spare past `end_bit`.
    pub(super) fn write(&self, cpu: Cpu, last: bool, partial: Partial, out: &mut [u8]) {
        let begin = |out, kind: u64| {
            let mut writer = BitWriter::new(out);
            writer.put(partial.byte.into(), partial.bits as u32);
            writer.put(kind << 1 | u64::from(last), KIND_BITS as u32);
            writer
        };
        match &self.kind {
            Kind::Stored(content) => write_stored(content, last, partial, out),
            Kind::Fixed(body) => write_coded(cpu, &FIXED, *body, begin(out, 1)),
            Kind::Dynamic(body, table) => {
                let mut writer = begin(out, 2);
                table.write(&mut writer);
                let codes = Codes {
                    literals_and_lengths: Code::new(table.literals_and_lengths),
                    distances: Code::new(table.distances),
                };
                write_coded(cpu, &codes, *body, writer);
            }
        }
    }
}

fn write_coded(cpu: Cpu, codes: &Codes, body: Body<'_>, writer: BitWriter<'_>) {
    let Codes { literals_and_lengths, distances } = codes;
    // Both AVX levels bring the BMI2 shifts.
    cpu.vectorize(
        #[inline(always)]
        move || {
            let mut writer = writer;
            match body {
                Body::Literals(content) => literals_and_lengths.put_bytes(content, &mut writer),
                Body::Tokens { tokens, .. } => {
                    token::write(tokens, literals_and_lengths, distances, &mut writer);
                }
            }
            literals_and_lengths.put(END_OF_BLOCK, &mut writer);
        },
    );
}

fn write_stored(mut content: &[u8], last: bool, mut partial: Partial, mut out: &mut [u8]) {
    loop {
        let piece;
        (piece, content) = content.split_at(content.len().min(MAX_STORED));
        let len = piece.len() as u16;
        let is_final = u16::from(last && content.is_empty());
        out[..2]
            .copy_from_slice(&(u16::from(partial.byte) | is_final << partial.bits).to_le_bytes());
        out = &mut out[(partial.bits + KIND_BITS).div_ceil(8)..];
        out[..4].copy_from_slice([len, !len].map(u16::to_le_bytes).as_flattened());
        out[4..][..piece.len()].copy_from_slice(piece);
        if content.is_empty() {
            return;
        }
        (out, partial) = (&mut out[4 + piece.len()..], Partial::default());
    }
}
