//! Adapters that pull from a [`Read`] and are read from.
//!
//! They buffer their input, and so may read past the end of a stream. Where other data follows
//! it, or the input is a slice already, use [`bufread`](crate::bufread).

use crate::machine::Machine;
use crate::pump::{InputBuffer, ReadPump, accessors, blocking_reader};
use std::io::Read;

/// Reads from a [`Read`] through any [`Machine`].
#[derive(Debug)]
pub struct Reader<R, M> {
    input: InputBuffer<R>,
    pump: ReadPump<M>,
}

impl<R: Read, M: Machine> Reader<R, M> {
    /// Makes a reader of what `machine` makes of the bytes in `reader`.
    pub fn with_machine(reader: R, machine: M) -> Self {
        Self { input: InputBuffer::new(reader), pump: ReadPump::new(machine) }
    }

    /// Starts over on another reader, with the same allocations, and gives the old one back.
    /// What was read ahead from it is dropped.
    pub fn reset(&mut self, reader: R) -> R {
        self.pump.reset();
        self.input.replace(reader)
    }
}

impl<R, M> Reader<R, M> {
    accessors!(R, |this| &this.input.io, &mut this.input.io);

    /// Gives the inner reader back, wherever the stream stands. What was read ahead from it is
    /// dropped.
    pub fn into_inner(self) -> R {
        self.input.io
    }
}

blocking_reader!(Read, |this| &mut this.input);
