//! Times a round trip from memory to memory.

use crate::system::thread_time;
use anyhow::{Result, ensure};
use std::time::{Duration, Instant};
use surprisal::Options;

pub struct RoundTrip {
    pub wire: Vec<u8>,
    /// Millions of content bytes a second, packing and then unpacking.
    pub speeds: [f64; 2],
}

/// Work that takes less than `least_time` is repeated, and its fastest run counts.
pub fn round_trip(content: &[u8], options: &Options, least_time: Duration) -> Result<RoundTrip> {
    // Filled, so that no run pays for touching the pages first.
    let mut wire = vec![1; surprisal::compress_bound(content.len())];
    let mut back = vec![1; content.len()];
    let (wire_len, packing) =
        fastest(least_time, || surprisal::compress_into(content, &mut wire, options))?;
    wire.truncate(wire_len);
    let (len, unpacking) = fastest(least_time, || surprisal::decompress_into(&wire, &mut back))?;
    ensure!(back[..len] == *content, "{options:?} did not give the content back: report this bug");
    let speed = |time: Duration| content.len() as f64 / 1e6 / time.as_secs_f64().max(1e-9);
    Ok(RoundTrip { wire, speeds: [packing, unpacking].map(speed) })
}

fn fastest<T, E>(
    least_time: Duration,
    mut work: impl FnMut() -> Result<T, E>,
) -> Result<(T, Duration), E> {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let (result, time) = timed(&mut work);
        let result = result?;
        best = best.min(time);
        if begun.elapsed() >= least_time {
            return Ok((result, best));
        }
    }
}

/// On a busy machine the wall clock also counts other programs' turns, and the thread's own clock
/// does not. That one is slow to read, though, so the lower of the two is nearer the truth.
fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let (thread_start, wall_start) = (thread_time(), Instant::now());
    let result = work();
    let wall = wall_start.elapsed();
    let own = thread_time().zip(thread_start).map(|(end, start)| end - start);
    // A coarse clock may not have ticked at all.
    (result, own.filter(|own| !own.is_zero()).map_or(wall, |own| own.min(wall)))
}
