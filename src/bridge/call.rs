//! Calls a foreign coder on plain slices.

use compression_codecs::core::util::{PartialBuffer, WriteBuffer};
use std::io;

/// How often in a row a coder may be called without effect before it counts as stuck. One with
/// threads of its own returns like that after a timeout.
pub(super) const MOST_IDLE_CALLS: usize = 1000;

/// What one call did. It may have made progress although it failed.
pub(super) struct Called<T> {
    pub(super) consumed: usize,
    pub(super) produced: usize,
    pub(super) result: io::Result<T>,
}

impl<T> Called<T> {
    pub(super) fn is_idle(&self) -> bool {
        self.consumed == 0 && self.produced == 0
    }
}

pub(super) fn call<T>(
    input: &[u8],
    output: &mut [u8],
    coder: impl FnOnce(&mut PartialBuffer<&[u8]>, &mut WriteBuffer<'_>) -> io::Result<T>,
) -> Called<T> {
    let (mut input, mut output) = (PartialBuffer::new(input), WriteBuffer::new_initialized(output));
    let result = coder(&mut input, &mut output);
    Called { consumed: input.written_len(), produced: output.written_len(), result }
}
