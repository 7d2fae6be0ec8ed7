//! `Limits` covers every thread, and a dropped coder frees what its threads held.
//!
//! The allocator here counts all threads together, so this binary has only one test.

use peak_alloc::PeakAlloc;
use std::io::{self, Read, Write};
use surprisal::{Limits, Method, Options, bufread, frame, write};

#[path = "../src/test_data.rs"]
mod test_data;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;

/// Rayon's queues free a few kilobytes for each thread late. Any buffer of a job is far larger.
const KEPT_BY_RAYON: usize = 384 << 10;

#[test]
fn threads_stay_within_the_limit_and_leave_nothing_behind() {
    let options = Options::new(Method::ShannonFano);
    let content = test_data::skewed(MIB, 1).repeat(12);
    let wire = surprisal::compress(&content, &options);
    let decoder = |limit: usize| {
        let limits = Limits::new().max_memory(limit as u64);
        bufread::Decoder::with_machine(&wire[..], frame::Decoder::new().limits(limits).threads(8))
    };

    let baseline = HEAP.current_usage();
    let peaks = [MIB, 4 * MIB, 7 * MIB, 12 * MIB].map(|limit| {
        HEAP.reset_peak_usage();
        assert_eq!(io::copy(&mut decoder(limit), &mut io::sink()).unwrap(), content.len() as u64);
        let peak = HEAP.peak_usage() - baseline;
        assert!(peak <= limit, "{peak} bytes under a limit of {limit}");
        peak
    });
    assert!(peaks[3] > peaks[0] + 3 * MIB, "a higher limit lets jobs run: {peaks:?}");

    HEAP.reset_peak_usage();
    let mut writing = write::Encoder::new(io::sink(), options.clone().threads(2));
    (0..3).for_each(|_| writing.write_all(&content).unwrap());
    writing.finish().unwrap();
    // Eight units in flight and the caller's own, each as content and as coded bytes.
    let peak = HEAP.peak_usage() - baseline;
    assert!(peak < 20 * MIB, "{peak} bytes to encode");

    for _ in 0..5 {
        let mut reading = decoder(64 * MIB);
        reading.read_exact(&mut [0; 100]).unwrap();
        let mut writing = write::Encoder::new(io::sink(), options.clone().threads(3));
        writing.write_all(&content[..5 * MIB + 1]).unwrap();
        assert!(HEAP.current_usage() > baseline + 2 * MIB);
        drop((reading, writing));
        let kept = HEAP.current_usage() - baseline;
        assert!(kept < KEPT_BY_RAYON, "{kept} bytes");
    }
}
