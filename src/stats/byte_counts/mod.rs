//! How often each byte occurs in a block.

#[cfg(target_arch = "x86_64")]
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

/// Uses four tables in turn, so that a repeated byte does not wait for its own last increment.
/// Returns the bytes left uncounted.
#[inline(always)]
fn count_in_turn<'a>(bytes: &'a [u8], counts: &mut ByteCounts) -> &'a [u8] {
    // The padding keeps a byte's four counters from sharing their low address bits.
    let mut tables = [[0u32; 256 + 8]; 4];
    let (sixteens, rest) = bytes.as_chunks::<16>();
    // Loading ahead keeps the loads from waiting for the increments' addresses.
    let load = |index: usize| {
        let words = sixteens[index.min(sixteens.len() - 1)].as_chunks().0;
        [0, 1].map(|half| u64::from_le_bytes(words[half]))
    };
    let mut upcoming = load(0);
    for index in 0..sixteens.len() {
        for eight in core::mem::replace(&mut upcoming, load(index + 1)) {
            for place in 0..8 {
                tables[place % 4][usize::from((eight >> (8 * place)) as u8)] += 1;
            }
        }
    }
    for (byte, count) in counts.iter_mut().enumerate() {
        *count = tables.iter().map(|table| table[byte]).sum();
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
