//! What the lengths of recent messages call for: a pause for other tasks, or smaller buffers.

use crate::machine::Op;
use core::task::Waker;

/// Content up to this long stays on the caller's thread, where even the slowest method takes under
/// two milliseconds for it. On a worker it might have to wait for another stream's block.
pub(super) const SHORT: usize = 4 << 10;

/// A task also keeps a block up to this long if its method codes about as fast as it copies.
pub(super) const QUICK: usize = 512 << 10;

/// A task gives way to others after this much short content.
const BETWEEN_PAUSES: usize = 32 << 10;

/// Buffers for messages up to this long are not worth giving back.
const LARGE: usize = 64 << 10;

/// Traffic has turned small after [`SMALL_RUN`] messages in a row that are each this many times
/// shorter than the longest before them.
const SHRINKAGE: usize = 8;
const SMALL_RUN: u8 = 16;

/// A message ends at a flush, and at the end of a frame.
#[derive(Default)]
pub(super) struct Traffic {
    open_message: usize,
    /// The longest message since buffers were last given back.
    longest: usize,
    /// The latest small messages: how many, and the longest of them.
    small_run: u8,
    longest_small: usize,
    since_pause: usize,
}

impl Traffic {
    #[inline]
    pub(super) fn add(&mut self, len: usize, ends_message: bool) {
        self.open_message = self.open_message.saturating_add(len);
        if !ends_message {
            return;
        }
        let len = core::mem::take(&mut self.open_message);
        self.longest = self.longest.max(len);
        (self.small_run, self.longest_small) =
            if self.longest > LARGE && len <= self.longest / SHRINKAGE {
                (self.small_run.saturating_add(1), self.longest_small.max(len))
            } else {
                (0, 0)
            };
    }

    /// A measure of what the buffers may have grown to.
    pub(super) fn longest(&self) -> usize {
        self.longest.max(self.open_message)
    }

    /// Whether it is time to give buffers back. It says so only once.
    #[inline]
    pub(super) fn has_turned_small(&mut self) -> bool {
        let has_turned = self.small_run >= SMALL_RUN;
        if has_turned {
            (self.longest, self.small_run, self.longest_small) = (self.longest_small, 0, 0);
        }
        has_turned
    }

    /// Notes short content that was coded on the caller's thread though the machine has workers.
    pub(super) fn add_inline(&mut self, len: usize) {
        self.since_pause = self.since_pause.saturating_add(len);
    }

    /// Whether a task should give way before a step on `input`, in which case it has been woken.
    /// A step that only collects is no place for that, as its caller would go on to its source.
    pub(super) fn pauses(&mut self, input: &[u8], op: Op, waker: &Waker) -> bool {
        let pauses = self.since_pause > BETWEEN_PAUSES && (!input.is_empty() || op != Op::Continue);
        if pauses {
            self.since_pause = 0;
            waker.wake_by_ref();
        }
        pauses
    }
}
