//! Threads change the speed and nothing else.

use crate::support::units::{MIB, content, units};
use crate::support::{CHECKSUMS, assert_same, methods};
use crate::test_data::{Rng, text};
use std::io::{self, Read};
use surprisal::frame::{Decoder, Encoder};
use surprisal::{Error, Limits, Machine, Method, Op, Options, Partition, Status, compress, read};

/// A quick method with short units, which threads take on from the start.
const QUICK: Method = Method::ShannonFano;

/// The shortest window.
const WINDOW: usize = 64 << 10;

/// Steps through `input` with buffers of random sizes, and appends the output to `out`.
fn drive(
    machine: &mut impl Machine,
    mut input: &[u8],
    last: Op,
    rng: &mut Rng,
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    let mut buffer = vec![0; 400_000];
    loop {
        let given = input.len().min(rng.below(3 * MIB) >> rng.below(6));
        let op = if given == input.len() { last } else { Op::Continue };
        let room = 1 + (rng.below(buffer.len()) >> rng.below(4));
        let progress = machine.step(&input[..given], &mut buffer[..room], op)?;
        input = &input[progress.consumed..];
        out.extend_from_slice(&buffer[..progress.produced]);
        if input.is_empty() && op == last && progress.status != Status::NeedsOutput {
            return Ok(());
        }
    }
}

fn decode(mut decoder: Decoder, wire: &[u8]) -> (Vec<u8>, Result<(), Error>) {
    let mut content = Vec::new();
    let result = drive(&mut decoder, wire, Op::Finish, &mut Rng(1), &mut content);
    (content, result)
}

#[test]
fn every_thread_count_writes_and_reads_the_same_bytes() {
    let long = [
        // More units than three threads may have in flight.
        (14 * MIB + 3, Options::new(QUICK).seekable(true)),
        (2 * MIB, Options::new(QUICK).partition(Partition::Entropy)),
        (3 * MIB, Options::new(QUICK).partition(Partition::fixed(100_003).unwrap())),
        (0, Options::new(QUICK)),
        // Threads join this method late in the stream.
        (19 * MIB, Options::new(Method::Rans)),
    ];
    for (len, options) in long {
        let content = content(len, 2);
        let expected = compress(&content, &options);
        for threads in [0, 3] {
            let mut wire = Vec::new();
            let mut encoder = Encoder::new(options.clone().threads(threads));
            drive(&mut encoder, &content, Op::Finish, &mut Rng(threads as u64), &mut wire).unwrap();
            assert!(wire == expected, "{options:?} on {threads} threads");
            assert!(decode(Decoder::new().threads(threads), &wire) == (content.clone(), Ok(())));
        }
    }
}

/// Only `Finish` tells a machine that a unit is the last, which it then keeps on its own thread.
/// Under `Continue`, each whole window goes to a worker, and the next one takes its coder over.
#[test]
fn every_method_codes_on_the_workers_as_it_does_inline() {
    let content = content(2 * WINDOW + 500, 9);
    for method in methods() {
        let options = Options::new(method).partition(Partition::fixed(WINDOW).unwrap());
        let expected = compress(&content, &options);
        let encoder = Box::new(Encoder::new(options.threads(2)));
        let machines: [(Box<dyn Machine>, _, _); 2] = [
            (encoder, &content, &expected),
            (Box::new(Decoder::new().threads(2)), &expected, &content),
        ];
        for (mut machine, input, expected) in machines {
            // Stopping short of the end marker keeps the decoder from waiting for its job.
            let (most, rest) = input.split_at(input.len() - 1);
            let mut output = Vec::new();
            drive(&mut machine, most, Op::Continue, &mut Rng(1), &mut output).unwrap();
            drive(&mut machine, rest, Op::Finish, &mut Rng(1), &mut output).unwrap();
            assert_same(&output, expected);
        }
    }
}

/// A source with no more to give, which has not ended either.
struct TimesOut;

impl Read for TimesOut {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::TimedOut.into())
    }
}

#[test]
fn finished_work_and_errors_come_out_of_a_source_that_only_times_out() {
    fn until_error(machine: impl Machine, input: &[u8]) -> (Vec<u8>, io::ErrorKind) {
        let mut reader = read::Reader::with_machine(input.chain(TimesOut), machine);
        let mut output = Vec::new();
        let error = reader.read_to_end(&mut output).unwrap_err();
        (output, error.kind())
    }
    let content = content(2 * MIB, 10);
    let [(wire, error), threaded] = [1, 2]
        .map(|threads| until_error(Encoder::new(Options::new(QUICK).threads(threads)), &content));
    assert!(error == io::ErrorKind::TimedOut && threaded == (wire.clone(), error));
    assert!(until_error(Decoder::new().threads(2), &wire) == (content, error));

    let mut damaged = wire.clone();
    damaged[wire.len() - 5000] ^= 1;
    for (wire, error) in [(&damaged[..], io::ErrorKind::InvalidData), (&wire[..700_000], error)] {
        let expected = until_error(Decoder::new(), wire);
        assert!(expected.0.len() > MIB && expected.1 == error);
        assert!(until_error(Decoder::new().threads(2), wire) == expected);
    }
}

#[test]
fn a_flush_passes_through_both_sides_without_more_input() {
    let content = content(6 * MIB, 3);
    let [mut single, mut threaded] =
        [1, 2].map(|threads| Encoder::new(Options::new(QUICK).threads(threads)));
    let (mut decoder, mut back, mut rng) = (Decoder::new().threads(2), Vec::new(), Rng(4));
    for end in [10, MIB - 1, MIB, MIB + 5, 4 * MIB + 100, 4 * MIB + 200, 6 * MIB] {
        let [expected, wire] = [&mut single, &mut threaded].map(|encoder| {
            let mut wire = Vec::new();
            drive(encoder, &content[back.len()..end], Op::Flush, &mut rng, &mut wire).unwrap();
            wire
        });
        assert_same(&wire, &expected);
        drive(&mut decoder, &wire, Op::Continue, &mut rng, &mut back).unwrap();
        assert_same(&back, &content[..end]);
    }
}

#[test]
fn damage_and_limits_give_what_one_thread_gives() {
    let content = content(3 * MIB + 500, 5);
    for checksum in CHECKSUMS {
        let wire = compress(&content, Options::new(QUICK).checksum(checksum));
        let units = units(&wire);
        let flipped =
            [units[1].0.start + 200_000, units[2].0.start + 3, wire.len() - 1].map(|at| {
                let mut damaged = wire.clone();
                damaged[at] ^= 4;
                (damaged, Limits::new())
            });
        let cut = (wire[..units[2].0.end - 9].to_vec(), Limits::new());
        let capped = (wire.clone(), Limits::new().max_output(2 * MIB as u64 + 300_000));
        for (wire, limits) in flipped.into_iter().chain([cut, capped]) {
            let expected = decode(Decoder::new().limits(limits), &wire);
            let actual = decode(Decoder::new().limits(limits).threads(2), &wire);
            assert!(expected.1.is_err());
            assert_eq!(actual.1, expected.1);
            assert_same(&actual.0, &expected.0);
        }
    }
}

#[test]
fn joined_frames_and_units_of_many_blocks_decode() {
    let content = text(MIB + MIB / 4, 6);
    let runs: Vec<u8> = content.chunks(64).flat_map(|chunk| [chunk[0]; 64]).collect();
    let tiny_blocks = compress(&runs, Options::new(QUICK).partition(Partition::fixed(64).unwrap()));
    let wire =
        [tiny_blocks, compress(b"between", Method::Vitter), compress(&content, QUICK)].concat();
    assert!(
        decode(Decoder::new().threads(2), &wire)
            == ([&runs, &b"between"[..], &content].concat(), Ok(()))
    );
}

#[test]
fn a_reset_with_jobs_in_flight_starts_clean() {
    let content = content(3 * MIB, 7);
    let wire = compress(&content, QUICK);
    let machines: [(Box<dyn Machine>, _, _); 2] = [
        (Box::new(Encoder::new(Options::new(QUICK).threads(2))), &content, &wire),
        (Box::new(Decoder::new().threads(2)), &wire, &content),
    ];
    for (mut machine, input, expected) in machines {
        while machine.step(input, &mut [0; 100], Op::Continue).unwrap().consumed == 0 {}
        machine.reset();
        let mut output = Vec::new();
        drive(&mut machine, input, Op::Finish, &mut Rng(8), &mut output).unwrap();
        assert_same(&output, expected);
    }
}
