//! Times a round trip from memory to memory.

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
        let start = Instant::now();
        let result = work()?;
        best = best.min(start.elapsed());
        if begun.elapsed() >= least_time {
            return Ok((result, best));
        }
    }
}
