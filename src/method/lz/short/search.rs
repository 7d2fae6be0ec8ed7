//! Finds the best match near a position, among the recent offsets and the rows of both indexes.

use super::super::history::Window;
use super::effort::Effort;
use super::fields::{Field, Kind};
use super::index::{self, Index, LONG, POSITION_MASK};
use super::recent::{Recent, Starts};

/// About the bits of a literal, and of a sequence's token and length.
const LITERAL_BITS: i32 = 5;
const SEQUENCE_BITS: i32 = 13;

/// How many positions past the last one searched the latest offset is still tried at.
const RESUME_WITHIN: usize = 3;

/// Larger steps are rare, and so cost more than a distance.
const LARGEST_STEP: u32 = 32;

/// Literals, and then a match.
#[derive(Clone, Copy)]
pub(super) struct Sequence {
    pub(super) literal_len: u16,
    pub(super) match_len: u16,
    pub(super) kind: Kind,
    pub(super) offset: Field,
}

/// What a piece is parsed against.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) window: Window<'a, &'a [u8]>,
    pub(super) dictionary_index: Option<&'a Index>,
    pub(super) starts: &'a Starts,
}

#[derive(Clone, Copy)]
struct Match {
    at: usize,
    len: usize,
    offset: u32,
    /// About the bits that it saves.
    gain: i32,
}

impl Match {
    const NONE: Self = Self { at: 0, len: 0, offset: 0, gain: 0 };
}

/// The search for one sequence after another. Its positions are those of the window's bytes.
pub(super) struct Search<'a> {
    context: Context<'a>,
    effort: Effort,
    index: &'a mut Index,
    /// The first position that is neither entered nor passed over.
    entered: usize,
    pub(super) recent: Recent,
    /// Where the literals since the last match start.
    pub(super) anchor: usize,
    best: Match,
}

impl<'a> Search<'a> {
    #[inline(always)]
    pub(super) fn new(
        context: Context<'a>,
        effort: Effort,
        index: &'a mut Index,
        entered: usize,
        recent: Recent,
    ) -> Self {
        let anchor = context.window.start;
        Self { context, effort, index, entered, recent, anchor, best: Match::NONE }
    }

    /// How much of the content the index knows.
    #[inline(always)]
    pub(super) fn content_entered(&self) -> u32 {
        self.position(self.entered)
    }

    /// It is 0 while no match saves anything.
    #[inline(always)]
    pub(super) fn best_len(&self) -> usize {
        self.best.len
    }

    /// The content that has come before `at`.
    #[inline(always)]
    fn position(&self, at: usize) -> u32 {
        let window = &self.context.window;
        window.content_before.wrapping_add(at.wrapping_sub(window.start) as u32)
    }

    #[inline(always)]
    fn enter_up_to(&mut self, end: usize) {
        let bytes = self.context.window.bytes;
        let end = end.min(bytes.len().saturating_sub(LONG - 1));
        if self.entered < end {
            self.index.enter(&bytes[self.entered..end + LONG - 1], self.position(self.entered));
            self.entered = end;
        }
    }

    /// Tries the matches at `at`, and tells whether one is the best so far.
    #[inline(always)]
    pub(super) fn try_at(&mut self, at: usize) -> bool {
        let (rest, to_beat) = (&self.context.window.bytes[at..], self.best.gain);
        self.try_recent(at, self.recent.0[0]);
        self.try_recent(at, self.recent.0[1]);
        if self.best.len < self.effort.nice_len {
            let long = rest.first_chunk().map(index::long_hash);
            let short = rest.first_chunk().map(index::short_hash);
            if let (Some(index), Some(short)) = (self.context.dictionary_index, short) {
                index.prefetch(short);
            }
            self.enter_up_to(at);
            if let Some(long) = long {
                self.try_rows(at, long);
            }
            if let Some(short) = short.filter(|_| self.best.len < LONG) {
                self.try_rows(at, short);
            }
        }
        self.best.gain > to_beat
    }

    #[inline(always)]
    fn try_rows(&mut self, at: usize, hash: u64) {
        let Window { dictionary, bytes, .. } = self.context.window;
        let (position, rest) = (self.position(at), &bytes[at..]);
        for earlier in self.index.find(hash).take(self.effort.depth) {
            let offset = position.wrapping_sub(earlier) & POSITION_MASK;
            if (1..=at).contains(&(offset as usize)) {
                let len = common_prefix(&bytes[at - offset as usize..], rest);
                self.offer(at, len, offset, self.offset_bits(offset, offset));
            }
        }
        let Some(index) = self.context.dictionary_index else { return };
        // Once the dictionary is copied in, what is left of it is at the front of the bytes.
        let dictionary = if dictionary.is_empty() {
            &bytes[..at.saturating_sub(position as usize)]
        } else {
            dictionary
        };
        for earlier in index.find(hash).take(self.effort.depth) {
            let distance = (earlier | !POSITION_MASK).wrapping_neg();
            if let Some(from) = dictionary.len().checked_sub(distance as usize) {
                let (len, offset) = (common_prefix(&dictionary[from..], rest), position + distance);
                self.offer(at, len, offset, self.offset_bits(offset, distance));
            }
        }
    }

    /// About the bits of an offset that lies `distance` back from its kind's origin.
    #[inline(always)]
    fn offset_bits(&self, offset: u32, distance: u32) -> i32 {
        let step = offset.abs_diff(self.recent.0[0]);
        let distance = core::hint::select_unpredictable(step <= LARGEST_STEP, step, 4 * distance);
        (distance | 1).ilog2() as i32 + 1
    }

    #[inline(always)]
    fn try_recent(&mut self, at: usize, offset: u32) {
        let (rest, (_, source)) = (&self.context.window.bytes[at..], self.source(at, offset));
        if source.first_chunk::<2>() == rest.first_chunk() {
            self.offer(at, common_prefix(source, rest), offset, 0);
        }
    }

    /// A changed field is often followed by more of the match before it, which is cheap to try.
    #[inline(always)]
    pub(super) fn resume_latest(&mut self, from: usize) {
        let end = (from + RESUME_WITHIN).min(self.best.at + self.best.len - 1);
        for at in from..end {
            self.try_recent(at, self.recent.0[0]);
        }
    }

    /// The bytes before and from the place that is `offset` back from `at`. Both are empty if the
    /// history lacks it.
    #[inline(always)]
    fn source(&self, at: usize, offset: u32) -> (&'a [u8], &'a [u8]) {
        let Window { dictionary, bytes, .. } = self.context.window;
        match at.checked_sub(offset as usize) {
            Some(from) => bytes.split_at(from),
            None => {
                let from = (dictionary.len() + at).checked_sub(offset as usize);
                from.map(|from| dictionary.split_at(from)).unwrap_or_default()
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, at: usize, len: usize, offset: u32, offset_bits: i32) {
        let gain = LITERAL_BITS * len as i32 - SEQUENCE_BITS - offset_bits;
        let offered = Match { at, len, offset, gain };
        self.best = core::hint::select_unpredictable(gain > self.best.gain, offered, self.best);
    }

    /// The shortest way, as a rule, to give `offset`.
    #[inline(always)]
    fn name(&self, at: usize, offset: u32) -> (Kind, Field) {
        if let Some(place) = self.recent.0.iter().position(|&recent| recent == offset) {
            (Kind::of_token((place as u8) << 5), Field::default())
        } else if let Some(field) =
            self.recent.step_to(offset).filter(|field| u32::from(field.symbol) < 2 * LARGEST_STEP)
        {
            (Kind::Step, field)
        } else if offset > self.position(at) {
            (Kind::Dictionary, Field::distance(offset - self.position(at)))
        } else if let Some(field) = self.context.starts.find(offset) {
            (Kind::Aligned, field)
        } else {
            (Kind::Distance, Field::distance(offset))
        }
    }

    /// Ends the sequence with the best match, grown backwards over the literals.
    #[inline(always)]
    pub(super) fn take_best(&mut self) -> Sequence {
        let Match { at, len, offset, .. } = core::mem::replace(&mut self.best, Match::NONE);
        let (before, _) = self.source(at, offset);
        let literals = self.context.window.bytes[self.anchor..at].iter().rev();
        let back = literals.zip(before.iter().rev()).take_while(|(a, b)| a == b).count();
        let (at, len) = (at - back, len + back);

        let ends = self.effort.entered_ends;
        if len > 2 * ends {
            self.enter_up_to(at + ends);
            self.entered = self.entered.max(at + len - ends);
        }
        let (kind, field) = self.name(at, offset);
        let literal_len = (at - self.anchor) as u16;
        self.recent.note(kind, offset);
        self.anchor = at + len;
        Sequence { literal_len, match_len: len as u16, kind, offset: field }
    }
}

#[inline(always)]
fn common_prefix(mut a: &[u8], mut b: &[u8]) -> usize {
    let mut len = 0;
    // This form becomes one vector comparison.
    while let (Some(first), Some(second)) = (a.first_chunk::<32>(), b.first_chunk::<32>()) {
        let mut differing = 0_u32;
        for lane in 0..32 {
            differing |= u32::from(first[lane] != second[lane]) << lane;
        }
        if differing != 0 {
            return len + differing.trailing_zeros() as usize;
        }
        (a, b, len) = (&a[32..], &b[32..], len + 32);
    }
    while let (Some(&first), Some(&second)) = (a.first_chunk(), b.first_chunk()) {
        let differing = u64::from_le_bytes(first) ^ u64::from_le_bytes(second);
        if differing != 0 {
            return len + differing.trailing_zeros() as usize / 8;
        }
        (a, b, len) = (&a[8..], &b[8..], len + 8);
    }
    len + a.iter().zip(b).take_while(|(a, b)| a == b).count()
}
