//! The table of levels.

/// How a block is parsed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Strategy {
    /// Greedy, over one hash table.
    Fast,
    /// Over a table for long matches and one for short. If `lazy`, even a long match may give way
    /// to one at the next position.
    Double { lazy: bool },
    /// Lazy, over rows of 8, 16, 32 or 64 positions.
    Rows { ways: usize, effort: Effort },
}

/// How hard the lazy parser tries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// How many later positions may offer a better match than the one at hand.
    pub(super) lookahead: usize,
    /// A match this long is taken at once.
    pub(super) nice_len: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub(super) strategy: Strategy,
    /// The bytes that are hashed, from 4 to 8, and so about the shortest match that is found.
    pub(super) hashed_len: u32,
    /// The base-2 logarithm of the most positions that are kept.
    pub(super) table_log: u32,
}

const fn level(strategy: Strategy, hashed_len: u32, table_log: u32) -> Level {
    Level { strategy, hashed_len, table_log }
}

const fn rows(ways: usize, lookahead: usize, nice_len: usize) -> Strategy {
    Strategy::Rows { ways, effort: Effort { lookahead, nice_len } }
}

/// Levels 1 to 9 of `lz`.
pub(crate) const LZ_LEVELS: [Level; 9] = [
    level(Strategy::Fast, 7, 15),
    level(Strategy::Double { lazy: false }, 6, 16),
    level(Strategy::Double { lazy: true }, 5, 18),
    level(rows(8, 1, 16), 6, 19),
    level(rows(8, 2, 24), 6, 20),
    level(rows(8, 2, 64), 6, 21),
    level(rows(16, 2, 128), 6, 21),
    level(rows(32, 2, 256), 6, 22),
    level(rows(64, 3, 256), 6, 22),
];

/// Levels 1 to 9 of DEFLATE.
pub(crate) const DEFLATE_LEVELS: [Level; 9] = [
    level(Strategy::Fast, 6, 14),
    level(Strategy::Double { lazy: true }, 5, 14),
    level(Strategy::Double { lazy: true }, 5, 16),
    level(rows(8, 0, 16), 5, 15),
    level(rows(8, 1, 16), 6, 15),
    level(rows(8, 1, 128), 6, 16),
    level(rows(16, 2, 128), 6, 16),
    level(rows(32, 2, 258), 6, 16),
    level(rows(64, 2, 258), 5, 17),
];
