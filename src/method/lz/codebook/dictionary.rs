//! Picks a dictionary: the stretches of the samples that cover most of what the samples share.
//!
//! A stretch is worth the number of samples that hold each of its substrings of a fixed length,
//! for those substrings that the dictionary lacks so far. This is a greedy set cover.

use crate::bits::lsb::load_le;
use alloc::{collections::BinaryHeap, vec, vec::Vec};

/// The length of the substrings that are counted, which is that of a word.
const GRAM: usize = 8;

/// A sample is cut evenly into stretches of at most this length.
const STRETCH: usize = 1 << 10;

/// Worth is for each byte of a stretch, in units of one over this.
const SCALE: u64 = 256;

/// A stretch that is worth less is all but covered already.
const LEAST_WORTH: u64 = SCALE / 32;

/// How many samples hold each substring, by its hash.
struct Counts {
    counts: Vec<u16>,
    /// The last visit that met each hash, so that a visit counts it once.
    met_by: Vec<u16>,
    visit: u16,
}

impl Counts {
    fn new(samples: &[&[u8]]) -> Self {
        let total: usize = samples.iter().map(|sample| sample.len()).sum();
        let len = (4 * total).next_power_of_two().min(1 << 22);
        let mut this = Self { counts: vec![0; len], met_by: vec![0; len], visit: 0 };
        for sample in samples {
            this.visit(sample, |count| *count = count.saturating_add(1));
        }
        this
    }

    /// Calls `act` with the count of each distinct substring of `bytes`.
    fn visit(&mut self, bytes: &[u8], mut act: impl FnMut(&mut u16)) {
        self.visit = self.visit.wrapping_add(1);
        // Fewer bytes than a substring has count as one.
        for at in 0..=bytes.len().saturating_sub(GRAM) {
            let hash = load_le(bytes, at).wrapping_mul(0x9e37_79b1_85eb_ca87) >> 42;
            let place = hash as usize & (self.counts.len() - 1);
            if core::mem::replace(&mut self.met_by[place], self.visit) != self.visit {
                act(&mut self.counts[place]);
            }
        }
    }

    fn worth(&mut self, stretch: &[u8]) -> u64 {
        let mut sum = 0;
        self.visit(stretch, |count| sum += u64::from(*count));
        sum * SCALE / stretch.len() as u64
    }
}

/// At most `max_len` bytes, with the best stretches last, where offsets are cheapest.
pub(super) fn choose(samples: &[&[u8]], max_len: usize) -> Vec<u8> {
    let mut counts = Counts::new(samples);
    let stretches: Vec<&[u8]> = samples
        .iter()
        .flat_map(|sample| sample.chunks(sample.len().div_ceil(sample.len().div_ceil(STRETCH))))
        .collect();
    let mut by_worth: BinaryHeap<(u64, usize)> =
        stretches.iter().map(|stretch| counts.worth(stretch)).zip(0..).collect();
    let (mut chosen, mut len) = (Vec::new(), 0);
    while let Some((_, number)) = by_worth.pop() {
        // Worth only falls, so a stretch that still leads by its true worth is the best.
        let (stretch, worth) = (stretches[number], counts.worth(stretches[number]));
        if worth < LEAST_WORTH {
            continue;
        }
        if by_worth.peek().is_some_and(|&(next, _)| worth < next - next / 16) {
            by_worth.push((worth, number));
            continue;
        }
        len += stretch.len();
        if len > max_len {
            break;
        }
        counts.visit(stretch, |count| *count = 0);
        chosen.push(stretch);
    }
    chosen.reverse();
    chosen.concat()
}
