//! A complete prefix code over bytes, given by its lengths, and the table that carries it.

use super::kernels::{self, STEP};
use super::{MAX_LEN, shape};
use crate::bits::lsb::{BitReader, BitWriter, MAX_BITS};
use crate::cpu::Cpu;
use crate::entropy::PAYLOAD_SLACK;
use crate::error::Damage;
use crate::stats::ByteCounts;
use crate::symbol::prefix::lengths::LengthBuilder;
use alloc::vec::Vec;

/// What the table's first length is predicted to be.
const FIRST_GUESS: u8 = 8;

/// Each byte's codeword length, 0 if it has none. The lengths meet Kraft's sum exactly.
#[derive(Clone)]
pub(crate) struct Code([u8; 256]);

/// The symbols in canonical order: by length, then by value.
pub(super) struct Sorted {
    /// With room to load a whole vector from the last.
    pub(super) symbols: [u8; 256 + STEP],
    /// Where the symbols of each length end.
    ends: [u16; MAX_LEN + 1],
}

impl Code {
    /// The best code for `counts`, which has at least two symbols.
    pub(super) fn optimal(counts: &ByteCounts, builder: &mut LengthBuilder) -> Self {
        let mut lengths = [0; 256];
        builder.for_counts(counts, MAX_LEN as u8, &mut lengths);
        Self(lengths)
    }

    /// The table of the best code for `counts`, as [`read`](Self::read) takes it.
    pub(crate) fn table_for(counts: &ByteCounts) -> Vec<u8> {
        let mut table = [0; PAYLOAD_SLACK];
        let len = Self::optimal(counts, &mut LengthBuilder::default()).write(&mut table);
        table[..len].to_vec()
    }

    /// A code close to the best, that is faster for a block of `pieces` in the pivot layout.
    #[inline(always)]
    pub(super) fn shaped(counts: &ByteCounts, builder: &mut LengthBuilder, pieces: usize) -> Self {
        let Self(mut lengths) = Self::optimal(counts, builder);
        let (mut falling, mut present) = ([(0, 0); 256], 0);
        for (entry, symbol) in falling.iter_mut().zip(builder.symbols_by_falling_count()) {
            *entry = (counts[symbol], lengths[symbol]);
            present += 1;
        }
        let mut symbols = builder.symbols_by_falling_count();
        for (len, count) in
            (1..).zip(shape::search(&falling[..present], pieces).unwrap_or_default())
        {
            symbols.by_ref().take(count.into()).for_each(|symbol| lengths[symbol] = len);
        }
        Self(lengths)
    }

    /// The bytes that the codewords of `counts` fill, or `None` if one is missing.
    #[inline(always)]
    pub(super) fn cost(&self, counts: &ByteCounts) -> Option<usize> {
        const { assert!(crate::partition::MAX_BLOCK * MAX_LEN <= u32::MAX as usize) };
        let (mut bits, mut missing) = (0, 0);
        for (&count, &len) in counts.iter().zip(&self.0) {
            bits += count * u32::from(len);
            missing |= if len == 0 { count } else { 0 };
        }
        (missing == 0).then_some(bits.div_ceil(8) as usize)
    }

    pub(super) fn sorted(&self, cpu: Cpu) -> Sorted {
        let mut sorted = Sorted { symbols: [0; 256 + STEP], ends: [0; MAX_LEN + 1] };
        kernels::sort_by_length(cpu, &self.0, &mut sorted.symbols, &mut sorted.ends);
        sorted
    }

    /// Writes the table: runs of absent and present symbols, with each length as a Rice-coded step
    /// from the one before. It takes under 512 bytes.
    #[inline(always)]
    pub(super) fn write(&self, out: &mut [u8]) -> usize {
        let runs = Runs::new(&self.0);
        let mut steps = [0; 256];
        let mut guess = FIRST_GUESS;
        for symbol in runs.clone().flatten() {
            let step = self.0[symbol].wrapping_sub(guess) as i8;
            steps[symbol] = ((step << 1) ^ (step >> 7)) as u8;
            guess = self.0[symbol];
        }
        let present: usize = runs.clone().map(|run| run.len()).sum();
        let bits = |low_bits: u32| {
            let unary: u16 = steps.iter().map(|&step| u16::from(step >> low_bits)).sum();
            usize::from(unary) + present * low_bits as usize
        };
        let low_bits = (0..4).min_by_key(|&low_bits| bits(low_bits)).unwrap_or(0);

        let mut writer = BitWriter::new(out);
        writer.put(low_bits.into(), 2);
        let mut gap_from = 0;
        for run in runs {
            // Only the first gap can be empty.
            writer.put_gamma((run.start - gap_from) as u32 + u32::from(gap_from == 0));
            writer.put_gamma(run.len() as u32);
            gap_from = run.end;
            let (mut bits, mut used) = (0, 0);
            for &step in &steps[run] {
                let (high, low) =
                    (u32::from(step >> low_bits), u64::from(step) & ((1 << low_bits) - 1));
                if used + high + 1 + low_bits > MAX_BITS {
                    writer.put(bits, used);
                    (bits, used) = (0, 0);
                }
                bits |= (low << 1 | 1) << (used + high);
                used += high + 1 + low_bits;
            }
            writer.put(bits, used);
        }
        writer.finish()
    }

    /// Takes a table off the front of `payload`. The table ends where the code is complete.
    #[inline(always)]
    pub(crate) fn read(payload: &mut &[u8]) -> Result<Self, Damage> {
        let mut reader = BitReader::new(payload);
        let low_bits = reader.take(2) as u32;
        let (low_mask, mut lengths) = ((1 << low_bits) - 1, [0; 256]);
        let (mut gap_from, mut guess, mut space) = (0, i32::from(FIRST_GUESS), 1 << MAX_LEN);
        while space > 0 {
            let start = gap_from + u64::from(reader.take_gamma()?) - u64::from(gap_from == 0);
            gap_from = start + u64::from(reader.take_gamma()?);
            if gap_from > 256 {
                return Err(Damage("a Huffman table is incomplete"));
            }
            // One peek serves many steps, which keeps the load off the chain from one to the next.
            let (mut bits, mut used) = (reader.peek(), 0);
            for len in &mut lengths[start as usize..gap_from as usize] {
                let mut high = bits.trailing_zeros();
                if used + high + 1 + low_bits > MAX_BITS {
                    reader.skip(used);
                    (bits, used) = (reader.peek(), 0);
                    high = (bits | 1 << 48).trailing_zeros();
                }
                let step = (high << low_bits | (bits >> high >> 1) as u32 & low_mask) as i32;
                bits >>= high + 1 + low_bits;
                used += high + 1 + low_bits;
                guess += (step >> 1) ^ -(step & 1);
                if !(1..=MAX_LEN as i32).contains(&guess) {
                    return Err(Damage("a Huffman table has a length out of range"));
                }
                *len = guess as u8;
                space -= 1 << MAX_LEN >> guess;
            }
            reader.skip(used);
        }
        if space < 0 {
            return Err(Damage("a Huffman table breaks Kraft's inequality"));
        }
        *payload = reader.finish()?;
        Ok(Self(lengths))
    }
}

impl Sorted {
    /// The symbols whose codewords have `len` bits, from 1 to [`MAX_LEN`].
    pub(super) fn of_length(&self, len: usize) -> &[u8] {
        &self.symbols[self.range_of_length(len)]
    }

    pub(super) fn range_of_length(&self, len: usize) -> core::ops::Range<usize> {
        usize::from(self.ends[len - 1])..usize::from(self.ends[len])
    }
}

/// The ranges of symbols that have a codeword.
#[derive(Clone)]
struct Runs {
    /// A bit for each symbol that differs from the one before it in having a codeword.
    edges: [u64; 4],
    word: usize,
}

impl Runs {
    fn new(lengths: &[u8; 256]) -> Self {
        let mut present = [0u8; 32];
        for (bits, eight) in present.iter_mut().zip(lengths.as_chunks().0) {
            // Adding 0x7f sets the top bit of each length but 0, and the product gathers those.
            let tops = (u64::from_le_bytes(*eight) + 0x7f7f_7f7f_7f7f_7f7f) & 0x8080_8080_8080_8080;
            *bits = (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8;
        }
        let mut carry = 0;
        let edges = core::array::from_fn(|word| {
            let bits = u64::from_le_bytes(present.as_chunks().0[word]);
            bits ^ (bits << 1 | core::mem::replace(&mut carry, bits >> 63))
        });
        Self { edges, word: 0 }
    }

    fn next_edge(&mut self) -> Option<usize> {
        while *self.edges.get(self.word)? == 0 {
            self.word += 1;
        }
        let bits = self.edges[self.word];
        self.edges[self.word] &= bits - 1;
        Some(64 * self.word + bits.trailing_zeros() as usize)
    }
}

impl Iterator for Runs {
    type Item = core::ops::Range<usize>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_edge()?..self.next_edge().unwrap_or(256))
    }
}
