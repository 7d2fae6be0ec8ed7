//! Lazy parsing of one piece, against the dictionary and the content before it.

use super::super::history::Window;
use super::effort::Effort;
use super::index::{Index, SHORT};
use super::recent::Recent;
use super::search::{Context, Search, Sequence};
use alloc::vec::Vec;

/// The step grows by one for each run of this many literals, so that noise passes quickly.
const SKIP_AFTER: usize = 32;

/// Of what long blocks have added, only this much is entered.
const CATCH_UP: usize = 64 << 10;

pub(super) struct Parser {
    effort: Effort,
    index: Index,
    /// The index knows the content up to here.
    entered: u32,
    pub(super) literals: Vec<u8>,
    pub(super) sequences: Vec<Sequence>,
}

impl Parser {
    pub(super) fn new(level: u8) -> Self {
        let (index, literals, sequences) = Default::default();
        Self { effort: Effort::of_level(level), index, entered: 0, literals, sequences }
    }

    /// Replaces the literals and the sequences with those of the window's piece, and gives the
    /// recent offsets after them.
    #[inline(always)]
    pub(super) fn parse(&mut self, context: Context<'_>, recent: Recent) -> Recent {
        let Window { bytes, start, content_before, .. } = context.window;
        // The index grows with the content, so a short stream neither allocates nor clears much.
        let wanted =
            (2 * (content_before as usize + bytes.len() - start)).min(1 << self.effort.index_log);
        if self.index.len() < wanted {
            self.index.grow_to(wanted);
        }
        let unseen = content_before.wrapping_sub(self.entered) as usize;
        let entered = start - unseen.min(start).min(CATCH_UP);
        let mut search = Search::new(context, self.effort, &mut self.index, entered, recent);
        self.literals.clear();
        self.sequences.clear();
        let (mut at, mut misses) = (start, 0);
        while at + SHORT <= bytes.len() {
            let has_improved = search.try_at(at);
            at += 1;
            if search.best_len() == 0 {
                at += (at - search.anchor) / SKIP_AFTER;
                continue;
            }
            misses = if has_improved { 0 } else { misses + 1 };
            let is_open =
                misses < self.effort.lookahead && search.best_len() < self.effort.nice_len;
            if is_open && at + SHORT <= bytes.len() {
                continue;
            }
            search.resume_latest(at);
            let anchor = search.anchor;
            let sequence = search.take_best();
            push_literals(&mut self.literals, &bytes[anchor..], sequence.literal_len.into());
            self.sequences.push(sequence);
            at = search.anchor;
        }
        self.literals.extend_from_slice(&bytes[search.anchor..]);
        self.entered = search.content_entered();
        search.recent
    }

    pub(super) fn release_buffers(&mut self) {
        self.index.shrink();
    }

    pub(super) fn forget(&mut self) {
        self.index.clear();
        self.entered = 0;
    }
}

/// Appends the first `len` of `bytes`. A copy of fixed length needs no call.
#[inline(always)]
fn push_literals(literals: &mut Vec<u8>, bytes: &[u8], len: usize) {
    match bytes.first_chunk::<16>() {
        Some(wide) if len <= wide.len() => {
            literals.extend_from_slice(wide);
            literals.truncate(literals.len() - wide.len() + len);
        }
        _ => literals.extend_from_slice(&bytes[..len]),
    }
}
