//! Numbers as bits and bytes.

pub(crate) mod lsb;
pub(crate) mod varint;

use alloc::vec::Vec;

/// The first `len` items of a scratch buffer, which grows on demand and never shrinks.
///
/// The items hold whatever the last use left in them.
pub(crate) fn scratch<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        // Freeing first keeps the peak low, and fresh zeroed pages cost nothing until used.
        *buffer = Vec::new();
        *buffer = alloc::vec![T::default(); len];
    }
    &mut buffer[..len]
}
