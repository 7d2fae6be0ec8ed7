//! How often each byte occurs in a block.

use crate::cpu::Cpu;

pub(crate) type ByteCounts = [u32; 256];

/// Counts fewer than 2^32 bytes.
pub(crate) fn count_bytes(_cpu: Cpu, bytes: &[u8]) -> ByteCounts {
    let mut counts = [0; 256];
    for &byte in bytes {
        counts[usize::from(byte)] += 1;
    }
    counts
}
