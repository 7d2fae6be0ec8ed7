//! Move-to-front coding.

const NEAR: usize = size_of::<u128>();
const EACH_BYTE: u128 = u128::MAX / 0xff;

/// The bytes, latest first. Most ranks are low, and those move within a register.
struct Recent {
    near: u128,
    far: [u8; 256 - NEAR],
}

impl Recent {
    fn new() -> Self {
        let near = u128::from_le_bytes(core::array::from_fn(|rank| rank as u8));
        Self { near, far: core::array::from_fn(|rank| (NEAR + rank) as u8) }
    }

    #[inline(always)]
    fn rank_of(&self, byte: u8) -> usize {
        // The lowest byte that borrows is the lowest that is zero.
        let others = self.near ^ (u128::from(byte) * EACH_BYTE);
        match others.wrapping_sub(EACH_BYTE) & !others & (EACH_BYTE << 7) {
            0 => NEAR + self.far.iter().take_while(|&&other| other != byte).count(),
            found => found.trailing_zeros() as usize / 8,
        }
    }

    /// Moves the byte of `rank` to the front, and gives it.
    #[inline(always)]
    fn promote(&mut self, rank: usize) -> u8 {
        let (byte, staying) = match rank.checked_sub(NEAR) {
            None => ((self.near >> (8 * rank)) as u8, u128::MAX << 8 << (8 * rank)),
            Some(rank) => {
                let byte = self.far[rank];
                self.far.copy_within(..rank, 1);
                self.far[0] = self.near.to_le_bytes()[NEAR - 1];
                (byte, 0)
            }
        };
        self.near = (self.near & staying) | (self.near << 8 & !staying) | u128::from(byte);
        byte
    }
}

pub(super) fn rank(bytes: &[u8], ranks: &mut [u8]) {
    let mut recent = Recent::new();
    for (&byte, out) in bytes.iter().zip(ranks) {
        let rank = recent.rank_of(byte);
        recent.promote(rank);
        *out = rank as u8;
    }
}

pub(super) fn unrank(ranks: &[u8], bytes: &mut [u8]) {
    let mut recent = Recent::new();
    bytes.iter_mut().zip(ranks).for_each(|(byte, &rank)| *byte = recent.promote(rank.into()));
}
