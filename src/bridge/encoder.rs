//! A foreign encoder as a machine.

use super::call::{MOST_IDLE_CALLS, call};
use crate::bits::Queue;
use crate::error::Error;
use crate::machine::{Machine, Op, Progress, Status};
use alloc::boxed::Box;
use compression_codecs::EncodeV2;
use core::fmt;

type Coder = Box<dyn EncodeV2 + Send + Sync>;

/// The room for one call of a flush or a finish.
const CLOSING_ROOM: usize = 16 << 10;

/// The [`Machine`] for any encoder of `compression-codecs`. The [module](super) has an example.
///
/// Its errors are [`Error::Custom`], and repeat until it is reset.
#[must_use]
pub struct Encoder {
    make: Box<dyn Fn() -> Coder + Send + Sync>,
    coder: Coder,
    /// The output of a flush or the finish. These run to their end at once, because some coders
    /// take no input in the middle of one, and others begin a flush anew for each small buffer.
    queue: Queue,
    /// Whether content has come since the last flush.
    unflushed: bool,
    /// How the stream ended, once it has.
    end: Option<Result<(), Error>>,
}

impl Encoder {
    /// Makes a machine of the encoder that `make` returns. A [`reset`](Machine::reset) calls it
    /// again, as those encoders cannot start over.
    pub fn new<E: EncodeV2 + Send + Sync + 'static>(
        make: impl Fn() -> E + Send + Sync + 'static,
    ) -> Self {
        let make = Box::new(move || Box::new(make()) as Coder);
        Self { coder: make(), make, queue: Queue::default(), unflushed: false, end: None }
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
        progress.status = loop {
            progress.produced += self.queue.move_to(&mut output[progress.produced..]);
            let (input, room) = (&input[progress.consumed..], &mut output[progress.produced..]);
            if !self.queue.is_empty() || (room.is_empty() && !input.is_empty()) {
                return Ok(());
            }
            if !input.is_empty() {
                let called = call(input, room, |input, room| self.coder.encode(input, room));
                progress.consumed += called.consumed;
                progress.produced += called.produced;
                self.unflushed = true;
                count_idle(&mut idle_calls, called.is_idle())?;
                called.result.map_err(Error::custom)?;
                continue;
            }
            match op {
                _ if self.end.is_some() => break Status::Done,
                Op::Continue => break Status::NeedsInput,
                Op::Flush if !self.unflushed => break Status::Flushed,
                Op::Flush | Op::Finish => self.close(op)?,
            }
        };
        Ok(())
    }

    /// Carries out a whole flush or finish, into the queue.
    fn close(&mut self, op: Op) -> Result<(), Error> {
        let (queue, mut idle_calls) = (self.queue.back(), 0);
        loop {
            let start = queue.len();
            queue.resize(start + CLOSING_ROOM, 0);
            let called = call(&[], &mut queue[start..], |_, room| match op {
                Op::Finish => self.coder.finish(room),
                _ => self.coder.flush(room),
            });
            queue.truncate(start + called.produced);
            count_idle(&mut idle_calls, called.is_idle())?;
            if called.result.map_err(Error::custom)? {
                self.unflushed = false;
                self.end = (op == Op::Finish).then_some(Ok(()));
                return Ok(());
            }
        }
    }
}

fn count_idle(idle_calls: &mut usize, is_idle: bool) -> Result<(), Error> {
    *idle_calls = if is_idle { *idle_calls + 1 } else { 0 };
    if *idle_calls > MOST_IDLE_CALLS {
        return Err(Error::custom("the encoder is stuck: it neither takes nor gives any bytes"));
    }
    Ok(())
}

impl Machine for Encoder {
    fn step(&mut self, input: &[u8], output: &mut [u8], op: Op) -> Result<Progress, Error> {
        match &self.end {
            Some(Err(error)) => return Err(error.clone()),
            Some(Ok(())) if !input.is_empty() => return Err(Error::Finished),
            _ => {}
        }
        let mut progress = Progress { consumed: 0, produced: 0, status: Status::NeedsOutput };
        if let Err(error) = self.run(input, output, op, &mut progress) {
            self.end = Some(Err(error.clone()));
            if progress.consumed == 0 && progress.produced == 0 {
                return Err(error);
            }
        }
        Ok(progress)
    }

    fn reset(&mut self) {
        self.coder = (self.make)();
        self.queue.clear();
        (self.unflushed, self.end) = (false, None);
    }

    /// No caller can know when a foreign encoder has output, so none can miss it until a flush.
    fn input_before_output(&self) -> usize {
        if self.end.is_none() { usize::MAX } else { 0 }
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("end", &self.end).finish_non_exhaustive()
    }
}
