//! How much an async adapter codes before other tasks get their turn.
//!
//! A `write_all` or a `read_to_end` on I/O that is always ready makes any number of calls in one
//! poll of its task. So the count lasts from call to call, and only a `Pending` that reaches the
//! caller starts it again.
//!
//! A task that yields is ready again at once, and tokio looks at its timers and sockets only after
//! 61 such turns. While a long block is copied to or from a worker, turns follow each other without
//! a break and fault in fresh pages, so they are made shorter then.

use super::endpoint::Endpoint;
use crate::machine::Progress;
use core::task::{Context, Poll};

/// The bytes in and out of one turn: enough for whole blocks, and well under a millisecond of
/// `huffman`.
const TURN: usize = 512 << 10;

/// What a step costs beyond its bytes, so that a run of tiny flushes or entries yields too.
const STEP_COST: usize = 256;

/// Bytes that go on for longer than this in one direction alone belong to a long block.
const LONG_BLOCK: usize = 2 * TURN;

/// The bytes of one turn inside a long block.
const SHORT_TURN: usize = 32 << 10;

#[derive(Debug, Default)]
pub(crate) struct Budget {
    spent: usize,
    /// The machine's input since its last output, and its output since its last input.
    taken_in_a_row: usize,
    given_in_a_row: usize,
}

impl Budget {
    /// The most bytes to give to one step.
    pub(crate) const fn step_len<E: Endpoint>() -> usize {
        if E::BLOCKS { usize::MAX } else { TURN }
    }

    /// Counts one step, which handled this many bytes.
    pub(crate) fn spend(&mut self, bytes: usize) {
        self.spent = self.spent.saturating_add(bytes).saturating_add(STEP_COST);
    }

    /// The most bytes to give to a machine's next step.
    pub(super) fn machine_step_len<E: Endpoint>(&self) -> usize {
        if !E::BLOCKS && self.is_in_long_block() { SHORT_TURN } else { Self::step_len::<E>() }
    }

    /// Counts one step of a machine.
    pub(super) fn spend_on(&mut self, Progress { consumed, produced, .. }: Progress) {
        let weight = if self.is_in_long_block() { TURN / SHORT_TURN } else { 1 };
        self.spend((consumed + produced).saturating_mul(weight));
        (self.taken_in_a_row, self.given_in_a_row) = (
            if produced == 0 { self.taken_in_a_row.saturating_add(consumed) } else { 0 },
            if consumed == 0 { self.given_in_a_row.saturating_add(produced) } else { 0 },
        );
    }

    fn is_in_long_block(&self) -> bool {
        self.taken_in_a_row.max(self.given_in_a_row) > LONG_BLOCK
    }

    /// Lets a write begin if half of the turn is left. A message of ordinary length then goes all
    /// the way to the sink in the call that takes it.
    pub(crate) fn poll_begin<E: Endpoint>(&self, cx: &Context<'_>) -> Poll<()> {
        self.poll_within::<E>(TURN / 2, cx)
    }

    /// Lets a call take another step if any of the turn is left.
    pub(crate) fn poll_continue<E: Endpoint>(&self, cx: &Context<'_>) -> Poll<()> {
        self.poll_within::<E>(TURN, cx)
    }

    fn poll_within<E: Endpoint>(&self, limit: usize, cx: &Context<'_>) -> Poll<()> {
        if E::BLOCKS || self.spent <= limit {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    /// Passes on what the caller is about to get. If that is `Pending`, the next call has a new turn.
    pub(crate) fn renew_if_pending<T>(&mut self, poll: Poll<T>) -> Poll<T> {
        if poll.is_pending() {
            self.spent = 0;
        }
        poll
    }
}
