//! Byte streams inside a method's payload, each stored, a run, or coded by Huffman or rANS.
//!
//! A method numbers its streams. Each number is a *slot*, which carries its own tables from block
//! to block. `docs/format/streams.md` has the layout.

mod decoder;
mod encoder;
mod head;
#[cfg(test)]
mod tests;

pub(crate) use decoder::StreamDecoder;
pub(crate) use encoder::{Margins, StreamEncoder};

use alloc::vec::Vec;

/// The item for `slot`, made on first use so that an idle coder stays small.
fn slot_mut<T>(slots: &mut Vec<Option<T>>, slot: usize, new: impl FnOnce() -> T) -> &mut T {
    if slots.len() <= slot {
        slots.resize_with(slot + 1, || None);
    }
    slots[slot].get_or_insert_with(new)
}
