//! Decodes any prefix code by table.

use super::{PrefixCode, packing};
use crate::error::Error;
use crate::symbol::{BitReader, Codeword};
use alloc::vec::Vec;
use core::convert::identity;

/// The most bits that index the first table. Four look-ups fit one peek.
pub(super) const ROOT_BITS: u32 = 12;
pub(super) const LOOKUPS_PER_PEEK: usize = (BitReader::PEEK_BITS / ROOT_BITS) as usize;

/// The most bits that index a later table. They are small, since a sparse code has many.
const LATER_BITS: u32 = 5;

/// Marks an entry that leads to another table. Its lower bits are the bits that index that table.
const LINK: u8 = 0x80;

/// An entry that no codeword starts with.
const UNUSED: u8 = LINK;

/// The tables that decode a [`PrefixCode`]: one look-up for a codeword of up to 12 bits.
#[derive(Clone, Debug)]
pub struct PrefixDecoder {
    /// The length of the whole codeword, a [`LINK`], or [`UNUSED`]. The lengths have an array of
    /// their own because each look-up waits for the one before.
    lens: Vec<u8>,
    /// The symbol, or the start of the linked table.
    targets: Vec<u32>,
    /// Fewer than [`ROOT_BITS`] for a short code, whose tables are then quick to build.
    root_bits: u32,
    pub(super) base: u8,
}

/// A codeword on its way into the tables.
struct Spelled {
    /// Its bits, from the top down.
    bits: u128,
    len: u32,
    symbol: usize,
}

fn longest(codewords: &[Spelled]) -> u32 {
    codewords.iter().fold(0, |longest, codeword| codeword.len.max(longest))
}

impl PrefixDecoder {
    /// Builds the tables for `code`.
    #[must_use]
    pub fn new(code: &PrefixCode) -> Self {
        let spell = |(symbol, codeword): (usize, Codeword)| {
            let (value, len) = codeword.spelled();
            Spelled { bits: value << (128 - len), len, symbol }
        };
        let mut codewords: Vec<Spelled> = code.codewords().map(spell).collect();
        codewords.sort_unstable_by_key(|codeword| codeword.bits);
        let root_bits = longest(&codewords).min(ROOT_BITS);
        let mut decoder =
            Self { lens: Vec::new(), targets: Vec::new(), root_bits, base: code.base() };
        decoder.add_table(&codewords, 0, root_bits);
        decoder
    }

    /// Adds the table for sorted `codewords` that share their first `depth` bits.
    fn add_table(&mut self, codewords: &[Spelled], depth: u32, index_bits: u32) -> usize {
        let start = self.lens.len();
        let end_depth = depth + index_bits;
        self.lens.resize(start + (1 << index_bits), UNUSED);
        self.targets.resize(start + (1 << index_bits), 0);
        let entry =
            |codeword: &Spelled| start + (codeword.bits << depth >> (128 - index_bits)) as usize;
        for group in codewords.chunk_by(|a, b| entry(a) == entry(b)) {
            let (first, at) = (&group[0], entry(&group[0]));
            if first.len <= end_depth {
                let copies = at..at + (1 << (end_depth - first.len));
                self.lens[copies.clone()].fill(first.len as u8);
                self.targets[copies].fill(first.symbol as u32);
            } else {
                let later_bits = (longest(group) - end_depth).min(LATER_BITS);
                self.lens[at] = LINK | later_bits as u8;
                self.targets[at] = self.add_table(group, end_depth, later_bits) as u32;
            }
        }
        start
    }

    /// Reads one symbol that [`PrefixCode::encode`] wrote.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBits`] if the input ends too soon, and [`Error::Corrupt`] if it matches no
    /// codeword. Nothing has been read then.
    #[inline]
    pub fn decode(&self, input: &mut BitReader<'_>) -> Result<usize, Error> {
        let (symbol, len) = self.look_up(input, 0)?;
        input.skip(len)?;
        Ok(symbol)
    }

    /// Reads the `count` symbols that [`PrefixCode::encode_all`] wrote.
    ///
    /// # Errors
    ///
    /// As for [`decode`](Self::decode).
    pub fn decode_all(&self, count: usize, input: &mut BitReader<'_>) -> Result<Vec<usize>, Error> {
        // Every symbol takes a bit, so a false count cannot take more memory than the input.
        if count as u64 > input.remaining() {
            return Err(input.out_of_bits());
        }
        let mut symbols = alloc::vec![0; count];
        packing::read(self.base, input, |input| self.one_by_one(&mut symbols, input, identity))?;
        Ok(symbols)
    }

    /// Fills `out` from digits that are not packed, with one look-up a symbol.
    pub(super) fn one_by_one<T>(
        &self,
        out: &mut [T],
        input: &mut BitReader<'_>,
        convert: impl Fn(usize) -> T,
    ) -> Result<(), Error> {
        // Past the end the reader gives zeros, so one check after the loop is enough.
        let mut used = 0;
        for slots in out.chunks_mut(LOOKUPS_PER_PEEK) {
            let mut window = input.peek_after(used);
            for slot in slots {
                if let Some((symbol, len)) = self.short_codeword(window) {
                    *slot = convert(symbol);
                    used += u64::from(len);
                    window = window.wrapping_shl(len);
                } else {
                    let (symbol, len) = self.look_up(input, used)?;
                    *slot = convert(symbol);
                    used += len;
                    window = input.peek_after(used);
                }
            }
        }
        input.skip(used)
    }

    /// The symbol and the length of the codeword at the top of `window`, if the first table has it.
    #[inline(always)]
    pub(super) fn short_codeword(&self, window: u64) -> Option<(usize, u32)> {
        let at = (window >> (64 - self.root_bits)) as usize;
        (self.lens[at] < LINK).then(|| (self.targets[at] as usize, self.lens[at].into()))
    }

    /// The symbol whose codeword starts `offset` bits ahead, and that codeword's length.
    #[inline(always)]
    pub(super) fn look_up(
        &self,
        input: &BitReader<'_>,
        offset: u64,
    ) -> Result<(usize, u64), Error> {
        let (mut table, mut depth, mut index_bits) = (0, 0, self.root_bits);
        loop {
            let at = table + (input.peek_after(offset + depth) >> (64 - index_bits)) as usize;
            match (self.lens[at], self.targets[at] as usize) {
                (len @ ..LINK, symbol) => return Ok((symbol, len.into())),
                (UNUSED, _) => return Err(self.no_codeword(input, offset + depth, index_bits, at)),
                (link, later) => {
                    depth += u64::from(index_bits);
                    (table, index_bits) = (later, u32::from(link - LINK));
                }
            }
        }
    }

    /// The error for the unused entry `at`, whose index is `index_bits` bits from `offset` on.
    #[cold]
    fn no_codeword(&self, input: &BitReader<'_>, offset: u64, index_bits: u32, at: usize) -> Error {
        // Bits that are missing were read as zeros, and others may yet make a codeword.
        let missing = (offset + u64::from(index_bits)).saturating_sub(input.remaining());
        if missing > index_bits.into()
            || self.lens[at..][..1 << missing].iter().any(|&len| len != UNUSED)
        {
            input.out_of_bits()
        } else {
            input.damage("the bits match no codeword")
        }
    }
}
