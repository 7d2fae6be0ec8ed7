//! The adaptive order-0 model: weights that follow every byte, and a table that lags behind them.

use crate::error::Damage;
use crate::method::preset::{SAMPLE_TOTAL, sample_counts};
use crate::method::{CodebookFormat, Preset};

/// The table shares out 2^16 slots.
pub(super) const SLOT_BITS: u32 = 16;

/// The bytes that are coded between two looks at [`Model::is_stale`].
pub(super) const GROUP: usize = 8;

/// What a byte adds to its weight.
const STEP: u32 = 32;
const FIRST_WEIGHT: u32 = 4;
/// The weights are scaled back to this total, so the model remembers about 3,000 bytes.
const KEPT_TOTAL: u32 = 3072 * STEP;
/// The most bytes that one table serves.
const TABLE_LIFE: i32 = 1024;

/// No total of the weights is higher, so the products in [`Model::rebuild`] fit 32 bits.
#[cfg(test)]
pub(super) const MOST_WEIGHT: u32 = KEPT_TOTAL + (TABLE_LIFE as u32 + GROUP as u32) * STEP;

/// A codebook holds each byte's weight, in two bytes.
pub(super) const CODEBOOK: CodebookFormat = CodebookFormat {
    train: |samples| {
        sample_counts(samples).iter().flat_map(|&count| (count as u16).to_le_bytes()).collect()
    },
    load: |body| {
        const { assert!(SAMPLE_TOTAL <= KEPT_TOTAL) };
        let weights = body.as_chunks().0.iter().map(|&weight| u16::from_le_bytes(weight).into());
        let mut model = Model { headroom: [0; 256], ..Model::NEW };
        model.ceilings.iter_mut().zip(weights).for_each(|(ceiling, weight)| *ceiling = weight);
        if body.len() != 2 * 256 || model.ceilings.iter().sum::<u32>() != SAMPLE_TOTAL {
            return Err(Damage("it does not hold 256 weights that add up to 65,536"));
        }
        model.rebuild();
        Ok(Preset::new(model))
    },
};

#[derive(Clone)]
pub(super) struct Model {
    /// A byte's weight is its ceiling less its headroom, so that counting a byte and noticing
    /// that it has outgrown its slots are one subtraction.
    ceilings: [u32; 256],
    headroom: [i32; 256],
    /// Each byte's first slot, and the end of the last byte's.
    starts: [u32; 257],
    /// The bytes that the table may still serve, less one. Negative once it is stale.
    life: i32,
}

const fn headroom_for(weight: u32) -> u32 {
    weight / 2 + 2 * STEP
}

impl Model {
    pub(super) const NEW: Self = {
        let mut starts = [0; 257];
        let mut byte = 0;
        while byte <= 256 {
            starts[byte] = (byte as u32) << (SLOT_BITS - 8);
            byte += 1;
        }
        let headroom = headroom_for(FIRST_WEIGHT);
        Self {
            ceilings: [FIRST_WEIGHT + headroom; 256],
            headroom: [headroom as i32; 256],
            starts,
            life: TABLE_LIFE - 1,
        }
    };

    #[inline(always)]
    pub(super) fn starts(&self) -> &[u32; 257] {
        &self.starts
    }

    /// The first slot of `byte`, and how many it has.
    #[inline(always)]
    pub(super) fn span(&self, byte: u8) -> (u32, u32) {
        let start = self.starts[usize::from(byte)];
        (start, self.starts[usize::from(byte) + 1] - start)
    }

    #[inline(always)]
    pub(super) fn count(&mut self, group: &[u8]) {
        let mut outgrown = 0;
        for &byte in group {
            let headroom = &mut self.headroom[usize::from(byte)];
            *headroom -= STEP as i32;
            outgrown |= *headroom;
        }
        self.life = (self.life - group.len() as i32) | (outgrown & i32::MIN);
    }

    #[inline(always)]
    pub(super) fn is_stale(&self) -> bool {
        self.life < 0
    }

    #[cfg(test)]
    pub(super) fn total_weight(&self) -> u32 {
        self.weights().iter().sum()
    }

    #[inline(always)]
    fn weights(&self) -> [u32; 256] {
        let mut weights = self.ceilings;
        for (weight, headroom) in weights.iter_mut().zip(&self.headroom) {
            *weight = weight.wrapping_sub(*headroom as u32);
        }
        weights
    }

    /// Makes the table anew from the weights, and lets them fade.
    #[inline(always)]
    pub(super) fn rebuild(&mut self) {
        let weights = self.weights();
        let mut total = 0;
        for (end, weight) in self.starts[1..].iter_mut().zip(&weights) {
            total += weight;
            *end = total;
        }
        // Every byte gets one slot, and the weights share the rest.
        let scale = (((1 << SLOT_BITS) - 256) << 16) / total;
        for (start, byte) in self.starts.iter_mut().zip(0..257) {
            *start = byte + ((*start * scale) >> 16);
        }
        let kept = (total.min(KEPT_TOTAL) << 12) / total;
        for (byte, weight) in weights.iter().enumerate() {
            let weight = (weight * kept) >> 12;
            self.headroom[byte] = headroom_for(weight) as i32;
            self.ceilings[byte] = weight + headroom_for(weight);
        }
        self.life = TABLE_LIFE - 1;
    }
}
