//! Numbers as bits and bytes, and the buffers that hold them.

pub(crate) mod fields;
pub(crate) mod lsb;
mod queue;
pub(crate) mod varint;

pub(crate) use queue::Queue;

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

/// Appends `bytes`. The capacity doubles on demand, but stops at `limit`, which they fit within.
pub(crate) fn extend_within_limit(buffer: &mut Vec<u8>, bytes: &[u8], limit: usize) {
    let len = buffer.len() + bytes.len();
    if len > buffer.capacity() {
        buffer.reserve_exact((2 * buffer.capacity()).min(limit).max(len) - buffer.len());
    }
    buffer.extend_from_slice(bytes);
}

/// Whether `content`, which is not empty, is one repeated byte.
pub(crate) fn is_run(content: &[u8]) -> bool {
    content[1..] == content[..content.len() - 1]
}
