//! `Limits` covers every thread, and a dropped coder frees what its threads held.
//!
//! The allocator here counts all threads together, so this binary has only one test.

use peak_alloc::PeakAlloc;
use std::io::{self, Read, Write};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};
use surprisal::{Limits, Machine, Method, Op, Options, Status, bufread, frame, write};

#[path = "../src/test_data.rs"]
mod test_data;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;

/// The pool and its threads outlive a coder. Any buffer of a job is far larger.
const KEPT_BY_POOL: usize = 32 << 10;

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

    // Threads on slices hold a coder each, and the encoder's also the units in flight.
    let mut out = vec![0; content.len()];
    let with_out = HEAP.current_usage();
    let peaks = [600_000, 4 * MIB].map(|limit| {
        HEAP.reset_peak_usage();
        let machine = frame::Decoder::from(Limits::new().max_memory(limit as u64)).threads(8);
        assert_eq!(surprisal::decompress_into_with(&wire, &mut out, machine), Ok(content.len()));
        HEAP.peak_usage() - with_out
    });
    assert!(peaks[0] <= 600_000 && peaks[1] < MIB, "no job has buffers of its own: {peaks:?}");
    HEAP.reset_peak_usage();
    surprisal::compress_into(&content, &mut out, options.clone().threads(2)).unwrap();
    let peak = HEAP.peak_usage() - with_out;
    assert!(peak < 11 * MIB, "{peak} bytes to encode a slice");
    drop(out);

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
        assert!(kept < KEPT_BY_POOL, "{kept} bytes");
    }

    // A task's decoder uses a worker even when the limit has no room for a second block.
    let options = options.partition(surprisal::Partition::fixed(2 * MIB).unwrap());
    let wire = surprisal::compress(&content[..7 * MIB], &options);
    let mut room = vec![0; 50_000];
    let baseline = HEAP.current_usage();
    for limit in [4 * MIB + 400_000, 9 * MIB, 20 * MIB] {
        HEAP.reset_peak_usage();
        let mut machine = frame::Decoder::from(Limits::new().max_memory(limit as u64)).threads(2);
        assert_eq!(poll_through(&mut machine, &wire, &mut room, usize::MAX), 7 * MIB);
        let peak = HEAP.peak_usage() - baseline;
        assert!(peak <= limit, "{peak} bytes under a limit of {limit}");
        drop(machine);
        await_usage_below(baseline + KEPT_BY_POOL);
    }

    // Dropped or reset at any point, a task's coder leaves its memory to the workers, who free it.
    for steps in [1, 3, 10, 25, 45, 70] {
        let mut encoder = frame::Encoder::new(options.clone().threads(2));
        let mut decoder = frame::Decoder::new().threads(2);
        for _ in 0..2 {
            encoder.reset();
            decoder.reset();
            poll_through(&mut encoder, &content, &mut room, steps);
            poll_through(&mut decoder, &wire, &mut room, steps);
        }
        drop((encoder, decoder));
        await_usage_below(baseline + KEPT_BY_POOL);
    }
}

/// Polls `machine` until it is done or has made so many `steps`, and gives its output's length.
fn poll_through(
    machine: &mut impl Machine,
    mut input: &[u8],
    room: &mut [u8],
    steps: usize,
) -> usize {
    let (mut cx, mut produced) = (Context::from_waker(Waker::noop()), 0);
    for _ in 0..steps {
        let piece = &input[..input.len().min(200_000)];
        let op = if input.is_empty() { Op::Finish } else { Op::Continue };
        let progress = loop {
            match machine.poll_step(&mut cx, piece, room, op) {
                Poll::Ready(progress) => break progress.unwrap(),
                Poll::Pending => std::thread::yield_now(),
            }
        };
        (input, produced) = (&input[progress.consumed..], produced + progress.produced);
        if progress.status == Status::Done {
            break;
        }
    }
    produced
}

/// The deadline only turns a hang into a failure.
fn await_usage_below(bytes: usize) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while HEAP.current_usage() >= bytes {
        assert!(Instant::now() < deadline, "{} bytes are still held", HEAP.current_usage() - bytes);
        std::thread::yield_now();
    }
}
