//! What the vector kernels share.

use super::MAX_WIDTH;
use bytemuck::Pod;
use core::cell::Cell;

/// A pointer through which all of `cells` may be read and written.
#[inline(always)]
pub(super) fn pointer(cells: &[Cell<u8>]) -> *mut u8 {
    cells.as_ptr().cast::<u8>().cast_mut()
}

/// The bytes from `at` as a vector.
#[inline(always)]
pub(super) fn load_at<V: Pod>(bytes: &[u8], at: usize) -> V {
    bytemuck::pod_read_unaligned(&bytes[at..at + size_of::<V>()])
}

#[inline(always)]
pub(super) fn store_at<V: Pod>(bytes: &mut [u8], at: usize, vector: V) {
    bytes[at..at + size_of::<V>()].copy_from_slice(bytemuck::bytes_of(&vector));
}

/// A vector for each width of flat leaf. That of width 0 is unused.
pub(super) type ByWidth<const LANES: usize> = [[u8; LANES]; MAX_WIDTH + 1];

/// Where packed byte number `index` is, when each eight symbols are packed in their own 8 bytes.
pub(super) const fn packed_byte(width: usize, index: usize) -> usize {
    match index.checked_div(width) {
        Some(group) => group * 8 + index % width,
        None => 0,
    }
}

/// Rows of bytes, computed at compile time.
macro_rules! table {
    (|$row:ident, $lane:ident| $byte:expr) => {{
        const fn build<const ROWS: usize, const LANES: usize>() -> [[u8; LANES]; ROWS] {
            let mut rows = [[0; LANES]; ROWS];
            let mut entry = 0;
            while entry < ROWS * LANES {
                let ($row, $lane) = (entry / LANES, entry % LANES);
                rows[$row][$lane] = $byte as u8;
                entry += 1;
            }
            rows
        }
        build()
    }};
}
pub(super) use table;
