//! A task's machine leaves long work to the workers, and gives the bytes of a blocking one.
//!
//! What a machine does while a worker is held up is tested beside the pool, which can be held.

use crate::support::units::{MIB, content};
use crate::support::{assert_same, flushed_frame, methods};
use crate::test_data::{Rng, log_lines};
use futures::executor::block_on;
use std::future::poll_fn;
use std::task::{Context, Poll, Waker};
use surprisal::frame::{Decoder, Encoder};
use surprisal::{Error, Limits, Machine, Method, Op, Options, Partition, Status, compress};

const QUICK: Method = Method::ShannonFano;

/// Polls through `input` with buffers of random sizes, sleeping until it is woken, and appends the
/// output to `out`. With [`Op::Continue`] it goes on until nothing more is owed.
fn drive(
    machine: &mut impl Machine,
    mut input: &[u8],
    last: Op,
    rng: &mut Rng,
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    let mut buffer = vec![0; 2 * MIB];
    loop {
        let given = input.len().min(rng.below(3 * MIB) >> rng.below(8));
        let op = if given == input.len() { last } else { Op::Continue };
        let room = 1 + (rng.below(buffer.len()) >> rng.below(8));
        let room = &mut buffer[..room];
        // A caller may give up on a step that is pending, and come back with other arguments.
        let mut impatient = Context::from_waker(Waker::noop());
        let progress = match machine.poll_step(&mut impatient, &input[..given], room, op) {
            Poll::Ready(result) => result?,
            Poll::Pending if op == Op::Continue && rng.below(2) == 0 => continue,
            Poll::Pending => {
                block_on(poll_fn(|cx| machine.poll_step(cx, &input[..given], room, op)))?
            }
        };
        out.extend_from_slice(&room[..progress.produced]);
        let is_complete = if last == Op::Continue { input.is_empty() } else { op == last };
        if is_complete && progress.status != Status::NeedsOutput {
            return Ok(());
        }
        input = &input[progress.consumed..];
    }
}

fn run(
    mut machine: impl Machine,
    input: &[u8],
    last: Op,
    seed: u64,
) -> (Vec<u8>, Result<(), Error>) {
    let mut out = Vec::new();
    let result = drive(&mut machine, input, last, &mut Rng(seed), &mut out);
    (out, result)
}

#[test]
fn the_bytes_are_those_of_one_thread() {
    let fixed = |len| Partition::fixed(len).unwrap();
    let long = [
        (10 * MIB + 3, Options::new(QUICK).seekable(true)),
        (2 * MIB, Options::new(Method::Huffman)),
        // Blocks that are longer than a task copies at once, and content shorter than one.
        (5 * MIB, Options::new(Method::Stored).partition(fixed(2 * MIB + 1))),
        (3 * MIB, Options::new(Method::Huffman).partition(fixed(4 * MIB))),
        (MIB + 9, Options::new(Method::Huffman).partition(fixed(500))),
    ];
    let each = methods().map(|method| (20_000, Options::new(method)));
    for (seed, (len, options)) in (1..).zip(long.into_iter().chain(each)) {
        let content = content(len, 2);
        let expected = compress(&content, &options);
        for (threads, background) in [(1, true), (3, false)] {
            let encoder = Encoder::new(options.clone().threads(threads).background(background));
            assert!(run(encoder, &content, Op::Finish, seed) == (expected.clone(), Ok(())));
            let decoder = Decoder::new().threads(threads).background(background);
            assert!(run(decoder, &expected, Op::Finish, seed) == (content.clone(), Ok(())));
        }
    }
}

#[test]
fn all_that_one_thread_gives_comes_out_without_more_input() {
    let content = content(2 * MIB + 50_000, 3);
    let (wire, _) = run(Encoder::new(QUICK), &content, Op::Continue, 1);
    let threaded = Encoder::new(Options::new(QUICK).threads(2));
    assert!(run(threaded, &content, Op::Continue, 2) == (wire.clone(), Ok(())));

    let mut damaged = wire.clone();
    damaged[wire.len() - 5000] ^= 1;
    for (wire, is_sound) in [(&wire[..], true), (&wire[..700_000], true), (&damaged, false)] {
        let expected = run(Decoder::new(), wire, Op::Continue, 3);
        assert!(expected.0.len() > MIB && expected.1.is_ok() == is_sound);
        // The lower limit leaves no room for a job's own buffers.
        for memory in [600_000, 512 << 20] {
            let decoder = Decoder::from(Limits::new().max_memory(memory)).threads(2);
            let (content, result) = run(decoder, wire, Op::Continue, 4);
            assert_eq!(result, expected.1, "within {memory} bytes");
            assert_same(&content, &expected.0);
        }
    }
}

#[test]
fn flushes_of_any_length_pass_through_both_sides() {
    let content = content(3 * MIB, 4);
    let mut single = Encoder::new(QUICK);
    let mut threaded = Encoder::new(Options::new(QUICK).threads(2));
    let (mut decoder, mut back, mut rng) = (Decoder::new().threads(2), Vec::new(), Rng(5));
    for end in [10, 5000, 20_000, MIB - 1, MIB + 5, MIB + 50, 3 * MIB - 9] {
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
fn short_messages_stay_with_the_task_which_now_and_then_gives_way() {
    let lines = log_lines(1000, 6);
    let (wire, ends) = flushed_frame(Method::Mix, &lines);
    let mut encoder = Encoder::new(Options::new(Method::Mix).threads(2));
    let mut decoder = Decoder::new().threads(2);
    let (mut cx, mut room, mut pauses) = (Context::from_waker(Waker::noop()), [0; 1000], 0);
    let mut pass = |machine: &mut dyn Machine, input: &[u8], op, expected: &[u8]| {
        let mut poll = machine.poll_step(&mut cx, input, &mut room, op);
        if poll.is_pending() {
            pauses += 1;
            poll = machine.poll_step(&mut cx, input, &mut room, op);
        }
        let Poll::Ready(Ok(progress)) = poll else { panic!("{poll:?}") };
        assert_same(&room[..progress.produced], expected);
    };
    for ((line, &end), start) in lines.iter().zip(&ends).zip([0].into_iter().chain(ends.clone())) {
        pass(&mut encoder, line, Op::Flush, &wire[start..end]);
        pass(&mut decoder, &wire[start..end], Op::Continue, line);
    }
    let expected = 2 * (lines.concat().len() / (33 << 10));
    assert!(expected > 0 && (expected..=expected + 2).contains(&pauses), "{pauses} pauses");
}

#[test]
fn a_reset_at_any_point_starts_clean() {
    let content = content(MIB + MIB / 2, 7);
    let wire = compress(&content, QUICK);
    let machines: [(Box<dyn Machine>, _, _); 2] = [
        (Box::new(Encoder::new(Options::new(QUICK).threads(2))), &content, &wire),
        (Box::new(Decoder::new().threads(2)), &wire, &content),
    ];
    for (mut machine, input, expected) in machines {
        for polls in [1, 2, 3, 5, 9, 20] {
            let (mut rest, mut cx) = (&input[..], Context::from_waker(Waker::noop()));
            for _ in 0..polls {
                let piece = &rest[..rest.len().min(150_000)];
                let poll = machine.poll_step(&mut cx, piece, &mut [0; 9000], Op::Continue);
                if let Poll::Ready(progress) = poll {
                    rest = &rest[progress.unwrap().consumed..];
                }
            }
            machine.reset();
            assert!(run(&mut machine, input, Op::Finish, polls) == (expected.clone(), Ok(())));
            machine.reset();
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn many_coders_share_a_few_threads() {
    let content = content(6000, 8);
    let mut encoders: Vec<_> =
        (0..300).map(|_| Encoder::new(Options::new(QUICK).threads(2))).collect();
    for encoder in &mut encoders {
        drive(encoder, &content, Op::Flush, &mut Rng(9), &mut Vec::new()).unwrap();
    }
    let names = std::fs::read_dir("/proc/self/task").unwrap();
    let names = names.filter_map(|task| std::fs::read(task.ok()?.path().join("comm")).ok());
    let workers = names.filter(|name| name == b"surprisal\n").count();
    // Other tests here ask for a few threads more than a small machine has cores.
    let most = std::thread::available_parallelism().unwrap().get().max(8);
    assert!((1..=most).contains(&workers), "{workers} workers");
}
