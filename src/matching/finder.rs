//! Keeps a level's table in step with the window, and runs its strategy.

use super::compare::{Compare, Plain};
use super::levels::{Level, Strategy};
use super::sequence::{Parse, Reach, Sequence};
use super::table::Table;
use super::{double, fast, rows};
use crate::cpu::Cpu;
use alloc::vec::Vec;

const LEAST_TABLE: usize = 1 << 10;

/// From this length a window gets its whole table, since each growth enters the window again.
const WHOLE_TABLE_FROM: usize = 128 << 10;

/// A match this long that ends with its block is taken for a copy that goes on in the next.
const LONG_COPY: u32 = 4 << 10;

/// With fewer sequences than one in this many bytes, a search has taken long steps.
const LONG_GAP: usize = 1 << 10;

/// Finds matches in a window that its caller keeps: the history, and then the block to parse.
///
/// Its table grows with the window, so a short stream neither allocates nor clears a large one.
/// What it finds depends on the bytes and the calls alone, not on the processor.
pub(crate) struct MatchFinder {
    cpu: Cpu,
    level: Level,
    reach: Reach,
    table: Table,
    /// The table knows the window up to here.
    entered: usize,
    /// The length of the last block, if it had hardly any matches. The search has entered too
    /// little of it for a later copy to be found.
    skipped_len: usize,
    /// The offset that is tried first in the next block.
    first_offset: usize,
}

impl MatchFinder {
    pub(crate) fn new(cpu: Cpu, level: Level, reach: Reach) -> Self {
        Self {
            cpu,
            level,
            reach,
            table: Table::default(),
            entered: 0,
            skipped_len: 0,
            first_offset: 1,
        }
    }

    /// Replaces `sequences` with those of `window[start..]`. What they leave at its end is
    /// literals. The window may have grown by bytes that were never parsed; they are found too.
    pub(crate) fn parse(&mut self, window: &[u8], start: usize, sequences: &mut Vec<Sequence>) {
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = self.cpu.avx2() {
            return self.parse_with(token, window, start, sequences);
        }
        self.parse_with(Plain, window, start, sequences);
    }

    fn grow_table(&mut self, window_len: usize) {
        let most = (1 << self.level.table_log).min(2 * self.reach.max_window);
        let wanted = match window_len {
            len @ ..WHOLE_TABLE_FROM => (2 * len).next_power_of_two().max(LEAST_TABLE).min(most),
            _ => most,
        };
        let wanted = match self.level.strategy {
            Strategy::Fast => wanted,
            Strategy::Double { .. } => double::table_len(wanted),
            Strategy::Rows { .. } => rows::table_len(wanted),
        };
        if self.table.len() < wanted {
            self.table.reset(wanted);
            self.entered = 0;
        }
    }

    pub(super) fn parse_with(
        &mut self,
        compare: impl Compare,
        window: &[u8],
        start: usize,
        sequences: &mut Vec<Sequence>,
    ) {
        assert!(window.len() <= self.reach.max_window && self.entered <= start);
        self.grow_table(window.len());
        sequences.clear();
        let reach = self.reach;
        let oldest = start.saturating_sub(reach.max_offset);
        let unseen = self.entered.max(oldest)..start;
        let skipped = self.entered.saturating_sub(self.skipped_len).max(oldest)..self.entered;
        let recent = [if self.first_offset <= start { self.first_offset } else { 1 }, 1];
        let parse =
            Parse { compare, window, reach, unseen, skipped, anchor: start, recent, sequences };
        self.entered = window.len();
        let (Level { strategy, hashed_len, .. }, table) = (self.level, self.table.entries());
        match strategy {
            Strategy::Fast => fast::parse(hashed_len, table, parse),
            Strategy::Double { lazy } => double::parse(hashed_len, lazy, table, parse),
            Strategy::Rows { ways, effort } => {
                let run = match ways {
                    8 => rows::parse::<_, 8>,
                    16 => rows::parse::<_, 16>,
                    32 => rows::parse::<_, 32>,
                    _ => rows::parse::<_, 64>,
                };
                run(hashed_len, effort, table, parse)
            }
        }
        self.note_block(window.len() - start, sequences);
    }

    fn note_block(&mut self, len: usize, sequences: &[Sequence]) {
        let sum = |part: fn(&Sequence) -> u32| sequences.iter().map(part).sum::<u32>() as usize;
        let is_skipped = sequences.len() < len / LONG_GAP && sum(|it| it.match_len) < len / 2;
        self.skipped_len = if is_skipped { len } else { 0 };
        let is_cut = |last: &&Sequence| {
            last.match_len >= LONG_COPY && sum(|it| it.literal_len + it.match_len) == len
        };
        self.first_offset = sequences.last().filter(is_cut).map_or(1, |last| last.offset as usize);
    }

    /// Follows a window that has lost its first `dropped` bytes.
    pub(crate) fn slide(&mut self, dropped: usize) {
        if dropped > 0 {
            self.cpu.vectorize(
                #[inline(always)]
                || self.table.slide(dropped as u32, self.reach.position_mask()),
            );
            self.entered = self.entered.saturating_sub(dropped);
        }
    }

    /// Gives up the table's memory, unless the table is in use.
    pub(crate) fn release_if_empty(&mut self) -> impl Send + use<> {
        (self.table.len() == 0).then(|| core::mem::take(&mut self.table))
    }

    /// Starts over with an empty window. The next parse clears as much table as it needs.
    pub(crate) fn forget(&mut self) {
        self.table.clear();
        (self.entered, self.skipped_len, self.first_offset) = (0, 0, 1);
    }
}
