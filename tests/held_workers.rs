//! With every worker of the pool held up, no call on an async adapter blocks.
//!
//! A call that did would never return, so these tests need no clock. The pool and the allocator
//! belong to the whole process, so this binary has only one test.

use peak_alloc::PeakAlloc;
use std::io;
use std::pin::{Pin, pin};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, RwLock};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, ThreadId};
use surprisal::{Machine, Method, Op, Options, compress, frame};

#[path = "../src/test_data.rs"]
mod test_data;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;

/// A quick method that threads take on from the start.
const METHOD: Method = Method::ShannonFano;

/// A little more than a block of it.
const ONE_JOB: usize = 140_000;

/// A waker runs on the worker that finished the job. This one keeps that worker at the gate.
struct Trap {
    /// Locked for as long as the workers are held. It is never used twice, since a worker that is
    /// slow to leave would be shut in again without telling.
    gate: Arc<RwLock<()>>,
    caught: Sender<()>,
    test_thread: ThreadId,
}

impl Wake for Trap {
    fn wake(self: Arc<Self>) {
        assert_ne!(thread::current().id(), self.test_thread);
        self.caught.send(()).unwrap();
        drop(self.gate.read());
    }
}

/// Runs `test` while no worker can take a job.
fn with_workers_held<T>(test: impl FnOnce() -> T) -> T {
    let (gate, (sender, caught)) = (Arc::new(RwLock::new(())), channel());
    let _closed = gate.write().unwrap();
    let trap = Trap { gate: gate.clone(), caught: sender, test_thread: thread::current().id() };
    let waker = Waker::from(Arc::new(trap));
    let (bait, mut output) = (test_data::text(20_000, 1), vec![0; 40_000]);
    // The pool has a thread for each core, or the two that these tests ask for.
    let mut free_workers = thread::available_parallelism().map_or(1, usize::from).max(2);
    while free_workers > 0 {
        let (mut encoder, mut rest) =
            (frame::Encoder::new(Options::new(METHOD).threads(2)), &bait[..]);
        let cx = &mut Context::from_waker(&waker);
        // A job that is done before anyone waits for it wakes nobody, and another is tried.
        loop {
            match encoder.poll_step(cx, rest, &mut output, Op::Flush).map(Result::unwrap) {
                Poll::Ready(progress) if progress.status == surprisal::Status::Flushed => break,
                Poll::Ready(progress) => rest = &rest[progress.consumed..],
                Poll::Pending => break free_workers -= caught.recv().map(|()| 1).unwrap(),
            }
        }
    }
    test()
}

/// An executor for one task, which shows what it is woken for.
struct Task {
    waker: Waker,
    wakes: Receiver<()>,
}

struct Signal(Sender<()>);

impl Wake for Signal {
    fn wake(self: Arc<Self>) {
        let _ = self.0.send(());
    }
}

impl Task {
    fn new() -> Self {
        let (sender, wakes) = channel();
        Self { waker: Arc::new(Signal(sender)).into(), wakes }
    }

    fn was_woken(&self) -> bool {
        self.wakes.try_iter().count() > 0
    }

    /// Polls for as long as the future wakes itself, and then drops it.
    fn run_until_stalled<T>(&self, future: impl Future<Output = io::Result<T>>) -> Poll<T> {
        let mut future = pin!(future);
        loop {
            let poll = future.as_mut().poll(&mut Context::from_waker(&self.waker));
            if !self.was_woken() || poll.is_ready() {
                return poll.map(Result::unwrap);
            }
        }
    }

    fn wait_for_wake(&self) {
        self.wakes.recv().unwrap();
    }
}

/// A source that is pending when it has no bytes, and wakes its reader when it gets more.
#[derive(Default)]
struct Feed {
    bytes: Vec<u8>,
    consumed: usize,
    ended: bool,
    reader: Option<Waker>,
}

impl Feed {
    fn give(&mut self, bytes: &[u8], ended: bool) {
        self.bytes.extend_from_slice(bytes);
        self.ended = ended;
        self.reader.take().into_iter().for_each(Waker::wake);
    }

    fn poll_rest(&mut self, cx: &Context<'_>) -> Poll<io::Result<&[u8]>> {
        if self.consumed == self.bytes.len() && !self.ended {
            self.reader = Some(cx.waker().clone());
            return Poll::Pending;
        }
        Poll::Ready(Ok(&self.bytes[self.consumed..]))
    }
}

type AnyMachine = Box<dyn Machine>;

/// A way to make a machine, an input for it, and what the blocking adapters make of that.
struct Case<'a> {
    machine: &'a dyn Fn() -> AnyMachine,
    input: &'a [u8],
    output: &'a [u8],
}

macro_rules! runtime_checks {
    ($runtime:ident, $close:ident) => {
        use super::*;
        use futures::executor::block_on;
        use surprisal::$runtime::{bufread::Reader, write::Writer};
        use $runtime::io::{AsyncBufRead, AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWriteExt};

        impl AsyncBufRead for Feed {
            fn poll_fill_buf(
                self: Pin<&mut Self>,
                cx: &mut Context<'_>,
            ) -> Poll<io::Result<&[u8]>> {
                self.get_mut().poll_rest(cx)
            }

            fn consume(mut self: Pin<&mut Self>, len: usize) {
                self.consumed += len;
            }
        }

        pub fn check(case: &Case<'_>) {
            a_writer_is_held_back_and_woken(case);
            a_reader_is_woken_by_its_source_and_by_a_worker(case);
            reset_and_drop_return_at_once(case);
        }

        fn a_writer_is_held_back_and_woken(case: &Case<'_>) {
            let (task, mut writer) =
                (Task::new(), Writer::with_machine(Vec::new(), (case.machine)()));
            with_workers_held(|| {
                assert!(task.run_until_stalled(writer.write_all(case.input)).is_pending());
            });
            task.wait_for_wake();
            let rest = &case.input[writer.total_in() as usize..];
            assert!(rest.len() > case.input.len() / 8, "the writer hoards");
            block_on(writer.write_all(rest)).unwrap();
            assert!(block_on(writer.finish()).unwrap() == case.output);
        }

        fn a_reader_is_woken_by_its_source_and_by_a_worker(case: &Case<'_>) {
            let (task, mut reader) =
                (Task::new(), Reader::with_machine(Feed::default(), (case.machine)()));
            let (start, rest) = case.input.split_at(ONE_JOB + 1);
            let mut output = Vec::new();
            with_workers_held(|| {
                for piece in start.chunks(ONE_JOB) {
                    assert!(task.run_until_stalled(reader.read_to_end(&mut output)).is_pending());
                    reader.get_mut().give(piece, false);
                    assert!(task.was_woken(), "the source has no waker");
                }
                assert!(task.run_until_stalled(reader.read_to_end(&mut output)).is_pending());
                assert_eq!(reader.total_in(), start.len() as u64);
            });
            task.wait_for_wake();
            assert!(!block_on(reader.fill_buf()).unwrap().is_empty());
            reader.get_mut().give(rest, true);
            block_on(reader.read_to_end(&mut output)).unwrap();
            assert!(output == case.output);
        }

        fn reset_and_drop_return_at_once(case: &Case<'_>) {
            let (task, start) = (Task::new(), &case.input[..ONE_JOB]);
            let writer = || Writer::with_machine(Vec::new(), (case.machine)());
            let reader = || Reader::with_machine(start, (case.machine)());
            let (mut writers, mut readers) = (vec![writer(), writer()], vec![reader(), reader()]);
            with_workers_held(|| {
                for (writer, reader) in writers.iter_mut().zip(&mut readers) {
                    assert!(task.run_until_stalled(writer.write_all(start)).is_ready());
                    assert!(task.run_until_stalled(writer.flush()).is_pending());
                    assert!(task.run_until_stalled(writer.$close()).is_pending());
                    assert!(
                        task.run_until_stalled(reader.read_to_end(&mut Vec::new())).is_pending()
                    );
                }
                drop((writers.pop(), readers.pop()));
                writers[0].reset(Vec::new());
                readers[0].reset(case.input);
            });
            let mut output = Vec::new();
            block_on(readers[0].read_to_end(&mut output)).unwrap();
            block_on(writers[0].write_all(case.input)).unwrap();
            assert!(
                output == case.output && block_on(writers.remove(0).finish()).unwrap() == output
            );
        }

        pub fn a_short_message_needs_no_worker(options: Options, decoder: frame::Decoder) {
            let (task, message) = (Task::new(), test_data::text(300, 2));
            let mut chain = Writer::with_machine(
                Writer::with_machine(Vec::new(), decoder),
                frame::Encoder::new(options),
            );
            with_workers_held(|| {
                assert!(task.run_until_stalled(chain.write_all(&message)).is_ready());
                assert!(task.run_until_stalled(chain.flush()).is_ready());
            });
            assert_eq!(chain.get_ref().get_ref(), &message);
        }
    };
}

mod with_tokio {
    runtime_checks!(tokio, shutdown);

    impl AsyncRead for Feed {
        fn poll_read(
            self: Pin<&mut Self>,
            _: &mut Context<'_>,
            _: &mut tokio::io::ReadBuf<'_>,
        ) -> Poll<io::Result<()>> {
            unreachable!("the adapters read from the source's buffer")
        }
    }
}

mod with_futures {
    runtime_checks!(futures, close);

    impl AsyncRead for Feed {
        fn poll_read(
            self: Pin<&mut Self>,
            _: &mut Context<'_>,
            _: &mut [u8],
        ) -> Poll<io::Result<usize>> {
            unreachable!("the adapters read from the source's buffer")
        }
    }
}

#[test]
fn no_call_blocks_and_nothing_is_lost_or_leaked() {
    let content = test_data::skewed(MIB, 1).repeat(12);
    let wire = compress(&content, METHOD);
    let baseline = HEAP.current_usage();
    // Each runtime's traits lead to the same pumps, so each takes one way of having workers.
    let (background, threaded) = ((1, true), (2, false));
    type Check = fn(&Case<'_>);
    let runtimes: [(_, Check, fn(_, _)); 2] = [
        (background, with_futures::check, with_futures::a_short_message_needs_no_worker),
        (threaded, with_tokio::check, with_tokio::a_short_message_needs_no_worker),
    ];
    for ((threads, background), check, check_short_message) in runtimes {
        let options = Options::new(METHOD).threads(threads).background(background);
        let decoder = || frame::Decoder::new().threads(threads).background(background);
        let encoder = || Box::new(frame::Encoder::new(&options)) as AnyMachine;
        check(&Case { machine: &encoder, input: &content, output: &wire });
        check(&Case { machine: &|| Box::new(decoder()), input: &wire, output: &content });
        check_short_message(options.clone(), decoder());
    }
    // Workers free what abandoned jobs held before they take another, such as the traps.
    let kept = with_workers_held(|| HEAP.current_usage()).saturating_sub(baseline);
    assert!(kept < MIB / 2, "{kept} bytes are left behind");
}
