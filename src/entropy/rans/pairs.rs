//! A number for each pair of neighbouring bytes.

use super::lane_count;
use crate::stats::ByteCounts;
use alloc::boxed::Box;
use alloc::vec;

/// Indexed by the two bytes as they lie in memory, so that finding a pair takes one load and
/// needs no bounds check. It takes 256 KiB, and lives only while a block is being encoded.
pub(super) struct PairGrid(Box<[u32; 1 << 16]>);

impl PairGrid {
    /// Counts the pairs that order 1 codes, and every byte. Each lane must have two bytes or more.
    pub(super) fn count(bytes: &[u8]) -> (Self, ByteCounts) {
        let zeros = vec![0; 1 << 16].try_into().expect("the length is right");
        let mut pairs = Self(zeros);
        let mut rest = bytes;
        while let Some(nine) = rest.first_chunk::<9>() {
            // In a run, each increment would wait for the one before.
            if nine[..8] == nine[1..] {
                *pairs.at([nine[0]; 2]) += 8;
            } else {
                (0..8).for_each(|at| *pairs.at([nine[at], nine[at + 1]]) += 1);
            }
            rest = &rest[8..];
        }
        rest.windows(2).for_each(|pair| *pairs.at([pair[0], pair[1]]) += 1);

        let (by_second_byte, _) = pairs.0.as_chunks::<256>();
        let mut counts: ByteCounts = core::array::from_fn(|byte| by_second_byte[byte].iter().sum());
        counts[usize::from(bytes[0])] += 1;

        // A lane's first byte is not coded.
        let lanes = lane_count(bytes.len());
        for start in (1..lanes).map(|lane| lane * (bytes.len() / lanes)) {
            *pairs.at([bytes[start - 1], bytes[start]]) -= 1;
        }
        (pairs, counts)
    }

    #[inline(always)]
    pub(super) fn get(&self, pair: [u8; 2]) -> u32 {
        self.0[usize::from(u16::from_le_bytes(pair))]
    }

    #[inline(always)]
    pub(super) fn at(&mut self, pair: [u8; 2]) -> &mut u32 {
        &mut self.0[usize::from(u16::from_le_bytes(pair))]
    }
}
