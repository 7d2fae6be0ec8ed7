//! Every adapter behind one interface, in which `Pending` is `WouldBlock`.

use super::pipe::Pipe;
use std::cell::Cell;
use std::io::{self, BufRead, Write};
use std::task::{Context, Poll};
use surprisal::{Error, Machine, Op, Progress};

pub type AnyMachine = Box<dyn Machine>;

thread_local! {
    /// Whether a machine has been pending since this was last taken. A caller then knows that
    /// output may come without more input.
    pub static MACHINE_WAS_PENDING: Cell<bool> = const { Cell::new(false) };
}

/// Sets [`MACHINE_WAS_PENDING`].
struct Watched(AnyMachine);

impl Machine for Watched {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        self.0.step(input, output, op)
    }

    fn poll_step(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        let stepped = self.0.poll_step(cx, input, output, op);
        MACHINE_WAS_PENDING.set(MACHINE_WAS_PENDING.get() || stepped.is_pending());
        stepped
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn input_before_output(&self) -> usize {
        self.0.input_before_output()
    }
}

/// What both sides have.
pub trait Common {
    fn try_finish(&mut self) -> io::Result<()>;
    fn reset(&mut self, pipe: Pipe);
    fn totals(&self) -> (u64, u64);
}

pub trait Puller: Common + BufRead {}
impl<T: Common + BufRead> Puller for T {}

pub trait Pusher: Common + Write {
    /// Shuts down or closes, where there is such a thing, and finishes otherwise.
    fn close(&mut self) -> io::Result<()> {
        self.try_finish()
    }
}

pub enum Open {
    Pull(Box<dyn Puller>),
    Push(Box<dyn Pusher>),
}

impl Open {
    pub fn common(&mut self) -> &mut dyn Common {
        match self {
            Self::Pull(puller) => &mut **puller,
            Self::Push(pusher) => &mut **pusher,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adapter {
    Read,
    BufRead,
    Write,
    #[cfg(feature = "tokio")]
    TokioBufRead,
    #[cfg(feature = "tokio")]
    TokioWrite,
    #[cfg(feature = "futures-io")]
    FuturesBufRead,
    #[cfg(feature = "futures-io")]
    FuturesWrite,
}

impl Adapter {
    pub const PULLERS: &[Self] = &[
        Self::Read,
        Self::BufRead,
        #[cfg(feature = "tokio")]
        Self::TokioBufRead,
        #[cfg(feature = "futures-io")]
        Self::FuturesBufRead,
    ];

    pub const PUSHERS: &[Self] = &[
        Self::Write,
        #[cfg(feature = "tokio")]
        Self::TokioWrite,
        #[cfg(feature = "futures-io")]
        Self::FuturesWrite,
    ];

    pub fn all() -> Vec<Self> {
        [Self::PULLERS, Self::PUSHERS].concat()
    }

    pub fn is_async(self) -> bool {
        !matches!(self, Self::Read | Self::BufRead | Self::Write)
    }

    pub fn open(self, pipe: &Pipe, machine: impl Machine + 'static) -> Open {
        self.open_with(pipe.clone(), Box::new(machine), false)
    }

    /// Only the async pullers can flush on idle.
    #[allow(unused_variables, reason = "there may be no async adapter")]
    pub fn open_with(self, pipe: Pipe, machine: AnyMachine, flush_on_idle: bool) -> Open {
        use surprisal::{bufread, read, write};
        let machine: AnyMachine = Box::new(Watched(machine));
        match self {
            Self::Read => Open::Pull(Box::new(read::Reader::with_machine(pipe, machine))),
            Self::BufRead => Open::Pull(Box::new(bufread::Reader::with_machine(pipe, machine))),
            Self::Write => Open::Push(Box::new(write::Writer::with_machine(pipe, machine))),
            #[cfg(feature = "tokio")]
            Self::TokioBufRead => polled::with_tokio::puller(pipe, machine, flush_on_idle),
            #[cfg(feature = "tokio")]
            Self::TokioWrite => polled::with_tokio::pusher(pipe, machine),
            #[cfg(feature = "futures-io")]
            Self::FuturesBufRead => polled::with_futures::puller(pipe, machine, flush_on_idle),
            #[cfg(feature = "futures-io")]
            Self::FuturesWrite => polled::with_futures::pusher(pipe, machine),
        }
    }

    pub fn puller(self, pipe: &Pipe, machine: impl Machine + 'static) -> Box<dyn Puller> {
        let Open::Pull(puller) = self.open(pipe, machine) else { panic!("{self:?} pushes") };
        puller
    }

    pub fn pusher(self, pipe: &Pipe, machine: impl Machine + 'static) -> Box<dyn Pusher> {
        let Open::Push(pusher) = self.open(pipe, machine) else { panic!("{self:?} pulls") };
        pusher
    }
}

macro_rules! common {
    ($type:ty, |$this:ident| $adapter:expr, $try_finish:expr) => {
        impl Common for $type {
            fn try_finish(&mut self) -> io::Result<()> {
                let $this = self;
                $try_finish
            }

            fn reset(&mut self, pipe: Pipe) {
                let $this = self;
                drop($adapter.reset(pipe));
            }

            fn totals(&self) -> (u64, u64) {
                let $this = self;
                ($adapter.total_in(), $adapter.total_out())
            }
        }
    };
}

common!(surprisal::read::Reader<Pipe, AnyMachine>, |this| this, this.try_finish());
common!(surprisal::bufread::Reader<Pipe, AnyMachine>, |this| this, this.try_finish());
common!(surprisal::write::Writer<Pipe, AnyMachine>, |this| this, this.try_finish());
impl Pusher for surprisal::write::Writer<Pipe, AnyMachine> {}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
pub mod polled {
    use super::*;
    use std::pin::Pin;
    use std::sync::mpsc::{Sender, channel};
    use std::task::{Wake, Waker};
    use std::time::Duration;

    struct Woken(Sender<()>);

    impl Wake for Woken {
        fn wake(self: std::sync::Arc<Self>) {
            // A worker may wake a poll that is long over.
            let _ = self.0.send(());
        }
    }

    /// Polls once. The mock wakes the task at once whenever it is pending, and a worker does when
    /// its job is done. A `Pending` with neither is a task that would hang.
    pub fn once<T>(poll: impl FnOnce(&mut Context<'_>) -> Poll<io::Result<T>>) -> io::Result<T> {
        let (sender, woken) = channel();
        let waker = Waker::from(std::sync::Arc::new(Woken(sender)));
        let Poll::Ready(result) = poll(&mut Context::from_waker(&waker)) else {
            // With no clone of the waker left, the wait fails at once.
            drop(waker);
            let wake = woken.recv_timeout(Duration::from_secs(300));
            assert!(wake.is_ok(), "pending with nothing to wake the task");
            return Err(io::ErrorKind::WouldBlock.into());
        };
        result
    }

    macro_rules! runtime {
        ($runtime:ident, $poll_close:ident) => {
            use super::*;
            use surprisal::$runtime::{bufread, write};
            use $runtime::io::{AsyncBufRead, AsyncRead, AsyncWrite};

            struct Reader(bufread::Reader<Pipe, AnyMachine>);
            struct Writer(write::Writer<Pipe, AnyMachine>);

            pub fn puller(pipe: Pipe, machine: AnyMachine, flush_on_idle: bool) -> Open {
                let reader = bufread::Reader::with_machine(pipe, machine);
                let reader = if flush_on_idle { reader.flush_on_idle() } else { reader };
                Open::Pull(Box::new(Reader(reader)))
            }

            pub fn pusher(pipe: Pipe, machine: AnyMachine) -> Open {
                Open::Push(Box::new(Writer(write::Writer::with_machine(pipe, machine))))
            }

            common!(Reader, |this| this.0, once(|cx| Pin::new(&mut this.0).poll_finish(cx)));
            common!(Writer, |this| this.0, once(|cx| Pin::new(&mut this.0).poll_finish(cx)));

            impl BufRead for Reader {
                fn fill_buf(&mut self) -> io::Result<&[u8]> {
                    let reader = Pin::new(&mut self.0);
                    once(|cx| reader.poll_fill_buf(cx))
                }

                fn consume(&mut self, len: usize) {
                    AsyncBufRead::consume(Pin::new(&mut self.0), len);
                }
            }

            impl Write for Writer {
                fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
                    once(|cx| Pin::new(&mut self.0).poll_write(cx, buf))
                }

                fn write_vectored(&mut self, bufs: &[io::IoSlice<'_>]) -> io::Result<usize> {
                    once(|cx| Pin::new(&mut self.0).poll_write_vectored(cx, bufs))
                }

                fn flush(&mut self) -> io::Result<()> {
                    once(|cx| Pin::new(&mut self.0).poll_flush(cx))
                }
            }

            impl Pusher for Writer {
                fn close(&mut self) -> io::Result<()> {
                    once(|cx| Pin::new(&mut self.0).$poll_close(cx))
                }
            }
        };
    }

    #[cfg(feature = "tokio")]
    pub mod with_tokio {
        runtime!(tokio, poll_shutdown);

        impl io::Read for Reader {
            /// An odd length stands for a buffer that is not initialized.
            fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
                let mut storage: Vec<u8> = Vec::with_capacity(buf.len());
                let room = &mut storage.spare_capacity_mut()[..buf.len()];
                let mut uninit = tokio::io::ReadBuf::uninit(room);
                if buf.len() % 2 == 1 {
                    once(|cx| Pin::new(&mut self.0).poll_read(cx, &mut uninit))?;
                    return io::Read::read(&mut uninit.filled(), buf);
                }
                let mut buf = tokio::io::ReadBuf::new(buf);
                once(|cx| Pin::new(&mut self.0).poll_read(cx, &mut buf))?;
                Ok(buf.filled().len())
            }
        }
    }

    #[cfg(feature = "futures-io")]
    pub mod with_futures {
        runtime!(futures, poll_close);

        impl io::Read for Reader {
            fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
                once(|cx| Pin::new(&mut self.0).poll_read(cx, buf))
            }

            fn read_vectored(&mut self, bufs: &mut [io::IoSliceMut<'_>]) -> io::Result<usize> {
                once(|cx| Pin::new(&mut self.0).poll_read_vectored(cx, bufs))
            }
        }
    }
}
