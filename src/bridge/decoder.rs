//! A foreign decoder as a machine.

use super::call::{Called, MOST_IDLE_CALLS, call};
use crate::error::Error;
use crate::machine::{Machine, Op, Progress, Status};
use alloc::boxed::Box;
use compression_codecs::DecodeV2;
use core::fmt;
use std::io;

type Coder = Box<dyn DecodeV2 + Send + Sync>;

/// The [`Machine`] for any decoder of `compression-codecs`. The [module](super) has an example.
///
/// Like the decoder of frames, it reads joined streams as one, and gives [`Error::Truncated`] or
/// [`Error::EmptyInput`] for input that ends too soon. Any other failure is [`Error::Custom`]. An
/// error repeats until the machine is reset.
#[must_use]
pub struct Decoder {
    make: Box<dyn Fn() -> Coder + Send + Sync>,
    coder: Coder,
    single_frame: bool,
    phase: Phase,
    /// The input consumed so far.
    offset: u64,
}

#[derive(Clone, Debug)]
enum Phase {
    /// Inside a stream, with nothing to give until more input comes.
    Starved,
    /// Inside a stream, and it may have output without more input.
    Decoding,
    /// The stream's input has all been read, or there is no more.
    Ending,
    BetweenStreams,
    Failed(Error),
}

impl Decoder {
    /// Makes a machine of the decoder that `make` returns. A [`reset`](Machine::reset) calls it
    /// again.
    pub fn new<D: DecodeV2 + Send + Sync + 'static>(
        make: impl Fn() -> D + Send + Sync + 'static,
    ) -> Self {
        let make = Box::new(move || Box::new(make()) as Coder);
        Self { coder: make(), make, single_frame: false, phase: Phase::Starved, offset: 0 }
    }

    /// Stops after one stream, such as a gzip member or a zstd frame, so that other data may
    /// follow it.
    pub fn single_frame(self) -> Self {
        Self { single_frame: true, ..self }
    }

    /// Adds to `progress`, and leaves its status as it is for want of room.
    fn run(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        op: Op,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let mut idle_calls = 0;
        loop {
            let (input, room) = (&input[progress.consumed..], &mut output[progress.produced..]);
            if let Some(status) = self.resting_status(input, op)? {
                progress.status = status;
                return Ok(());
            }
            if room.is_empty() {
                return Ok(());
            }
            let called = match self.phase {
                Phase::Ending => self.end_stream(room),
                _ => self.decode(input, room),
            };
            progress.consumed += called.consumed;
            progress.produced += called.produced;
            self.offset += called.consumed as u64;
            idle_calls = if called.is_idle() { idle_calls + 1 } else { 0 };
            called.result.map_err(|error| self.explain(&error))?;
            if idle_calls > MOST_IDLE_CALLS {
                return Err(self.explain(&io::Error::other("the decoder is stuck")));
            }
        }
    }

    /// The status to return, if the coder needs no call. Otherwise this makes it ready for one.
    fn resting_status(&mut self, input: &[u8], op: Op) -> Result<Option<Status>, Error> {
        match (&self.phase, input.is_empty(), op) {
            (Phase::Failed(error), ..) => return Err(error.clone()),
            (Phase::BetweenStreams, ..) if self.single_frame => return Ok(Some(Status::Done)),
            (Phase::BetweenStreams, false, _) => {
                self.coder.reinit().map_err(Error::custom)?;
                self.phase = Phase::Starved;
            }
            (Phase::BetweenStreams, true, Op::Finish) => return Ok(Some(Status::Done)),
            (Phase::Starved, true, Op::Finish) if self.offset == 0 => {
                return Err(Error::EmptyInput);
            }
            (Phase::Starved, true, Op::Finish) => self.phase = Phase::Ending,
            (Phase::Starved | Phase::BetweenStreams, true, Op::Flush) => {
                return Ok(Some(Status::Flushed));
            }
            (Phase::Starved | Phase::BetweenStreams, true, _) => {
                return Ok(Some(Status::NeedsInput));
            }
            _ => {}
        }
        Ok(None)
    }

    fn decode(&mut self, input: &[u8], room: &mut [u8]) -> Called<bool> {
        let mut called = call(input, room, |input, room| self.coder.decode(input, room));
        // Only a call can show that no output is left, and some coders take that call for an error.
        let is_starved = input.is_empty() && called.is_idle();
        if is_starved && called.result.is_err() {
            called.result = Ok(false);
        }
        self.phase = match called.result {
            Ok(true) => Phase::Ending,
            _ if is_starved => Phase::Starved,
            _ => Phase::Decoding,
        };
        called
    }

    fn end_stream(&mut self, room: &mut [u8]) -> Called<bool> {
        let called = call(&[], room, |_, room| self.coder.finish(room));
        if let Ok(true) = called.result {
            self.phase = Phase::BetweenStreams;
        }
        called
    }

    /// The coders do not agree on an error kind for a cut, but it is why they fail to end.
    fn explain(&self, error: &io::Error) -> Error {
        match self.phase {
            Phase::Ending => Error::truncated(self.offset),
            _ => Error::custom(format_args!(
                "cannot decode the data near byte {}: {error}",
                self.offset
            )),
        }
    }
}

impl Machine for Decoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        let mut progress = Progress { consumed: 0, produced: 0, status: Status::NeedsOutput };
        if let Err(error) = self.run(input, output, op, &mut progress) {
            self.phase = Phase::Failed(error.clone());
            if progress.consumed == 0 && progress.produced == 0 {
                return Err(error);
            }
        }
        Ok(progress)
    }

    fn reset(&mut self) {
        (self.coder, self.phase, self.offset) = ((self.make)(), Phase::Starved, 0);
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("phase", &self.phase)
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}
