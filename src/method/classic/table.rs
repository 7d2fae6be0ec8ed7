//! How a block's prefix code is made, and how it travels.
//!
//! The decoder runs the same builder as the encoder, so a table only has to hold the builder's
//! input. Codes are built over the bytes that occur, which keeps a short block's work small.

use crate::error::Error;
use crate::stats::ByteCounts;
use crate::symbol::UniversalCode::{self, EliasDelta, EliasGamma};
use crate::symbol::prefix::by_falling_weight;
use crate::symbol::{BitReader, BitWriter, PrefixCode};
use alloc::vec::Vec;

const BASE_BITS: u32 = 4;

/// More than a code for 256 symbols and its decoding tables take, with the code that they replace.
const TABLE_MEMORY: u64 = 320 << 10;

#[derive(Clone, Copy)]
pub(super) enum Recipe {
    /// The table is the block's histogram.
    Counts(fn(&[u64]) -> Result<PrefixCode, Error>),
    /// The histogram, and the base that JAKE chose, so that the decoder need not try them all.
    CountsAndBase,
    /// The table is the bytes by falling count.
    Ranks(UniversalCode),
}

/// A prefix code in which symbol `n` stands for `bytes[n]`.
pub(super) struct ByteCode {
    pub(super) bytes: Vec<u8>,
    pub(super) code: PrefixCode,
}

impl Recipe {
    pub(super) fn decoder_memory(self, block_len: usize) -> u64 {
        match self {
            // Unpacked, digits take up to 1.3 times the room.
            Self::CountsAndBase => TABLE_MEMORY + block_len as u64 * 4 / 3,
            _ => TABLE_MEMORY,
        }
    }

    /// Builds the code for a block that is not empty, and writes its table.
    pub(super) fn write(self, counts: &ByteCounts, out: &mut BitWriter) -> ByteCode {
        let bytes: Vec<u8> = match self {
            Self::Ranks(_) => {
                by_falling_weight(&counts.map(u64::from)).iter().map(|&byte| byte as u8).collect()
            }
            _ => (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] > 0).collect(),
        };
        let weights = counts_of(&bytes, counts);
        let code = match self {
            Self::Counts(build) => build(&weights),
            Self::CountsAndBase => PrefixCode::jake(&weights),
            Self::Ranks(universal) => PrefixCode::ranked(&weights, universal),
        };
        let code = code.expect("a block's counts describe a source");
        match self {
            Self::Counts(_) => write_counts(&bytes, &weights, out),
            Self::CountsAndBase => {
                write_counts(&bytes, &weights, out);
                out.write(u64::from(code.base()) - 1, BASE_BITS);
            }
            Self::Ranks(_) => {
                out.write(bytes.len() as u64 - 1, 8);
                bytes.iter().for_each(|&byte| out.write(byte.into(), 8));
            }
        }
        ByteCode { bytes, code }
    }

    /// Reads the table of a block of `block_len` bytes, and builds its code.
    pub(super) fn read(
        self,
        block_len: usize,
        input: &mut BitReader<'_>,
    ) -> Result<ByteCode, Error> {
        let (bytes, weights) = match self {
            Self::Ranks(_) => read_ranks(input)?,
            _ => read_counts(block_len as u64, input)?,
        };
        let code = match self {
            Self::Counts(build) => build(&weights),
            Self::CountsAndBase => {
                PrefixCode::jake_in_base(&weights, input.read(BASE_BITS)? as u8 + 1)
            }
            Self::Ranks(universal) => PrefixCode::ranked(&weights, universal),
        };
        Ok(ByteCode { bytes, code: code.map_err(|_| input.damage("a table describes no code"))? })
    }
}

impl ByteCode {
    /// The bits that a block with these counts takes, if each of its bytes has a codeword.
    pub(super) fn bits_for(&self, counts: &ByteCounts, block_len: usize) -> Option<u64> {
        let weights = counts_of(&self.bytes, counts);
        let covered = weights.iter().sum::<u64>() == block_len as u64;
        self.code.encoded_bits(&weights).filter(|_| covered)
    }
}

fn counts_of(bytes: &[u8], counts: &ByteCounts) -> Vec<u64> {
    bytes.iter().map(|&byte| counts[usize::from(byte)].into()).collect()
}

fn write_counts(bytes: &[u8], counts: &[u64], out: &mut BitWriter) {
    let mut next_byte = 0;
    for (&byte, &count) in bytes.iter().zip(counts) {
        EliasGamma.encode(u64::from(byte) + 1 - next_byte, out);
        EliasDelta.encode(count, out);
        next_byte = u64::from(byte) + 1;
    }
}

/// The list ends when its counts add up to the block's length.
fn read_counts(mut left: u64, input: &mut BitReader<'_>) -> Result<(Vec<u8>, Vec<u64>), Error> {
    let (mut bytes, mut counts, mut next_byte) = (Vec::new(), Vec::new(), 0);
    while left > 0 {
        let skipped = EliasGamma.decode(input)?.wrapping_sub(1);
        let byte = u8::try_from(skipped.saturating_add(next_byte))
            .map_err(|_| input.damage("a table has a byte over 255"))?;
        let count = EliasDelta.decode(input)?;
        if !(1..=left).contains(&count) {
            return Err(input.damage("a table's counts add up to more than its block"));
        }
        bytes.push(byte);
        counts.push(count);
        (next_byte, left) = (u64::from(byte) + 1, left - count);
    }
    Ok((bytes, counts))
}

/// The weights are equal, so that the ranks follow the list.
fn read_ranks(input: &mut BitReader<'_>) -> Result<(Vec<u8>, Vec<u64>), Error> {
    let (mut bytes, mut seen) = (Vec::new(), [false; 256]);
    for _ in 0..=input.read(8)? {
        let byte = input.read(8)? as u8;
        if core::mem::replace(&mut seen[usize::from(byte)], true) {
            return Err(input.damage("a table has a byte twice"));
        }
        bytes.push(byte);
    }
    let weights = alloc::vec![1; bytes.len()];
    Ok((bytes, weights))
}
