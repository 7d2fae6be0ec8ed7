//! Adapters that pull from a [`BufRead`] and are read from.
//!
//! They code straight out of the source's buffer and take no byte more than the stream has, so
//! they suit slices and streams that other data follows. For a file or a socket,
//! [`read`](crate::read) brings a buffer of the right size.

use crate::machine::Machine;
use crate::pump::{Blocking, ReadPump, accessors, blocking_reader};
use std::io::BufRead;

/// Reads from a [`BufRead`] through any [`Machine`].
#[derive(Debug)]
pub struct Reader<R, M> {
    io: R,
    pump: ReadPump<M>,
}

impl<R: BufRead, M: Machine> Reader<R, M> {
    /// Makes a reader of what `machine` makes of the bytes in `reader`.
    pub fn with_machine(reader: R, machine: M) -> Self {
        Self { io: reader, pump: ReadPump::new(machine) }
    }

    /// Starts over on another reader, with the same allocations, and gives the old one back.
    pub fn reset(&mut self, reader: R) -> R {
        self.pump.reset();
        core::mem::replace(&mut self.io, reader)
    }
}

impl<R, M> Reader<R, M> {
    accessors!(R, |this| &this.io, &mut this.io);

    /// Gives the inner reader back, wherever the stream stands.
    pub fn into_inner(self) -> R {
        self.io
    }
}

blocking_reader!(BufRead, |this| &mut Blocking(&mut this.io));
