//! The interface that every encoder and decoder shares.

use crate::error::Error;
use core::task::{Context, Poll};

/// An incremental coder that does no I/O and can stop at any byte of input or output.
///
/// Encoders and decoders are both machines, and every adapter is generic over this trait, so a
/// machine of your own gets all of them.
///
/// ```
/// use surprisal::{Error, Machine, Op, Progress, Status};
///
/// struct Uppercase;
///
/// impl Machine for Uppercase {
///     fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
///         let len = input.len().min(output.len());
///         output[..len].copy_from_slice(&input[..len]);
///         output[..len].make_ascii_uppercase();
///         let status = match op {
///             _ if len < input.len() => Status::NeedsOutput,
///             Op::Continue => Status::NeedsInput,
///             Op::Flush => Status::Flushed,
///             Op::Finish => Status::Done,
///         };
///         Ok(Progress { consumed: len, produced: len, status })
///     }
///
///     fn reset(&mut self) {}
/// }
///
/// let reader = surprisal::read::Reader::with_machine(&b"quiet"[..], Uppercase);
/// assert_eq!(std::io::read_to_string(reader)?, "QUIET");
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait Machine {
    /// Takes bytes from `input` and puts bytes into `output`.
    ///
    /// The caller drops the `consumed` bytes from its input, takes the `produced` ones from the
    /// front of `output`, and acts on the [`Status`]. The rest of `output` may have been used as
    /// scratch space. A step with room in `output` never returns [`Status::NeedsOutput`] without
    /// consuming or producing something.
    ///
    /// # Errors
    ///
    /// An error means that this step consumed and produced nothing. A step that has made progress
    /// returns it, and keeps the error for the next step.
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error>;

    /// Like [`step`](Self::step), for a caller that must not block. The async adapters call this.
    ///
    /// The default calls `step`. A machine that works on other threads overrides it, and gives
    /// `Pending` where `step` would wait for them. It has then consumed and produced nothing, and
    /// wakes the task of `cx` when it can go on. The caller may come back sooner, and with other
    /// arguments.
    ///
    /// With no input and [`Op::Continue`], `Pending` means that output for earlier input is still
    /// to come. The machine may well take more input meanwhile, so a caller should go on to ask
    /// its source. It is then woken by whichever of the two is ready first.
    ///
    /// # Errors
    ///
    /// As for [`step`](Self::step).
    fn poll_step(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        let _ = cx;
        Poll::Ready(self.step(input, output, op))
    }

    /// Makes the machine behave as a new one, and keeps its allocations.
    fn reset(&mut self);

    /// How many more bytes the machine is sure to take and merely hold, with no output and no
    /// error, after a step that gave [`Status::NeedsInput`]. The write adapters gather small writes
    /// up to this many. It is not part of the stable interface.
    #[doc(hidden)]
    fn input_before_output(&self) -> usize {
        0
    }
}

impl<M: Machine + ?Sized> Machine for &mut M {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        (**self).step(input, output, op)
    }

    fn poll_step(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        (**self).poll_step(cx, input, output, op)
    }

    fn reset(&mut self) {
        (**self).reset();
    }

    fn input_before_output(&self) -> usize {
        (**self).input_before_output()
    }
}

impl<M: Machine + ?Sized> Machine for alloc::boxed::Box<M> {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        (**self).step(input, output, op)
    }

    fn poll_step(
        &mut self,
        cx: &mut Context<'_>,
        input: &[u8],
        output: &mut [u8],
        op: Op,
    ) -> Poll<Result<Progress, Error>> {
        (**self).poll_step(cx, input, output, op)
    }

    fn reset(&mut self) {
        (**self).reset();
    }

    fn input_before_output(&self) -> usize {
        (**self).input_before_output()
    }
}

/// What follows the input of a [`Machine::step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "every machine must handle each case")]
pub enum Op {
    /// More input may follow, so the machine may hold data back.
    Continue,
    /// Produce everything that the input so far allows. Repeat until [`Status::Flushed`].
    Flush,
    /// No more input follows. Repeat until [`Status::Done`].
    Finish,
}

/// Why a [`Machine::step`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "every caller must handle each case")]
pub enum Status {
    /// All the input was consumed. Only [`Op::Continue`] gives this.
    NeedsInput,
    /// Step again with room in the output. The output need not be full: a machine may stop early
    /// rather than split a block between two buffers.
    NeedsOutput,
    /// All the input was consumed, and the [`Op::Flush`] is complete.
    Flushed,
    /// The stream is complete and all its output has been produced.
    Done,
}

/// What a [`Machine::step`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_structs, reason = "machines of other crates build it")]
pub struct Progress {
    /// Bytes taken from the front of the input.
    pub consumed: usize,
    /// Bytes put at the front of the output.
    pub produced: usize,
    /// Why the step returned.
    pub status: Status,
}
