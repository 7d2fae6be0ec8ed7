//! The header's parameter, which bounds the candidates and their memory.

use crate::method::{Setup, Tuning, lz};

/// The low bits are the parameter of `lz`.
const LZ_BITS: u32 = 5;

/// The high bits count doublings of this, and 0 rules `bwt` out.
const SORTED_UNIT_LOG: u8 = 18;
const MOST_DOUBLINGS: u8 = u8::MAX >> LZ_BITS;

const FIRST_SORTING_LEVEL: u8 = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Parameter {
    pub(super) lz: u8,
    /// No block of `bwt` is longer. It is 0 if there are none.
    pub(super) longest_sorted: usize,
}

impl Parameter {
    /// Level 9 sorts half of the model's memory at a time, and each level below it half as much.
    pub(super) fn new(tuning: Tuning) -> Self {
        let of_lz = (lz::SPEC.dimensions)(tuning);
        if tuning.level < FIRST_SORTING_LEVEL {
            return Self { lz: of_lz.parameter, longest_sorted: 0 };
        }
        let log = tuning.memory_log - 1 - (Tuning::LEVELS.end() - tuning.level);
        let log = log.clamp(SORTED_UNIT_LOG + 1, SORTED_UNIT_LOG + MOST_DOUBLINGS);
        // Long copies are left to `lz`, so its history must hold a whole unit.
        Self { lz: log.max(of_lz.unit_len.ilog2() as u8), longest_sorted: 1 << log }
    }

    pub(super) fn read(byte: u8) -> Self {
        let longest_sorted = match byte >> LZ_BITS {
            0 => 0,
            doublings => 1 << (SORTED_UNIT_LOG + doublings),
        };
        Self { lz: byte % (1 << LZ_BITS), longest_sorted }
    }

    pub(super) fn byte(self) -> u8 {
        let doublings =
            self.longest_sorted.checked_ilog2().map_or(0, |log| log as u8 - SORTED_UNIT_LOG);
        self.lz | doublings << LZ_BITS
    }
}

/// What the `lz` inside a coder of `auto` is made from. The codebook is its own.
pub(super) fn lz_setup(setup: &Setup) -> Setup {
    Setup { parameter: Parameter::read(setup.parameter).lz, ..setup.clone() }
}
