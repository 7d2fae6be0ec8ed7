//! Takes fewer threads than were asked for when a limit on memory leaves no room for them.

use crate::system;
use surprisal::Options;
use surprisal::frame::{Inspector, RecordKind};

/// A thread's stack, and the short units that wait for it.
const OVERHEAD: u64 = 12 << 20;

/// A thread has two units in flight, and each has buffers beside its coder.
const CODERS_WORTH: u64 = 3;

/// The threads to encode with. An encoder takes up to twice the memory of its decoder.
pub fn for_encoding(wanted: usize, options: &Options) -> usize {
    system::prepare_for_threads(wanted, || {
        memory_a_thread(&surprisal::compress(&[], options)).saturating_mul(2)
    })
}

/// The threads to decode the stream that begins with `start`.
pub fn for_decoding(wanted: usize, start: &[u8]) -> usize {
    system::prepare_for_threads(wanted, || memory_a_thread(start))
}

/// Without a whole header to go by, no amount is known to be enough.
fn memory_a_thread(mut start: &[u8]) -> u64 {
    match Inspector::new().next_record(&mut start).ok().flatten().map(|record| record.kind) {
        Some(RecordKind::Header { memory, .. }) => CODERS_WORTH * memory + OVERHEAD,
        _ => u64::MAX,
    }
}
