//! Each test has a pool of its own, whose workers it holds up and lets go. None reads a clock.

use super::pool::{Pool, TEST_POOL};
use super::{Caller, Job, Pipeline};
use crate::frame::{Decoder, Encoder};
use crate::test_data::text;
use crate::{Machine, Method, Op, Options, Partition, Progress, Status, compress};
use core::task::{Context, Poll, Waker};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::task::Wake;
use std::{boxed::Box, thread, vec, vec::Vec};

/// Runs its closure, and notes the jobs that its coder has served.
struct Probe {
    number: u32,
    opens_unit: bool,
    work: Box<dyn FnMut() + Send>,
    unit: Vec<u32>,
}

impl Job for Probe {
    type Coder = Vec<u32>;

    fn opens_unit(&self) -> bool {
        self.opens_unit
    }

    fn new_coder(&self) -> Vec<u32> {
        Vec::new()
    }

    fn run(&mut self, coder: &mut Vec<u32>) {
        (self.work)();
        coder.retain(|_| !self.opens_unit);
        coder.push(self.number);
        self.unit = coder.clone();
    }
}

fn probe(work: impl FnMut() + Send + 'static) -> Probe {
    Probe { number: 0, opens_unit: true, work: Box::new(work), unit: Vec::new() }
}

/// Gives the coders that this thread makes from now on a new pool.
fn use_pool(threads: usize) -> &'static Pool {
    let pool = Box::leak(Box::new(Pool::new(threads)));
    TEST_POOL.set(Some(pool));
    pool
}

fn pipeline(threads: usize, jobs: impl IntoIterator<Item = Probe>) -> Pipeline<Probe> {
    let mut pipeline = Pipeline::new(threads, true).unwrap();
    jobs.into_iter().for_each(|job| pipeline.submit(job, &mut None, threads).unwrap());
    pipeline
}

fn next(pipeline: &mut Pipeline<Probe>) -> Probe {
    assert_eq!(pipeline.wait(Caller::Blocking), Poll::Ready(Ok(())));
    pipeline.take(&mut None).unwrap().unwrap()
}

/// Keeps a worker busy until it is dropped.
struct Hold {
    // Dropped first, or dropping the pipeline would wait for ever.
    _gate: Sender<()>,
    pipeline: Pipeline<Probe>,
}

fn hold_worker() -> Hold {
    let ((started, has_started), (gate, opened)) = (channel(), channel());
    let job = probe(move || {
        started.send(()).unwrap();
        opened.recv().unwrap_err();
    });
    let pipeline = pipeline(1, [job]);
    has_started.recv().unwrap();
    Hold { _gate: gate, pipeline }
}

struct Calls(Mutex<Box<dyn FnMut() + Send>>);

impl Wake for Calls {
    fn wake(self: Arc<Self>) {
        (self.0.lock().unwrap())();
    }
}

fn waker_that(calls: impl FnMut() + Send + 'static) -> Waker {
    Arc::new(Calls(Mutex::new(Box::new(calls)))).into()
}

fn noted_waker() -> (Waker, Receiver<()>) {
    let (wake, woken) = channel();
    (waker_that(move || wake.send(()).unwrap_or(())), woken)
}

#[test]
fn jobs_come_back_in_order_and_a_unit_keeps_its_coder() {
    use_pool(3);
    let jobs = (0..60).map(|number| {
        let dawdle = move || (0..number % 7 * 20).for_each(|_| thread::yield_now());
        Probe { number, opens_unit: number % 4 == 0, ..probe(dawdle) }
    });
    let mut pipeline = pipeline(3, jobs);
    for number in 0..60 {
        assert!(next(&mut pipeline).unit.into_iter().eq(number / 4 * 4..=number));
    }
    assert!(pipeline.is_idle());
}

#[test]
fn units_run_side_by_side() {
    use_pool(1);
    let meeting = Arc::new(std::sync::Barrier::new(3));
    let jobs = [(); 3].map(|()| meeting.clone()).map(|meeting| probe(move || _ = meeting.wait()));
    let mut pipeline = pipeline(3, jobs);
    (0..3).for_each(|_| drop(next(&mut pipeline)));
}

#[test]
fn a_panic_reaches_the_caller_in_order_and_no_later_job_does() {
    use_pool(2);
    let jobs = [probe(|| ()), probe(|| panic!("the probe's own panic")), probe(|| ())];
    let mut pipeline = pipeline(2, jobs);
    next(&mut pipeline);
    let panic = catch_unwind(AssertUnwindSafe(|| drop(next(&mut pipeline)))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"the probe's own panic"));
    assert!(pipeline.take(&mut None).is_err());

    pipeline.release((), 0);
    pipeline.submit(probe(|| ()), &mut None, 2).unwrap();
    next(&mut pipeline);
}

#[test]
fn a_long_stream_takes_turns_with_a_short_one() {
    use_pool(1);
    let (hold, (ran, order)) = (hold_worker(), channel());
    let noting = |name| {
        let ran = ran.clone();
        probe(move || ran.send(name).unwrap())
    };
    let _long = pipeline(1, (0..10).map(|_| noting("long")));
    let _short = pipeline(1, [noting("short")]);
    drop(hold);
    assert!(order.iter().take(3).eq(["long", "short", "long"]));
}

#[test]
fn a_crowded_pool_takes_one_job_of_each_coder() {
    use_pool(1);
    let _hold = hold_worker();
    let first = pipeline(1, [probe(|| ())]);
    assert!(first.has_room(4) && !first.has_room(1));
    let second = pipeline(1, [probe(|| ())]);
    assert!(!first.has_room(4) && !second.has_room(4) && pipeline(1, []).has_room(4));
}

#[test]
fn a_blocking_drop_frees_its_jobs_without_waiting_for_other_coders() {
    use_pool(1);
    let (_hold, held) = (hold_worker(), Arc::new(()));
    drop(pipeline(1, [held.clone()].map(|held| probe(move || drop(held.clone())))));
    assert_eq!(Arc::strong_count(&held), 1);
}

#[test]
fn a_task_drops_its_running_job_without_waiting_and_the_worker_frees_it() {
    use_pool(1);
    let Hold { _gate: gate, mut pipeline } = hold_worker();
    let (alive, freed) = channel::<()>();
    pipeline.submit(probe(move || drop(alive.clone())), &mut None, 1).unwrap();
    pipeline.note_polled();
    drop(pipeline);
    assert_eq!(freed.try_recv(), Err(std::sync::mpsc::TryRecvError::Empty));
    drop(gate);
    freed.recv().unwrap_err();
}

#[test]
fn a_blocking_coder_on_a_worker_does_its_own_jobs() {
    let pool = use_pool(1);
    let (hold, (done, is_done)) = (hold_worker(), channel());
    let waker = waker_that(move || {
        TEST_POOL.set(Some(pool));
        next(&mut pipeline(1, [probe(|| ())]));
        done.send(()).unwrap();
    });
    assert!(hold.pipeline.wait(Caller::Polling(&waker)).is_pending());
    let Hold { _gate: gate, pipeline: _pipeline } = hold;
    drop(gate);
    is_done.recv().unwrap();
}

#[test]
fn the_caller_does_the_work_when_the_system_refuses_threads() {
    use_pool(2).refuse_threads();
    let caller = thread::current().id();
    let here = || probe(move || assert_eq!(thread::current().id(), caller));
    let mut pipeline = pipeline(2, [here(), here()]);
    next(&mut pipeline);
    assert!(pipeline.wait(Caller::Polling(Waker::noop())).is_ready());
    assert!(pipeline.take(&mut None).unwrap().is_some());
}

/// A machine, its input and its output.
type Case = (Box<dyn Machine>, Vec<u8>, Vec<u8>);

/// Both machines, with one background worker.
fn machines(content: &[u8], options: &Options) -> [Case; 2] {
    let wire = compress(content, options);
    [
        (Box::new(Encoder::new(options.clone().background(true))), content.to_vec(), wire.clone()),
        (Box::new(Decoder::new().background(true)), wire, content.to_vec()),
    ]
}

/// Polls until the machine is pending or done, and tells whether it is done.
fn advance(
    machine: &mut dyn Machine,
    waker: &Waker,
    input: &mut &[u8],
    op: Op,
    output: &mut Vec<u8>,
) -> bool {
    let (mut cx, mut room) = (Context::from_waker(waker), vec![0; 100_000]);
    while let Poll::Ready(progress) = machine.poll_step(&mut cx, input, &mut room, op) {
        let Progress { consumed, produced, status } = progress.unwrap();
        output.extend_from_slice(&room[..produced]);
        *input = &input[consumed..];
        if status != Status::NeedsOutput && consumed + produced == 0 {
            return true;
        }
    }
    false
}

#[test]
fn a_machine_is_pending_while_the_worker_is_held_and_is_woken_after() {
    let long_blocks = Options::new(Method::Huffman).partition(Partition::fixed(1 << 20).unwrap());
    // Even a frame's only block goes to the worker, and a quick method's if it is long.
    let cases = [(5000, Method::Bwt.into()), (5000, Method::Mix.into()), (600_000, long_blocks)];
    for (len, options) in cases {
        use_pool(1);
        for (mut machine, input, expected) in machines(&text(len, 1), &options) {
            let (hold, (waker, woken)) = (hold_worker(), noted_waker());
            let (mut input, mut output) = (&input[..], Vec::new());
            assert!(!advance(&mut *machine, &waker, &mut input, Op::Finish, &mut output));
            assert!(output.len() <= 10 && woken.try_recv().is_err());
            drop(hold);
            woken.recv().unwrap();
            assert!(advance(&mut *machine, &waker, &mut input, Op::Finish, &mut output));
            assert!(output == expected);
        }
    }
}

#[test]
fn a_machine_that_waits_for_input_is_woken_for_a_finished_job() {
    use_pool(1);
    let [(mut encoder, content, _), (mut decoder, ..)] =
        machines(&text(128 << 10, 2), &Method::Arithmetic.into());
    let mut bytes = content.clone();
    for machine in [&mut encoder, &mut decoder] {
        let (hold, (waker, woken), mut output) = (hold_worker(), noted_waker(), Vec::new());
        let mut input = &bytes[..];
        assert!(!advance(machine, &waker, &mut input, Op::Continue, &mut output));
        assert!(input.is_empty());
        drop(hold);
        woken.recv().unwrap();
        assert!(advance(machine, &waker, &mut input, Op::Continue, &mut output));
        bytes = output;
    }
    assert!(bytes == content);
}

#[test]
fn a_held_worker_holds_the_writer_back_but_not_a_reset_or_a_drop() {
    use_pool(1);
    for (mut machine, input, _) in machines(&text(2 << 20, 3), &Method::Rans.into()) {
        let _hold = hold_worker();
        // The cancelled jobs still crowd the held pool, so after a reset it may take only one.
        for least_taken in [input.len() / 4, input.len() / 10] {
            machine.reset();
            let mut rest = &input[..];
            assert!(!advance(&mut *machine, Waker::noop(), &mut rest, Op::Finish, &mut Vec::new()));
            let taken = input.len() - rest.len();
            assert!((least_taken..input.len() * 3 / 4).contains(&taken), "{taken} bytes");
        }
        drop(machine);
    }
}

#[cfg(feature = "tokio")]
#[test]
fn a_panic_comes_out_of_an_async_adapter_which_then_fails_and_never_ends_cleanly() {
    use crate::tokio::{bufread::Reader, write::Writer};
    use futures::executor::block_on;
    use std::string::ToString;
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    fn assert_panics_then_fails(mut call: impl FnMut() -> std::io::Result<()>) {
        let panic = catch_unwind(AssertUnwindSafe(&mut call)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"the test's own panic"));
        for _ in 0..2 {
            assert!(call().unwrap_err().to_string().contains("a worker thread panicked"));
        }
    }

    use_pool(1).jobs_panic.store(true, core::sync::atomic::Ordering::Relaxed);
    let cases = || machines(&text(5000, 4), &Method::Bwt.into());
    for (machine, input, _) in cases() {
        let mut reader = Reader::with_machine(&input[..], machine);
        assert_panics_then_fails(|| block_on(reader.read_to_end(&mut Vec::new())).map(drop));
    }
    for (machine, input, _) in cases() {
        let (mut writer, mut rest) = (Writer::with_machine(Vec::new(), machine), &input[..]);
        assert_panics_then_fails(|| {
            block_on(writer.write_all_buf(&mut rest)).and_then(|()| block_on(writer.shutdown()))
        });
    }
}
