//! How often each byte occurs in a block.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vectors go to places that depend on the data")]
mod avx512;

use crate::cpu::Cpu;

pub(crate) type ByteCounts = [u32; 256];

/// Below this, setting up anything faster costs more than it saves.
const SHORT: usize = 512;

/// Counts fewer than 2^32 bytes.
pub(crate) fn count_bytes(cpu: Cpu, bytes: &[u8]) -> ByteCounts {
    let mut counts = [0; 256];
    let rest = match cpu {
        _ if bytes.len() < SHORT => bytes,
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512(token) => avx512::count(token, bytes, &mut counts),
        _ => cpu.vectorize(
            #[inline(always)]
            || count_in_turn(bytes, &mut counts),
        ),
    };
    count_each(rest, &mut counts);
    counts
}

fn count_each(bytes: &[u8], counts: &mut ByteCounts) {
    for &byte in bytes {
        counts[usize::from(byte)] += 1;
    }
}

/// Uses eight tables in turn, so that a repeated byte does not wait for its own last increment.
/// Returns the bytes left uncounted.
#[inline(always)]
fn count_in_turn<'a>(bytes: &'a [u8], counts: &mut ByteCounts) -> &'a [u8] {
    let (groups, rest) = bytes.as_chunks::<32>();
    // The padding keeps a byte's counters from sharing their low address bits. Counters of 16 bits
    // would be quicker to clear, but a Zen 3 takes 40% longer to add to them.
    let mut tables = [[0u32; 256 + 8]; 8];
    // Loading four words ahead keeps the loads from waiting for the increments' addresses.
    let mut upcoming = [0; 4];
    let mut count_and_load = |place: usize, next: [u8; 4]| {
        for (table, byte) in tables[place % 2 * 4..].iter_mut().zip(0..4) {
            table[usize::from((upcoming[place % 4] >> (8 * byte)) as u8)] += 1;
        }
        upcoming[place % 4] = u32::from_le_bytes(next);
    };
    for group in groups {
        for place in 0..8 {
            count_and_load(place, group.as_chunks().0[place]);
        }
    }
    (0..4).for_each(|place| count_and_load(place, [0; 4]));
    // Those were the four words that it started with.
    tables.iter_mut().for_each(|table| table[0] -= 2);
    for (byte, count) in counts.iter_mut().enumerate() {
        *count += tables.iter().map(|table| table[byte]).sum::<u32>();
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_data::samples;

    #[test]
    fn every_path_counts_alike() {
        for len in [0, 1, SHORT - 1, SHORT, 777, 7935, 7936, 8000, 8191, 8192, 8193, 70_001] {
            for (name, bytes) in samples(len) {
                let mut expected = [0; 256];
                count_each(&bytes, &mut expected);
                for cpu in Cpu::all() {
                    assert_eq!(count_bytes(cpu, &bytes), expected, "{name}, {len}, {cpu:?}");
                }
            }
        }
    }
}
