//! What becomes of each word of a list as it is read. One addition there saves a pass over them all.

use super::word::{Word, update};
use crate::cpu::Cpu;

pub(super) trait Output<W>: Default {
    fn put(&mut self, word: W, place: &mut W);

    /// Puts a whole list, which has `common` in the `gaps` between the `others`.
    fn put_sparse(cpu: Cpu, common: W, gaps: &[u32], others: &[W], words: &mut [W]);
}

/// Each of `others` with its index. The gaps of a list are checked when it is read.
fn placed<'a, W: Word>(gaps: &'a [u32], others: &'a [W]) -> impl Iterator<Item = (usize, W)> + 'a {
    gaps.iter().zip(others).scan(0, |next, (&gap, &other)| {
        *next += gap as usize + 1;
        Some((*next - 1, other))
    })
}

/// Each word is stored.
#[derive(Default)]
pub(super) struct Store;

impl<W: Word> Output<W> for Store {
    #[inline(always)]
    fn put(&mut self, word: W, place: &mut W) {
        *place = word;
    }

    fn put_sparse(_: Cpu, common: W, gaps: &[u32], others: &[W], words: &mut [W]) {
        words.fill(common);
        placed(gaps, others).for_each(|(at, other)| words[at] = other);
    }
}

/// Their running sum is stored, which undoes differences at a lag of 1.
#[derive(Default)]
pub(super) struct Sum<W>(W);

impl<W: Word> Output<W> for Sum<W> {
    #[inline(always)]
    fn put(&mut self, word: W, place: &mut W) {
        self.0 = self.0.plus(word);
        *place = self.0;
    }

    fn put_sparse(cpu: Cpu, common: W, gaps: &[u32], others: &[W], words: &mut [W]) {
        Store::put_sparse(cpu, common, gaps, others, words);
        let mut sum = Self::default();
        words.iter_mut().for_each(|word| sum.put(*word, word));
    }
}

/// Each is added to what is there, as corrections are.
#[derive(Default)]
pub(super) struct Add;

impl<W: Word> Output<W> for Add {
    #[inline(always)]
    fn put(&mut self, word: W, place: &mut W) {
        *place = place.plus(word);
    }

    fn put_sparse(cpu: Cpu, common: W, gaps: &[u32], others: &[W], words: &mut [W]) {
        if common != W::ZERO {
            update(cpu, words, move |word| word.plus(common));
        }
        placed(gaps, others)
            .for_each(|(at, other)| words[at] = words[at].plus(other.minus(common)));
    }
}
