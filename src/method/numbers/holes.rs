//! Missing values: NaNs, or a marker such as -9999. They are left out of a segment's numbers, where
//! each would cost two large differences, and listed after them.

use super::sequence::Exceptions;
use super::word::{Word, count_where, typical};
use crate::cpu::Cpu;

/// Which words are holes.
#[derive(Clone, Copy)]
pub(super) enum Missing<W> {
    Nothing,
    Nan,
    Marker(W),
}

impl<W: Word> Missing<W> {
    /// Looks at a sample, which is not empty.
    pub(super) fn find(cpu: Cpu, sample: &[W], is_float: bool) -> Self {
        let nan = if is_float && W::BITS >= 32 { Self::Nan } else { Self::Nothing };
        if W::BITS < 16 || count_where(cpu, sample, |word| nan.includes(word)) > 0 {
            return nan;
        }
        // A marker is the word that is farthest out, if it repeats and no other comes near it.
        let center = typical(sample);
        let distance = |word: W| word.minus(center).signed().unsigned_abs();
        let farthest = sample.iter().copied().max_by_key(|&word| distance(word)).unwrap_or(center);
        let near = distance(farthest) / 8;
        let copies = count_where(cpu, sample, |word| word == farthest);
        let far_words = count_where(cpu, sample, |word| distance(word) > near);
        let has_others = count_where(cpu, sample, |word| word == center) + copies < sample.len();
        if copies >= 2 && far_words == copies && has_others { Self::Marker(farthest) } else { nan }
    }

    #[inline(always)]
    pub(super) fn includes(self, word: W) -> bool {
        match self {
            Self::Nothing => false,
            Self::Nan => {
                let infinity = if W::BITS == 32 { 0x7f80_0000 } else { f64::INFINITY.to_bits() };
                word << 1 > W::wrap(infinity << 1)
            }
            Self::Marker(marker) => word == marker,
        }
    }

    /// Moves the holes of `words` to `holes`, and the others to the front. Gives how many holes
    /// there are, which is 0 if there is nothing else.
    pub(super) fn remove(self, cpu: Cpu, words: &mut [W], holes: &mut Exceptions) -> usize {
        let count = count_where(cpu, words, |word| self.includes(word));
        if count == 0 || count == words.len() {
            return 0;
        }
        holes.gather(cpu, words, count, |word| self.includes(word));
        let mut kept = 0;
        for (removed, &gap) in holes.gaps(count).iter().enumerate().filter(|&(_, &gap)| gap > 0) {
            words.copy_within(kept + removed..kept + removed + gap as usize, kept);
            kept += gap as usize;
        }
        words.copy_within(kept + count.., kept);
        count
    }
}

/// Puts `holes` among the other words, which are at the back of `words`.
pub(super) fn restore<W: Word>(words: &mut [W], gaps: &[u32], holes: &[W]) {
    let (mut from, mut to) = (holes.len(), 0);
    for (&gap, &hole) in gaps.iter().zip(holes) {
        let gap = gap as usize;
        if gap > 0 {
            words.copy_within(from..from + gap, to);
        }
        words[to + gap] = hole;
        (from, to) = (from + gap, to + gap + 1);
    }
}
