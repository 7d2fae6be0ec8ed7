//! Decodes long strings of bytes several at a look-up.
//!
//! Each look-up waits for the length that the one before found, so the way to go faster is to get
//! more from each: all the codewords that fit the index, up to three.

use super::decoder::{LOOKUPS_PER_PEEK, ROOT_BITS};
use super::{PrefixDecoder, packing};
use crate::error::Error;
use crate::symbol::BitReader;
use alloc::boxed::Box;

/// A shorter string does not repay the building of the table.
const LEAST_LEN: usize = 3 << ROOT_BITS;

const MOST_BYTES: usize = 3;

/// The room that one peek's look-ups can touch, since each stores a whole word.
const ROOM: usize = MOST_BYTES * LOOKUPS_PER_PEEK + 4;

/// From the lowest bit: the codewords' bits (6), their number (2), and their bytes. It is zero if
/// not even one codeword fits.
type Run = u32;

impl PrefixDecoder {
    /// [`decode_all`](Self::decode_all) where symbol `n` stands for `alphabet[n]`.
    pub(crate) fn decode_bytes(
        &self,
        alphabet: &[u8],
        out: &mut [u8],
        input: &mut BitReader<'_>,
    ) -> Result<(), Error> {
        packing::read(self.base, input, |input| {
            let done = if out.len() < LEAST_LEN { 0 } else { self.by_runs(alphabet, out, input)? };
            self.one_by_one(&mut out[done..], input, |symbol| alphabet[symbol])
        })
    }

    /// Fills all but the last few bytes of `out`, and returns how many.
    fn by_runs(
        &self,
        alphabet: &[u8],
        out: &mut [u8],
        input: &mut BitReader<'_>,
    ) -> Result<usize, Error> {
        let runs = self.runs(alphabet);
        let (mut done, mut used) = (0, 0);
        while let Some(room) = out[done..].first_chunk_mut::<ROOM>() {
            let (mut window, mut filled, mut run) = (input.peek_after(used), 0, 0);
            for _ in 0..LOOKUPS_PER_PEEK {
                run = runs[(window >> (64 - ROOT_BITS)) as usize];
                room[filled..][..4].copy_from_slice(&(run >> 8).to_le_bytes());
                filled += (run >> 6 & 3) as usize;
                used += u64::from(run & 63);
                window = window.wrapping_shl(run);
            }
            // An empty run moves nothing, so the last look-up has met it again.
            if run == 0 {
                let (symbol, len) = self.look_up(input, used)?;
                room[filled] = alphabet[symbol];
                (filled, used) = (filled + 1, used + len);
            }
            done += filled;
        }
        input.skip(used)?;
        Ok(done)
    }

    fn runs(&self, alphabet: &[u8]) -> Box<[Run; 1 << ROOT_BITS]> {
        let run = |index: u64| {
            let (mut bytes, mut count, mut bits) = (0, 0, 0);
            while count < MOST_BYTES as u32
                && let Some((symbol, len)) = self.short_codeword(index << (64 - ROOT_BITS) << bits)
                && bits + len <= ROOT_BITS
            {
                bytes |= Run::from(alphabet[symbol]) << (8 * count);
                (count, bits) = (count + 1, bits + len);
            }
            bytes << 8 | count << 6 | bits
        };
        let runs: Box<[Run]> = (0..1 << ROOT_BITS).map(run).collect();
        runs.try_into().expect("there is a run for each index")
    }
}
