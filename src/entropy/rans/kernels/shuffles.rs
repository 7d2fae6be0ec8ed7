//! What the vector kernels share: the byte shuffles that move words, and their arithmetic.

use super::plain::ROW_BYTES;

/// A shuffle index that yields zero, on x86 and on NEON.
const ZERO: u8 = 0x80;

/// A vector division multiplies by this over the frequency.
///
/// With three roundings of 2^-24 each, the product falls short by 1 to 7 parts in 2^24. A quotient
/// is under 2^21, so the estimate is exact or one too low, and the integer remainder tells which.
pub(super) const JUST_UNDER_ONE: f32 = 1.0 - 1.0 / (1 << 22) as f32;

const _: () = assert!(31 - crate::entropy::rans::MIN_PRECISION <= 21);

/// For each mask of lanes, the shuffle that deals consecutive words to those 32-bit lanes.
pub(super) const fn deal_words<const MASKS: usize, const BYTES: usize>() -> [[u8; BYTES]; MASKS] {
    let mut shuffles = [[ZERO; BYTES]; MASKS];
    let mut at = 0;
    while at < MASKS * BYTES {
        let (mask, lane, byte) = (at / BYTES, at % BYTES / 4, at % 4);
        if mask >> lane & 1 == 1 && byte < 2 {
            shuffles[mask][at % BYTES] = 2 * (mask % (1 << lane)).count_ones() as u8 + byte as u8;
        }
        at += 1;
    }
    shuffles
}

/// For each mask of eight words, the shuffle that moves those words together at the top.
pub(super) static COLLECT_WORDS: [[u8; 16]; 256] = {
    let mut shuffles = [[ZERO; 16]; 256];
    let mut at = 0usize;
    while at < 256 * 16 {
        let (mask, word) = (at / 16, at % 16 / 2);
        if mask >> word & 1 == 1 {
            let place = 8 - (mask >> word).count_ones() as usize;
            shuffles[mask][2 * place + at % 2] = (at % 16) as u8;
        }
        at += 1;
    }
    shuffles
};

/// Hands out a row's worth of words at any position, with zeros past their end.
pub(super) struct PaddedWords<'a> {
    words: &'a [u8],
    spare: [u8; ROW_BYTES],
}

impl<'a> PaddedWords<'a> {
    pub(super) fn new(words: &'a [u8]) -> Self {
        Self { words, spare: [0; ROW_BYTES] }
    }

    #[inline(always)]
    pub(super) fn row(&mut self, at: usize) -> &[u8; ROW_BYTES] {
        let rest = self.words.get(at..).unwrap_or_default();
        match rest.first_chunk() {
            Some(row) => row,
            None => self.pad(rest),
        }
    }

    #[cold]
    fn pad(&mut self, rest: &[u8]) -> &[u8; ROW_BYTES] {
        self.spare = [0; ROW_BYTES];
        self.spare[..rest.len()].copy_from_slice(rest);
        &self.spare
    }
}
