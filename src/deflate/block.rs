//! One block: which of the three kinds is shortest, and its bits.

use super::code::{Code, MAX_LENGTH};
use crate::bits::lsb::BitWriter;
use crate::cpu::Cpu;
use crate::stats::ByteCounts;
use crate::symbol::prefix::lengths::LengthBuilder;

const END_OF_BLOCK: usize = 256;
const LITERALS: usize = END_OF_BLOCK + 1;

/// No distance is ever sent, but Windows refuses a block whose distance code is empty.
const DISTANCE_LENGTHS: [u8; 2] = [1, 1];
const DECLARED: usize = LITERALS + DISTANCE_LENGTHS.len();

const KIND_BITS: usize = 3;
const MAX_STORED: usize = u16::MAX as usize;

/// Section 3.2.6 of RFC 1951.
static FIXED: Code<288> = {
    let mut lengths = [8; 288];
    let mut symbol = 144;
    while symbol < 280 {
        lengths[symbol] = if symbol < END_OF_BLOCK { 9 } else { 7 };
        symbol += 1;
    }
    Code::new(lengths)
};

/// The part of the last byte that is in use.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Partial {
    pub(super) byte: u8,
    pub(super) bits: usize,
}

#[expect(clippy::large_enum_variant, reason = "there is one at a time, on the stack")]
enum Kind {
    Stored,
    Fixed,
    Dynamic(Table),
}

pub(super) struct Block<'a> {
    content: &'a [u8],
    kind: Kind,
    /// Where it ends, from the start of the byte that it begins in.
    pub(super) end_bit: usize,
}

impl<'a> Block<'a> {
    pub(super) fn stored(content: &'a [u8], start_bit: usize) -> Self {
        let pieces = content.len().div_ceil(MAX_STORED).max(1);
        let len = (start_bit + KIND_BITS).div_ceil(8) - 1 + 5 * pieces + content.len();
        Self { content, kind: Kind::Stored, end_bit: 8 * len }
    }

    pub(super) fn shortest(
        content: &'a [u8],
        counts: &ByteCounts,
        start_bit: usize,
        builder: &mut LengthBuilder,
    ) -> Self {
        let mut literal_counts = [1; LITERALS];
        literal_counts[..END_OF_BLOCK].copy_from_slice(counts);
        let end_bit = |lengths: &[u8]| start_bit + KIND_BITS + coded_bits(&literal_counts, lengths);

        let mut best = Self::stored(content, start_bit);
        best.consider(Kind::Fixed, end_bit(&FIXED.lengths));
        // A table needs at least eleven bytes, and can save seven bits a byte or so at most.
        if content.len() > 11 {
            let table = Table::new(&literal_counts, builder);
            let end_bit = end_bit(&table.lengths) + table.bits();
            best.consider(Kind::Dynamic(table), end_bit);
        }
        best
    }

    fn consider(&mut self, kind: Kind, end_bit: usize) {
        if end_bit < self.end_bit {
            (self.kind, self.end_bit) = (kind, end_bit);
        }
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
            Kind::Stored => write_stored(self.content, last, partial, out),
            Kind::Fixed => write_coded(cpu, &FIXED, self.content, begin(out, 1)),
            Kind::Dynamic(table) => {
                let mut writer = begin(out, 2);
                table.write(&mut writer);
                write_coded(cpu, &Code::new(table.lengths), self.content, writer);
            }
        }
    }
}

fn write_coded<const N: usize>(cpu: Cpu, code: &Code<N>, content: &[u8], writer: BitWriter<'_>) {
    // Both AVX levels bring the BMI2 shifts.
    cpu.vectorize(
        #[inline(always)]
        move || {
            let mut writer = writer;
            code.put_bytes(content, &mut writer);
            code.put(END_OF_BLOCK, &mut writer);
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

fn coded_bits(counts: &[u32], lengths: &[u8]) -> usize {
    counts.iter().zip(lengths).map(|(&count, &length)| count * u32::from(length)).sum::<u32>()
        as usize
}

const RUN_SYMBOLS: usize = 19;
const MAX_RUN_CODE_LENGTH: u8 = 7;
/// The order in which the lengths of the code for lengths are sent.
const RUN_ORDER: [u8; RUN_SYMBOLS] =
    [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
/// How many are sent: up to that of length 1, which the distance codes always need.
const RUN_LENGTHS_SENT: usize = 18;
const _: () = assert!(MAX_LENGTH < RUN_ORDER[RUN_LENGTHS_SENT]);

const REPEAT_PREVIOUS: u8 = 16;
const FEW_ZEROS: u8 = 17;
const MANY_ZEROS: u8 = 18;
const EXTRA_BITS: [u8; RUN_SYMBOLS] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 3, 7];

/// A dynamic block's code lengths, and their spelling in runs (section 3.2.7).
struct Table {
    lengths: [u8; DECLARED],
    /// Each run's symbol and the value of its extra bits.
    runs: [(u8, u8); DECLARED],
    runs_len: usize,
    run_counts: [u32; RUN_SYMBOLS],
    run_lengths: [u8; RUN_SYMBOLS],
}

impl Table {
    fn new(counts: &[u32; LITERALS], builder: &mut LengthBuilder) -> Self {
        let mut lengths = [0; DECLARED];
        builder.for_counts(counts, MAX_LENGTH, &mut lengths[..LITERALS]);
        let mut table = Self {
            lengths,
            runs: [(0, 0); DECLARED],
            runs_len: 0,
            run_counts: [0; RUN_SYMBOLS],
            run_lengths: [0; RUN_SYMBOLS],
        };
        for run in lengths[..LITERALS].chunk_by(u8::eq) {
            table.spell(run[0], run.len());
        }
        DISTANCE_LENGTHS.into_iter().for_each(|length| table.push(length, 0));
        builder.for_counts(&table.run_counts, MAX_RUN_CODE_LENGTH, &mut table.run_lengths);
        table
    }

    fn spell(&mut self, length: u8, mut count: usize) {
        if length > 0 {
            self.push(length, 0);
            count -= 1;
        }
        while count >= 3 {
            let (symbol, least, most) = match (length, count) {
                (1.., _) => (REPEAT_PREVIOUS, 3, 6),
                (0, ..11) => (FEW_ZEROS, 3, 10),
                (0, 11..) => (MANY_ZEROS, 11, 138),
            };
            let taken = count.min(most);
            self.push(symbol, (taken - least) as u8);
            count -= taken;
        }
        (0..count).for_each(|_| self.push(length, 0));
    }

    fn push(&mut self, symbol: u8, extra: u8) {
        self.runs[self.runs_len] = (symbol, extra);
        self.runs_len += 1;
        self.run_counts[usize::from(symbol)] += 1;
    }

    fn bits(&self) -> usize {
        let runs = coded_bits(&self.run_counts, &self.run_lengths);
        5 + 5 + 4 + 3 * RUN_LENGTHS_SENT + runs + coded_bits(&self.run_counts, &EXTRA_BITS)
    }

    fn write(&self, writer: &mut BitWriter<'_>) {
        writer.put((LITERALS - 257) as u64, 5);
        writer.put((DISTANCE_LENGTHS.len() - 1) as u64, 5);
        writer.put((RUN_LENGTHS_SENT - 4) as u64, 4);
        for &symbol in &RUN_ORDER[..RUN_LENGTHS_SENT] {
            writer.put(self.run_lengths[usize::from(symbol)].into(), 3);
        }
        let code = Code::new(self.run_lengths);
        for &(symbol, extra) in &self.runs[..self.runs_len] {
            code.put(symbol.into(), writer);
            writer.put(extra.into(), EXTRA_BITS[usize::from(symbol)].into());
        }
    }
}
