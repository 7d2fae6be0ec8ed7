//! Table look-ups for eight lanes at a time on x86, without gather instructions.
//!
//! Those are slow on AMD processors, and on Intel ones with the Downfall fix. It is faster to
//! store the indices, and later fetch each item with a plain load.

use crate::entropy::rans::MAX_LANES;
use bytemuck::must_cast;
use core::arch::x86_64::*;
use core::ptr;

/// Runs the body for each value below `count`, which is at most 8, as straight code.
#[cfg(not(unoptimized))]
macro_rules! unrolled {
    ($at:ident in 0..$count:expr => $body:block) => {
        unrolled!($at, $count, $body, 0 1 2 3 4 5 6 7)
    };
    ($at:ident, $count:expr, $body:block, $($value:literal)*) => {
        $(if $value < $count {
            let $at: usize = $value % $count;
            $body
        })*
    };
}

/// Unoptimised, each copy of the body would have stack slots of its own, the unused copies too.
#[cfg(unoptimized)]
macro_rules! unrolled {
    ($at:ident in 0..$count:expr => $body:block) => {
        #[allow(clippy::needless_range_loop, reason = "the body is written for constants")]
        for $at in 0..$count $body
    };
}
pub(super) use unrolled;

/// A table of 32-bit integers, and the index that each lane is to read next.
#[repr(C, align(64))]
pub(super) struct Gather<'a, T> {
    /// Every one is at most `last`.
    indices: [[u32; 8]; MAX_LANES / 8],
    /// The table's last index, in each lane.
    last: __m256i,
    table: &'a [T],
}

impl<'a, T: Copy + Into<u32>> Gather<'a, T> {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn new(table: &'a [T]) -> Self {
        let last = table.len().checked_sub(1).expect("a table has an item");
        Self { indices: [[0; 8]; MAX_LANES / 8], last: _mm256_set1_epi32(last as i32), table }
    }

    /// Sets the indices of the lanes from `8 * eighth`.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn aim(&mut self, eighth: usize, indices: __m256i) {
        self.indices[eighth] = must_cast(_mm256_min_epu32(indices, self.last));
    }

    /// Sets the indices of the lanes from `16 * group`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn aim_wide(&mut self, group: usize, indices: __m512i) {
        let last = _mm512_set1_epi32((self.table.len() - 1) as i32);
        self.indices.as_chunks_mut::<2>().0[group] = must_cast(_mm512_min_epu32(indices, last));
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn fetch(&self, eighth: usize) -> __m256i {
        let items: [T; 8] = core::array::from_fn(|lane| {
            let index = read_alone(&self.indices[eighth][lane]);
            // SAFETY: the table is not empty, and each index is 0 or was limited to its last.
            unsafe { *self.table.get_unchecked(index as usize) }
        });
        from_scalars(items.map(Into::into))
    }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn from_scalars(items: [u32; 8]) -> __m256i {
    let [a, b, c, d, e, f, g, h] = items.map(|item| item as i32);
    _mm256_setr_epi32(a, b, c, d, e, f, g, h)
}

/// Reads `item` with a load of its own. The compiler would rather extract it from a wider value,
/// which takes more instructions.
#[inline(always)]
pub(super) fn read_alone<T: Copy>(item: &T) -> T {
    // SAFETY: a reference is valid to read.
    unsafe { ptr::read_volatile(item) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::Cpu;
    use fearless_simd::kernel;

    const TABLE: [u32; 3] = [10, 11, 12];
    const INDICES: [u32; 8] = [0, 1, 2, 3, 4096, i32::MAX as u32, 1 << 31, u32::MAX];

    kernel! {
        fn narrow(_token: Avx2) -> __m256i {
            let mut gather = Gather::new(&TABLE);
            gather.aim(7, must_cast(INDICES));
            gather.fetch(7)
        }
    }

    kernel! {
        fn wide(_token: Avx512) -> __m256i {
            let mut gather = Gather::new(&TABLE);
            gather.aim_wide(3, must_cast([INDICES; 2]));
            gather.fetch(7)
        }
    }

    #[test]
    fn an_index_past_the_table_reads_its_last_item() {
        for cpu in Cpu::all() {
            let items = match cpu {
                Cpu::Plain => continue,
                Cpu::Avx2(token) => narrow(token),
                Cpu::Avx512(token) => wide(token),
            };
            assert_eq!(must_cast::<_, [u32; 8]>(items), [10, 11, 12, 12, 12, 12, 12, 12]);
        }
    }
}
