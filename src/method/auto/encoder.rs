//! Decides who gets each block.
//!
//! Estimates only say who is worth a try. Those candidates really code the block, and the shortest
//! payload is sent. Most blocks have one contestant: `lz` where nothing else looks promising, and
//! `numbers` while its last win still seems to hold.

use super::backoff::Backoff;
use super::cuts::first_stretch;
use super::parameter::{Parameter, lz_setup};
use super::rivals::Rivals;
use super::sorting::Planner;
use super::tag::Rival;
use crate::cpu::Cpu;
use crate::entropy::{BlockEncoder, Outcome, Start};
use crate::method::{Setup, Tuning, lz};
use crate::partition::Block;
use crate::select::{Kind, Rate, Repeats, order_0_len, sampled_order_0_len};
use alloc::boxed::Box;
use core::mem;

/// Shorter blocks are taken for flushed messages, which a contest would slow down several times.
const BULK_FROM: usize = 16 << 10;

/// While `lz` wins, messages have a contest only after this much content.
const MESSAGES_BETWEEN_CONTESTS: usize = 128 << 10;

/// Shorter blocks cannot pay for a table or for a new model.
const TABLES_FROM: usize = 1024;

/// From this length, a quick pass of `lz` says whether the slow one has a chance against `bwt`.
const SCOUT_FROM: usize = 256 << 10;

pub(super) struct Encoder {
    cpu: Cpu,
    lz: lz::Encoder,
    lz_block_len: usize,
    rivals: Rivals,
    sorter: Option<Box<Sorter>>,
    /// Packets and messages with a codebook are what that was trained on, and stay with `lz`.
    has_codebook: bool,
    repeats: Repeats,
    /// What `lz` made of the latest block that it lost to `numbers`, while they go on winning.
    numbers_lead: Option<Lead>,
    has_tried_numbers: bool,
    /// Whether the next block is of the kind [`Kind::Numbers`], if `cuts` has looked at it.
    looks_like_numbers: Option<bool>,
    /// How `numbers` has fared on blocks of its own [`Kind`], and on all others.
    own_kind: Backoff,
    other_kinds: Backoff,
    /// The content that messages give to `lz` before the next contest.
    until_contest: usize,
}

/// What the levels that have `bwt` add.
struct Sorter {
    longest: usize,
    planner: Planner,
    /// The plan keeps the next block away from `bwt`.
    skips_next: bool,
    /// `lz` at its default level.
    scout: lz::Encoder,
}

#[derive(Clone, Copy)]
struct Lead {
    numbers: Rate,
    lz: Rate,
    repeats: usize,
}

impl Lead {
    /// Whether `lz` would surely lose again: it was not close, and the content is much as it was.
    fn holds(self, numbers: Rate, repeats: usize) -> bool {
        numbers.is_near(self.numbers) && numbers.is_well_under(self.lz) && repeats <= self.repeats
    }
}

impl Encoder {
    pub(super) fn new(setup: &Setup) -> Self {
        let (cpu, parameter, for_lz) =
            (setup.cpu, Parameter::read(setup.parameter), lz_setup(setup));
        let (lz_block_len, history_len) =
            ((lz::SPEC.dimensions)(setup.tuning).block_len, 1 << parameter.lz);
        let sorter = (parameter.longest_sorted > 0).then(|| {
            Box::new(Sorter {
                longest: parameter.longest_sorted,
                planner: Planner::new(cpu, lz_block_len, history_len),
                skips_next: false,
                scout: lz::Encoder::new(&Setup { tuning: Tuning::DEFAULT, ..for_lz.clone() }),
            })
        });
        Self {
            cpu,
            lz: lz::Encoder::new(&for_lz),
            lz_block_len,
            rivals: Rivals::new(cpu, setup.tuning.number_type),
            sorter,
            has_codebook: setup.preset.is_some(),
            repeats: Repeats::new(history_len),
            numbers_lead: None,
            has_tried_numbers: false,
            looks_like_numbers: None,
            own_kind: Backoff::default(),
            other_kinds: Backoff::default(),
            until_contest: 0,
        }
    }

    fn contest(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let len = block.bytes.len();
        let sorting_leads = self.try_sorting(block, out);
        let numbers_lead = self.numbers_lead.take().filter(|_| len >= BULK_FROM);
        if let Some(lead) = numbers_lead {
            let rate = Rate::new(self.rivals.enter(Rival::Numbers, block, None), len);
            self.numbers_lead = lead.holds(rate, self.repeats.hits(block.bytes)).then_some(lead);
        }

        let lz_would_lose = sorting_leads || self.numbers_lead.is_some();
        let by_lz = (!lz_would_lose).then(|| self.lz.encode(block, out));
        let lz_len = if let Some(Outcome::Coded { len, .. }) = by_lz { len } else { len };
        if numbers_lead.is_none() {
            self.try_numbers(block, lz_len);
        }
        self.try_order_0(block, lz_len);

        // A near tie goes to `lz`, which decodes fastest and keeps its tables.
        if by_lz.is_some() && self.least_len(lz_len) >= lz_len - lz_len / 128 {
            self.rivals.drop_leader();
        }
        let leader = self.rivals.write_leader(out);
        if let Some(backoff) = self.backoff() {
            backoff.note(len, matches!(leader, Some((Rival::Numbers, _))));
        }
        let Some((winner, coded_len)) = leader else {
            self.until_contest = MESSAGES_BETWEEN_CONTESTS;
            return by_lz.expect("lz is left out only when a rival has coded the block");
        };
        self.until_contest = 0;
        match by_lz {
            None => self.lz.learn(block.bytes),
            Some(Outcome::Coded { .. }) => self.lz.retract(len),
            Some(_) => {}
        }
        if winner == Rival::Numbers && by_lz.is_some() && len >= BULK_FROM {
            let (numbers, lz) = (Rate::new(coded_len, len), Rate::new(lz_len, len));
            self.numbers_lead = Some(Lead { numbers, lz, repeats: self.repeats.hits(block.bytes) });
        }
        Outcome::Coded { start: Start::Fresh, len: coded_len }
    }

    fn backoff(&mut self) -> Option<&mut Backoff> {
        let looks_like_numbers = self.looks_like_numbers?;
        Some(if looks_like_numbers { &mut self.own_kind } else { &mut self.other_kinds })
    }

    fn try_numbers(&mut self, block: Block<'_>, lz_len: usize) {
        // On a program the survey alone takes a fifth of the time of `lz`, and finds nothing.
        let is_paused = self.backoff().is_some_and(|backoff| backoff.is_paused());
        if is_paused && self.looks_like_numbers == Some(false) {
            return;
        }
        let (len, to_beat) = (block.bytes.len(), self.least_len(lz_len));
        let finding = self.rivals.survey(block.bytes);
        let guess = finding.map(|finding| finding.coded_len(len));
        let has_a_chance = match guess {
            _ if is_paused => guess.is_some_and(|guess| guess < to_beat + to_beat / 4),
            // The survey sees few numbers, and not the rows of a grid, so it often guesses too high.
            Some(guess) => guess / 2 < to_beat,
            // It can also take wide floats for noise, since most of their bytes are.
            None => len >= TABLES_FROM && (len - len / 8..len - len / 64).contains(&to_beat),
        };
        if !has_a_chance {
            return;
        }
        // Programs are full of tables that look like numbers and lose, so only a unit's first
        // chance is taken on trust. Later ones must show a gain on a part of the block.
        let is_first_chance = !mem::replace(&mut self.has_tried_numbers, true);
        let is_likely = guess.is_some_and(|guess| guess < to_beat - to_beat / 4);
        if is_first_chance
            || is_likely
            || self.rivals.rate_of_numbers(block.bytes, finding).of(len) < to_beat
        {
            self.rivals.enter(Rival::Numbers, block, finding);
        }
    }

    fn least_len(&self, lz_len: usize) -> usize {
        self.rivals.least_len().map_or(lz_len, |len| len.min(lz_len))
    }

    /// Enters `bwt` if it may have the block, and says whether `lz` would surely lose to it. `out`
    /// is scratch room.
    fn try_sorting(&mut self, block: Block<'_>, out: &mut [u8]) -> bool {
        let len = block.bytes.len();
        let Some(sorter) = &mut self.sorter else { return false };
        if mem::take(&mut sorter.skips_next) || !(TABLES_FROM..=sorter.longest).contains(&len) {
            return false;
        }
        let sorted_len = self.rivals.enter(Rival::Bwt, block, None);
        if len < SCOUT_FROM {
            return false;
        }
        let scouted = sorter.scout.encode(block, out);
        sorter.scout.forget();
        // The highest levels seldom save over a quarter of what the default one leaves.
        matches!(scouted, Outcome::Coded { len, .. } if sorted_len < len - len / 4)
    }

    /// Enters the order-0 coders where matches cost more than they save, as in skewed noise.
    fn try_order_0(&mut self, block: Block<'_>, lz_len: usize) {
        let to_beat = self.least_len(lz_len);
        let to_beat = to_beat - to_beat / 64;
        let len = block.bytes.len();
        if len < TABLES_FROM {
            return;
        }
        let guess = sampled_order_0_len(self.cpu, block.bytes);
        if guess - guess / 16 >= to_beat || guess > len - len / 64 {
            return;
        }
        let counts = block.counts(self.cpu);
        let (ideal, block) =
            (order_0_len(self.cpu, &counts), Block { known_counts: Some(&counts), ..block });
        if ideal < to_beat && self.rivals.enter(Rival::Huffman, block, None) > ideal + ideal / 64 {
            self.rivals.enter(Rival::Rans, block, None);
        }
    }
}

impl BlockEncoder for Encoder {
    fn next_block_len(&mut self, rest: &[u8]) -> usize {
        let Some(sorter) = &mut self.sorter else {
            let (len, kind) = first_stretch(self.cpu, rest, self.lz_block_len);
            self.looks_like_numbers =
                (len >= BULK_FROM).then_some(matches!(kind, Kind::Numbers { .. }));
            return len;
        };
        let planned = sorter.planner.next_block(rest, &mut self.rivals);
        sorter.skips_next = !planned.may_sort;
        planned.len
    }

    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let len = block.bytes.len();
        if len < BULK_FROM && (self.has_codebook || self.until_contest > 0) {
            self.until_contest = self.until_contest.saturating_sub(len);
            return self.lz.encode(block, out);
        }
        let outcome = self.contest(block, out);
        if len >= BULK_FROM {
            self.repeats.add(block.bytes);
        }
        outcome
    }

    fn forget(&mut self) {
        self.lz.forget();
        self.rivals.forget();
        self.repeats.forget();
        if let Some(sorter) = &mut self.sorter {
            sorter.planner.forget();
            sorter.skips_next = false;
        }
        (self.numbers_lead, self.has_tried_numbers, self.until_contest) = (None, false, 0);
        (self.own_kind, self.other_kinds) = Default::default();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        let sorter = self.sorter.as_mut();
        let of_sorter = sorter.map(|it| (it.scout.release_buffers(), it.planner.release_buffers()));
        let of_repeats = self.repeats.release_if_empty();
        Box::new((self.lz.release_buffers(), self.rivals.release_buffers(), of_sorter, of_repeats))
    }
}
