//! The states and their words, and the steps in plain form. Every vector kernel matches these.

use crate::entropy::PAYLOAD_SLACK;
use crate::entropy::rans::lookup::Lookup;
use crate::entropy::rans::model::Model;
use crate::entropy::rans::weights::Span;
use crate::entropy::rans::{MAX_LANES, Order, STATE_LOWER_BOUND, rest_state};
use crate::error::Damage;

/// The bytes that one row's words can take, wide loads and stores included.
pub(super) const ROW_BYTES: usize = 2 * MAX_LANES;

// So a writer is full only when its payload is already longer than the block.
const _: () = assert!(PAYLOAD_SLACK >= ROW_BYTES);

/// The payload has outgrown its buffer.
pub(in crate::entropy::rans) struct Full;

/// Writes from the end of a buffer toward its front, as the decoder pops in reverse.
pub(in crate::entropy::rans) struct WordWriter<'a> {
    pub(super) buffer: &'a mut [u8],
    /// Where the written part starts.
    pub(super) at: usize,
}

impl<'a> WordWriter<'a> {
    pub(in crate::entropy::rans) fn new(buffer: &'a mut [u8]) -> Self {
        Self { at: buffer.len(), buffer }
    }

    pub(in crate::entropy::rans) fn prepend(&mut self, bytes: &[u8]) -> Result<(), Full> {
        self.at = self.at.checked_sub(bytes.len()).ok_or(Full)?;
        self.buffer[self.at..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    /// A lone state takes only the bytes that it needs.
    pub(in crate::entropy::rans) fn prepend_states(&mut self, states: &[u32]) -> Result<(), Full> {
        if let &[mut state] = states {
            while state > 0xff {
                self.prepend(&(state as u16).to_le_bytes())?;
                state >>= 16;
            }
            if state > 0 {
                self.prepend(&[state as u8])?;
            }
        } else {
            states.iter().rev().try_for_each(|state| self.prepend(&state.to_le_bytes()))?;
        }
        Ok(())
    }

    /// Moves what is written to the front, and returns its length.
    pub(in crate::entropy::rans) fn finish(self) -> usize {
        self.buffer.copy_within(self.at.., 0);
        self.buffer.len() - self.at
    }
}

pub(super) fn push_rows(
    spans: &[Span],
    precision: u32,
    states: &mut [u32],
    words: &mut WordWriter<'_>,
) -> Result<(), Full> {
    let (buffer, mut at) = (&mut *words.buffer, words.at);
    for row in spans.rchunks_exact(states.len()) {
        if at < ROW_BYTES {
            return Err(Full);
        }
        for (state, span) in states.iter_mut().zip(row).rev() {
            // The word is always stored, and kept only if it is due: a branch would mispredict.
            buffer[at - 2..at].copy_from_slice(&(*state as u16).to_le_bytes());
            let spills = u32::from(*state >> (31 - precision) >= span.frequency());
            at -= 2 * spills as usize;
            let kept = *state >> (16 * spills);
            let (quotient, remainder) = (kept / span.frequency(), kept % span.frequency());
            *state = (quotient << precision) + remainder + span.start();
        }
    }
    words.at = at;
    Ok(())
}

/// A block's decoding, between two rows.
pub(in crate::entropy::rans) struct LaneStates<'a> {
    pub(super) model: &'a Model,
    count: usize,
    pub(super) states: [u32; MAX_LANES],
    /// Each lane's context, shifted left by the precision.
    pub(super) contexts: [u32; MAX_LANES],
    pub(super) words: &'a [u8],
    /// The bytes of `words` taken. Damage can move it past their end.
    pub(super) at: usize,
}

impl<'a> LaneStates<'a> {
    /// Takes `count` states off the front of `stream`, after as many first bytes for order 1.
    #[inline(always)]
    pub(in crate::entropy::rans) fn start(
        model: &'a Model,
        count: usize,
        stream: &'a [u8],
    ) -> Result<Self, Damage> {
        const CUT_SHORT: Damage = Damage("a rANS block ends in its states");
        let firsts = if model.order() == Order::One { count } else { 0 };
        let (firsts, stream) = stream.split_at_checked(firsts).ok_or(CUT_SHORT)?;
        let mut contexts = [0; MAX_LANES];
        for (context, first) in contexts.iter_mut().zip(firsts) {
            if model.contexts().binary_search(first).is_err() {
                return Err(Damage("a rANS lane starts with a byte outside the alphabet"));
            }
            *context = u32::from(*first) << model.precision();
        }
        let mut states = [0; MAX_LANES];
        let mut at = 0;
        if count == 1 {
            at = stream.len() % 2;
            states[0] = stream[..at].first().map_or(0, |&top| top.into());
            for _ in 0..2 {
                states[0] = refill(states[0], stream, &mut at);
            }
        } else {
            for state in &mut states[..count] {
                let bytes = stream[at..].first_chunk();
                *state = u32::from_le_bytes(*bytes.ok_or(CUT_SHORT)?);
                if !(STATE_LOWER_BOUND..1 << 31).contains(state) {
                    return Err(Damage("a rANS state is out of range"));
                }
                at += 4;
            }
        }
        Ok(Self { model, count, states, contexts, words: stream, at })
    }

    #[inline(always)]
    pub(in crate::entropy::rans) fn count(&self) -> usize {
        self.count
    }

    /// The bits of a symbol that become the next context.
    #[inline(always)]
    pub(super) fn context_mask(&self) -> u32 {
        if self.model.order() == Order::One { 0xff } else { 0 }
    }

    /// Records where a vector kernel has left the words and the contexts after decoding `rows`.
    #[allow(dead_code, reason = "some targets have only the plain form")]
    pub(super) fn end_rows(&mut self, rows: &[u8], at: usize) {
        let (precision, mask) = (self.model.precision(), self.context_mask());
        let last_row = &rows[rows.len().saturating_sub(self.count)..];
        for (context, &symbol) in self.contexts.iter_mut().zip(last_row) {
            *context = (u32::from(symbol) & mask) << precision;
        }
        self.at = at;
    }

    /// Pops the bytes that do not fill a row from the last lane, and checks that all is used up.
    pub(in crate::entropy::rans) fn finish(
        &mut self,
        lookup: Lookup<'_>,
        leftovers: &mut [u8],
    ) -> Result<(), Damage> {
        pop_lanes::<1>(|key| lookup.find(key), self, self.count - 1, leftovers);
        let at_rest =
            self.states[..self.count].iter().all(|&state| state == rest_state(self.count));
        if at_rest && self.at == self.words.len() {
            Ok(())
        } else {
            Err(Damage("a rANS block's words and states do not end with its content"))
        }
    }
}

#[inline(always)]
fn refill(state: u32, words: &[u8], at: &mut usize) -> u32 {
    let Some(&[low, high]) = words.get(*at..*at + 2) else { return state };
    let is_low = state < STATE_LOWER_BOUND;
    *at += 2 * usize::from(is_low);
    let refilled = state << 16 | u32::from(u16::from_le_bytes([low, high]));
    core::hint::select_unpredictable(is_low, refilled, state)
}

#[inline(always)]
pub(super) fn pop_rows(lookup: Lookup<'_>, lanes: &mut LaneStates<'_>, out: &mut [u8]) {
    // Each look-up gets loops of its own, with no choice left inside.
    match lookup {
        Lookup::Search(model) => pop_all(|key| Lookup::Search(model).find(key), lanes, out),
        Lookup::Ranked { cells, spans } => {
            pop_all(|key| Lookup::Ranked { cells, spans }.find(key), lanes, out);
        }
        Lookup::Direct(slots) => pop_all(|key| Lookup::Direct(slots).find(key), lanes, out),
    }
}

#[inline(always)]
fn pop_all(find: impl Fn(u32) -> Span, lanes: &mut LaneStates<'_>, out: &mut [u8]) {
    match lanes.count {
        1 => pop_lanes::<1>(find, lanes, 0, out),
        4 => pop_lanes::<4>(find, lanes, 0, out),
        16 => pop_lanes::<16>(find, lanes, 0, out),
        _ => pop_lanes::<MAX_LANES>(find, lanes, 0, out),
    }
}

/// Fills `out` with rows from the `COUNT` lanes that start at `first`.
#[inline(always)]
fn pop_lanes<const COUNT: usize>(
    find: impl Fn(u32) -> Span,
    lanes: &mut LaneStates<'_>,
    first: usize,
    out: &mut [u8],
) {
    let (precision, context_mask) = (lanes.model.precision(), lanes.context_mask());
    let mut states: [u32; COUNT] = core::array::from_fn(|lane| lanes.states[first + lane]);
    let mut contexts: [u32; COUNT] = core::array::from_fn(|lane| lanes.contexts[first + lane]);
    let (words, mut at) = (lanes.words, lanes.at);
    for row in out.as_chunks_mut::<COUNT>().0 {
        for ((state, context), symbol) in states.iter_mut().zip(&mut contexts).zip(row) {
            let slot = *state % (1 << precision);
            let span = find(*context | slot);
            *symbol = span.symbol();
            *context = (u32::from(*symbol) & context_mask) << precision;
            let rest = (*state >> precision) * span.frequency() + slot - span.start();
            *state = refill(rest, words, &mut at);
        }
    }
    lanes.states[first..][..COUNT].copy_from_slice(&states);
    lanes.contexts[first..][..COUNT].copy_from_slice(&contexts);
    lanes.at = at;
}
