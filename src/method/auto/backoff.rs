//! Spaces out the tries of a candidate that keeps losing.
//!
//! A pause is never longer than the run of losses before it. So a file's header cannot hide much of
//! what follows it, while a long program costs only a few tries.

const LONGEST_PAUSE: usize = 4 << 20;

/// Both lengths are of content.
#[derive(Default)]
pub(super) struct Backoff {
    since_win: usize,
    pause_left: usize,
}

impl Backoff {
    pub(super) fn is_paused(&self) -> bool {
        self.pause_left > 0
    }

    /// Notes a block of `len` bytes, whether the candidate tried it or not.
    pub(super) fn note(&mut self, len: usize, has_won: bool) {
        if has_won {
            *self = Self::default();
            return;
        }
        self.pause_left = match self.pause_left {
            0 => self.since_win.min(LONGEST_PAUSE),
            left => left.saturating_sub(len),
        };
        self.since_win = self.since_win.saturating_add(len);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::vec::Vec;

    fn tries(backoff: &mut Backoff, blocks: usize) -> Vec<usize> {
        let is_tried = |_: &usize| {
            let is_paused = backoff.is_paused();
            backoff.note(LONGEST_PAUSE / 8, false);
            !is_paused
        };
        (0..blocks).filter(is_tried).collect()
    }

    #[test]
    fn pauses_double_up_to_the_longest_and_a_win_ends_them() {
        let mut backoff = Backoff::default();
        assert_eq!(tries(&mut backoff, 35), [0, 1, 3, 7, 15, 24, 33]);
        backoff.note(1, true);
        assert_eq!(tries(&mut backoff, 4), [0, 1, 3]);
    }
}
