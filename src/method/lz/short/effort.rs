//! The table of levels for short blocks.

/// How hard the parser tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most candidates that are tried from each row.
    pub(super) depth: usize,
    /// How many later positions may offer a better match than the one at hand.
    pub(super) lookahead: usize,
    /// A match this long is taken without those, or any more candidates.
    pub(super) nice_len: usize,
    /// Of a match, this many positions at each end are entered. Its middle is known from its source.
    pub(super) entered_ends: usize,
    /// The base-2 logarithm of the most entries in the index of the content. A larger one
    /// would take the highest levels past 32 MiB, beside the long layout's table and the history.
    pub(super) index_log: u32,
}

impl Effort {
    pub(super) fn of_level(level: u8) -> Self {
        let (depth, lookahead, nice_len, entered_ends, index_log) = match level {
            1 => (1, 0, 16, 2, 15),
            2 => (2, 0, 24, 4, 16),
            3 => (4, 0, 32, 4, 17),
            4 => (8, 1, 32, 8, 17),
            5 => (8, 1, 64, 8, 18),
            6 => (8, 2, 64, 16, 19),
            7 => (8, 2, 128, 32, 19),
            8 => (8, 3, 256, 64, 19),
            _ => (8, 4, 512, 256, 19),
        };
        Self { depth, lookahead, nice_len, entered_ends, index_log }
    }
}
