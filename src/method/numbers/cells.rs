//! A histogram's cells for integers of any size: one for each integer near zero, and a fixed
//! number for each doubling beyond, as with floats.

use super::word::bit_len;

/// Cells are numbered in the order of their integers.
#[derive(Clone, Copy)]
pub(super) struct Cells {
    /// The leading bits of a magnitude that tell its cell.
    precision: u32,
    /// The cell of zero, and so the number of negative ones.
    zero: usize,
}

impl Cells {
    /// For signed integers of `bits` bits.
    pub(super) const fn new(bits: u32, precision: u32) -> Self {
        let doublings = (bits - 1).saturating_sub(precision) as usize;
        Self { precision, zero: (doublings + 2) << (precision - 1) }
    }

    pub(super) const fn len(self) -> usize {
        2 * self.zero
    }

    #[inline(always)]
    pub(super) fn of(self, value: i64) -> usize {
        let sign = value >> 63;
        let magnitude = (value ^ sign) as u64;
        let dropped = bit_len(magnitude >> self.precision);
        let rank = (u64::from(dropped) << (self.precision - 1)) + (magnitude >> dropped);
        (self.zero as i64 + (rank as i64 ^ sign)) as usize
    }

    /// How far `cell` is from the two cells in the middle.
    #[inline(always)]
    fn rank(self, cell: usize) -> u32 {
        let offset = cell as i32 - self.zero as i32;
        (offset ^ offset >> 31) as u32
    }

    /// The base-2 logarithm of the number of integers in `cell`.
    #[inline(always)]
    pub(super) fn bits(self, cell: usize) -> u32 {
        (self.rank(cell) >> (self.precision - 1)).saturating_sub(1)
    }

    /// The least and the greatest integer in `cell`.
    pub(super) fn bounds(self, cell: usize) -> (i64, i64) {
        let dropped = self.bits(cell);
        let near = i64::from(self.rank(cell) - (dropped << (self.precision - 1))) << dropped;
        let far = near + ((1 << dropped) - 1);
        if cell < self.zero { (!far, !near) } else { (near, far) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cells_tile_every_integer() {
        for (bits, precision) in [(8, 3), (8, 7), (16, 9), (32, 4), (64, 3), (64, 9)] {
            let cells = Cells::new(bits, precision);
            let mut next = i64::MIN >> (64 - bits);
            for cell in 0..cells.len() {
                let (low, high) = cells.bounds(cell);
                assert_eq!((low, cells.of(low), cells.of(high)), (next, cell, cell));
                assert_eq!(high - low + 1, 1 << cells.bits(cell));
                next = high.wrapping_add(1);
            }
            assert_eq!(next.wrapping_sub(1), i64::MAX >> (64 - bits));
        }
    }
}
