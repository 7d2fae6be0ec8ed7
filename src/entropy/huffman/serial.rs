//! The layout of short blocks: canonical codewords, one after another.

use super::MAX_LEN;
use super::code::Sorted;
use crate::bits::lsb::{BitReader, BitWriter, MAX_BITS};
use crate::error::Damage;

/// Codewords up to this long take one look-up. A larger table would take longer to fill than a
/// short block takes to decode.
const TABLE_BITS: usize = 9;

/// Calls `visit` with each symbol, its codeword as it appears in the stream, and its length.
fn for_each_codeword(sorted: &Sorted, max_len: usize, mut visit: impl FnMut(u8, u32, usize)) {
    let mut next = 0u32;
    for len in 1..=max_len {
        for &symbol in sorted.of_length(len) {
            visit(symbol, next.reverse_bits() >> (32 - len), len);
            next += 1;
        }
        next *= 2;
    }
}

/// Each symbol's codeword, above a byte that holds its length.
pub(super) struct Encoder([u32; 256]);

impl Encoder {
    pub(super) fn new(sorted: &Sorted) -> Self {
        let mut entries = [0; 256];
        for_each_codeword(sorted, MAX_LEN, |symbol, codeword, len| {
            entries[usize::from(symbol)] = codeword << 8 | len as u32;
        });
        Self(entries)
    }

    pub(super) fn encode(&self, content: &[u8], out: &mut [u8]) -> usize {
        const { assert!(2 * MAX_LEN as u32 <= MAX_BITS) };
        let codeword = |symbol: u8| {
            let entry = self.0[usize::from(symbol)];
            (u64::from(entry >> 8), entry & 0xff)
        };
        let mut writer = BitWriter::new(out);
        let (pairs, odd) = content.as_chunks::<2>();
        for pair in pairs {
            let [(first, first_len), (second, second_len)] = pair.map(codeword);
            writer.put(first | second << first_len, first_len + second_len);
        }
        if let Some((last, len)) = odd.first().copied().map(codeword) {
            writer.put(last, len);
        }
        writer.finish()
    }
}

pub(super) struct Decoder {
    /// The symbol and length of the codeword that starts these bits, or length 0 for a long one.
    table: [(u8, u8); 1 << TABLE_BITS],
    sorted: Sorted,
}

impl Decoder {
    pub(super) fn new(sorted: Sorted) -> Self {
        let mut table = [(0, 0); 1 << TABLE_BITS];
        for_each_codeword(&sorted, TABLE_BITS, |symbol, codeword, len| {
            let entries = table[codeword as usize..].iter_mut().step_by(1 << len);
            entries.for_each(|entry| *entry = (symbol, len as u8));
        });
        Self { table, sorted }
    }

    /// Fills `out`, and returns what is left of `payload`.
    pub(super) fn decode<'a>(&self, payload: &'a [u8], out: &mut [u8]) -> Result<&'a [u8], Damage> {
        let mut reader = BitReader::new(payload);
        let (mut bits, mut used) = (reader.peek(), 0);
        for byte in out {
            if used > MAX_BITS - MAX_LEN as u32 {
                reader.skip(used);
                (bits, used) = (reader.peek(), 0);
            }
            let (symbol, len) = match self.table[bits as usize % (1 << TABLE_BITS)] {
                (_, 0) => self.long_codeword(bits),
                short => short,
            };
            *byte = symbol;
            bits >>= len;
            used += u32::from(len);
        }
        reader.skip(used);
        reader.finish()
    }

    #[cold]
    fn long_codeword(&self, bits: u64) -> (u8, u8) {
        let mut index = 0;
        for len in 1..=MAX_LEN {
            index = 2 * index + (bits >> (len - 1)) as usize % 2;
            let symbols = self.sorted.of_length(len);
            match symbols.get(index) {
                Some(&symbol) => return (symbol, len as u8),
                None => index -= symbols.len(),
            }
        }
        unreachable!("the code is complete")
    }
}
