//! Plans the blocks of a window at the levels that have `bwt`.
//!
//! `bwt` gains from long blocks, so stretches are joined unless there is a reason to keep one apart:
//! it is noise, `numbers` codes it better, or it is a long copy, which `lz` codes in a few bytes.

use super::cuts::first_stretch;
use super::rivals::Rivals;
use super::tag::Rival;
use crate::cpu::Cpu;
use crate::select::{Kind, Rate, Repeats};
use alloc::vec::Vec;

/// Cutting a sorted block in two costs about a byte for each this many of the shorter part.
const BYTES_PER_LOST_BYTE: usize = 256;

/// `bwt` spends about a byte on each this many of a copy within its block, and `lz` nothing.
const BYTES_PER_SORTED_COPY_BYTE: usize = 200;

/// A length of content, and whether `bwt` should try it.
#[derive(Clone, Copy)]
pub(super) struct Planned {
    pub(super) len: usize,
    pub(super) may_sort: bool,
}

struct Stretch {
    len: usize,
    /// About the bytes that it saves by staying out of a sorted block, if any.
    gain_apart: Option<usize>,
}

pub(super) struct Planner {
    cpu: Cpu,
    lz_block_len: usize,
    repeats: Repeats,
    /// The rest of the window, with the next block last.
    blocks: Vec<Planned>,
    /// The rates of `numbers` and of `bwt` on the latest stretch that both have coded.
    latest_trial: Option<(Rate, Rate)>,
}

impl Planner {
    pub(super) fn new(cpu: Cpu, lz_block_len: usize, history_len: usize) -> Self {
        let repeats = Repeats::new(history_len);
        Self { cpu, lz_block_len, repeats, blocks: Vec::new(), latest_trial: None }
    }

    /// The block at the front of `rest`, which is what the last call left, or else a new window.
    pub(super) fn next_block(&mut self, rest: &[u8], rivals: &mut Rivals) -> Planned {
        if self.blocks.is_empty() && rest.len() > self.lz_block_len / 4 {
            self.blocks = join(&self.weigh(rest, rivals));
            self.blocks.reverse();
        }
        self.blocks.pop().unwrap_or(Planned { len: rest.len(), may_sort: true })
    }

    pub(super) fn forget(&mut self) {
        self.repeats.forget();
        self.blocks.clear();
        self.latest_trial = None;
    }

    fn weigh(&mut self, mut window: &[u8], rivals: &mut Rivals) -> Vec<Stretch> {
        let (mut stretches, mut joined_len) = (Vec::new(), 0);
        while !window.is_empty() {
            let (len, kind) = first_stretch(self.cpu, window, self.lz_block_len);
            let bytes;
            (bytes, window) = window.split_at(len);
            let copy_distance = self.repeats.copy_distance(bytes);
            self.repeats.add(bytes);
            let gain_apart = if copy_distance.is_some_and(|distance| distance > joined_len) {
                // The original is in no block that this could join.
                Some(len / 8)
            } else if copy_distance.is_some() {
                Some(len / BYTES_PER_SORTED_COPY_BYTE)
            } else if kind == Kind::Noise && is_too_random_to_sort(bytes, rivals) {
                Some(len / 32)
            } else {
                self.gain_as_numbers(bytes, rivals)
            };
            joined_len = if gain_apart.is_some() { 0 } else { joined_len + len };
            stretches.push(Stretch { len, gain_apart });
        }
        stretches
    }

    fn gain_as_numbers(&mut self, bytes: &[u8], rivals: &mut Rivals) -> Option<usize> {
        let finding = rivals.survey(bytes)?;
        let len = bytes.len();
        let as_numbers = Rate::new(rivals.measure(Rival::Numbers, bytes, Some(finding)), len);
        // Sorting is slow, so its rate is taken to hold for as long as that of `numbers` does.
        let known = self.latest_trial.filter(|&(earlier, _)| earlier.is_near(as_numbers));
        let (earlier, sorted) = known.unwrap_or_else(|| {
            (as_numbers, Rate::new(rivals.measure(Rival::Bwt, bytes, None), len))
        });
        self.latest_trial = Some((earlier, sorted));
        // In a longer block `bwt` does better still, and the more so the more it saves here.
        let (alone, saving) = (sorted.of(len), Rate::new(len - sorted.of(len), len));
        let in_long_block = alone - saving.of(saving.of(alone)) / 8;
        in_long_block.checked_sub(earlier.of(len))
    }

    pub(super) fn release_buffers(&mut self) -> impl Send + use<> {
        self.repeats.release_if_empty()
    }
}

/// Bytes that look random one by one may still have contexts, as the tables in a program do.
fn is_too_random_to_sort(bytes: &[u8], rivals: &mut Rivals) -> bool {
    let sample = &bytes[bytes.len() / 2..][..bytes.len() / 8];
    rivals.measure(Rival::Bwt, sample, None) > sample.len() - sample.len() / 32
}

/// Joins the stretches that are for `bwt`, across any others that gain less than a cut costs.
fn join(stretches: &[Stretch]) -> Vec<Planned> {
    let total_len = |group: &[Stretch]| group.iter().map(|stretch| stretch.len).sum::<usize>();
    let mut blocks: Vec<Planned> = Vec::new();
    let mut groups =
        stretches.chunk_by(|a, b| a.gain_apart.is_some() == b.gain_apart.is_some()).peekable();
    while let Some(group) = groups.next() {
        let gain: Option<usize> = group.iter().map(|stretch| stretch.gain_apart).sum();
        let open_block = blocks.last_mut().filter(|block| block.may_sort);
        let before = open_block.as_ref().map_or(0, |block| block.len);
        let after = groups.peek().map_or(0, |next| total_len(next));
        if gain.is_some_and(|gain| gain >= before.min(after) / BYTES_PER_LOST_BYTE) {
            blocks
                .extend(group.iter().map(|&Stretch { len, .. }| Planned { len, may_sort: false }));
        } else if let Some(block) = open_block {
            block.len += total_len(group);
        } else {
            blocks.push(Planned { len: total_len(group), may_sort: true });
        }
    }
    blocks
}
