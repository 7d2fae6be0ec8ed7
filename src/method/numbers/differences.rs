//! Differences of words, and the running sums that undo them.

use super::wire::{Reader, Writer};
use super::word::Word;
use crate::cpu::Cpu;
use crate::error::Damage;

const MAX_LAGS: usize = 15;

/// The steps of a prediction. Each takes from every word the one that is `lag` places before it.
///
/// `[1, 1]` gives second differences, `[2]` the differences within each channel of stereo sound,
/// and `[1, 640]` predicts from the left, from above and from the corner in a grid 640 wide.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Lags {
    len: usize,
    lags: [u32; MAX_LAGS],
}

impl Lags {
    /// These steps, and then `lag` for `times` more.
    pub(super) fn then(mut self, lag: usize, times: usize) -> Self {
        self.lags[self.len..][..times].fill(lag as u32);
        self.len += times;
        self
    }

    /// Takes out one step of `lag`, and tells whether there was one.
    pub(super) fn remove(&mut self, lag: u32) -> bool {
        let Some(at) = self.as_slice().iter().position(|&it| it == lag) else { return false };
        self.lags[at..self.len].rotate_left(1);
        self.len -= 1;
        self.lags[self.len] = 0;
        true
    }

    pub(super) fn as_slice(&self) -> &[u32] {
        &self.lags[..self.len]
    }

    /// The caller writes how many there are.
    pub(super) fn write(&self, writer: &mut Writer<'_>) -> Option<()> {
        self.as_slice().iter().try_for_each(|&lag| writer.varint(lag.into()))
    }

    /// Reads `len` lags, at most [`MAX_LAGS`], that are each at most `most`.
    pub(super) fn read(reader: &mut Reader<'_>, len: usize, most: usize) -> Result<Self, Damage> {
        (0..len).try_fold(Self::default(), |lags, _| {
            Ok(lags.then(reader.count(most, "a difference has a lag of zero, or too long")?, 1))
        })
    }

    /// Takes the differences of `words`, and returns whichever of the two slices they end in.
    pub(super) fn subtract<'a, W: Word>(
        &self,
        cpu: Cpu,
        mut words: &'a mut [W],
        mut spare: &'a mut [W],
    ) -> &'a mut [W] {
        for &lag in self.as_slice() {
            subtract(cpu, words, lag as usize, spare);
            core::mem::swap(&mut words, &mut spare);
        }
        words
    }

    /// Undoes [`subtract`](Self::subtract). The steps commute, so their order does not matter.
    pub(super) fn accumulate<W: Word>(&self, cpu: Cpu, words: &mut [W]) {
        for same in self.as_slice().chunk_by(|a, b| a == b).flat_map(|same| same.chunks(3)) {
            match same {
                [1] => accumulate_in_registers::<W, 1, 1>(words),
                [1, _] => accumulate_in_registers::<W, 1, 2>(words),
                [1, _, _] => accumulate_in_registers::<W, 1, 3>(words),
                [2] => accumulate_in_registers::<W, 2, 1>(words),
                [2, _] => accumulate_in_registers::<W, 2, 2>(words),
                [2, _, _] => accumulate_in_registers::<W, 2, 3>(words),
                [3, ..] => same.iter().for_each(|_| accumulate_in_registers::<W, 3, 1>(words)),
                _ => same.iter().for_each(|&lag| accumulate(cpu, words, lag as usize)),
            }
        }
    }
}

/// One step. The first `lag` words have nothing before them, and stay as they are.
pub(super) fn subtract<W: Word>(cpu: Cpu, words: &[W], lag: usize, out: &mut [W]) {
    let lag = lag.min(words.len());
    out[..lag].copy_from_slice(&words[..lag]);
    cpu.vectorize(
        #[inline(always)]
        || {
            for (out, (word, &before)) in out[lag..].iter_mut().zip(words[lag..].iter().zip(words))
            {
                *out = word.minus(before);
            }
        },
    );
}

/// With a short lag, a sum that went through memory would wait for its own last store.
fn accumulate_in_registers<W: Word, const LAG: usize, const ORDER: usize>(words: &mut [W]) {
    const GROUP: usize = 6;
    const { assert!(GROUP.is_multiple_of(LAG)) };
    // Narrow sums would be packed into one register, and take longer to get at.
    let mut sums = [[0_u64; ORDER]; LAG];
    let (groups, rest) = words.as_chunks_mut::<GROUP>();
    let mut last_group = [W::ZERO; GROUP];
    last_group[..rest.len()].copy_from_slice(rest);
    for groups in [groups, core::slice::from_mut(&mut last_group)] {
        for group in groups {
            for (at, word) in group.iter_mut().enumerate() {
                add_up(word, &mut sums[at % LAG]);
            }
        }
    }
    rest.copy_from_slice(&last_group[..rest.len()]);
}

/// Adds `word` to the first sum, that to the second and so on, and replaces it by the last.
#[inline(always)]
fn add_up<W: Word, const ORDER: usize>(word: &mut W, sums: &mut [u64; ORDER]) {
    let mut value = word.unsigned();
    for sum in sums {
        value = sum.wrapping_add(value);
        *sum = value;
    }
    *word = W::wrap(value);
}

fn accumulate<W: Word>(cpu: Cpu, words: &mut [W], lag: usize) {
    if lag < 32 {
        return (lag..words.len()).for_each(|at| words[at] = words[at].plus(words[at - lag]));
    }
    cpu.vectorize(
        #[inline(always)]
        || {
            let mut rows = words.chunks_mut(lag);
            let mut above = rows.next().unwrap_or_default();
            for row in rows {
                row.iter_mut().zip(&*above).for_each(|(word, &above)| *word = word.plus(above));
                above = row;
            }
        },
    );
}
