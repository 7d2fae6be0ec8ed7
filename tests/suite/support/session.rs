//! Drives any adapter through a schedule, as a patient caller would.

use super::adapters::{Adapter, MACHINE_WAS_PENDING, Open};
use super::pipe::{Event, Injected, Pipe};
use std::io::{self, ErrorKind};
use surprisal::Machine;

/// How both ends of an adapter behave. Each list repeats for ever.
#[derive(Clone, Debug)]
pub struct Schedule {
    /// At least one of them moves bytes.
    pub events: Vec<Event>,
    /// The lengths of the caller's buffers, none of them zero. A read of a multiple of three
    /// goes through `fill_buf`, and such a write is vectored.
    pub lengths: Vec<usize>,
}

impl Schedule {
    pub fn smooth() -> Self {
        Self { events: vec![Event::Move(usize::MAX)], lengths: vec![1 << 16] }
    }

    /// One byte at a time, with every kind of trouble before each.
    pub fn trickle() -> Self {
        let events = vec![Event::Stall, Event::Interrupt, Event::Fail, Event::Move(1)];
        Self { events, lengths: vec![1] }
    }

    /// Pieces on both sides of the buffers' and blocks' sizes.
    pub fn ragged() -> Self {
        use Event::{Fail, Interrupt, Move, Stall};
        let events = vec![Move(7), Stall, Move(300_000), Move(2), Fail, Move(2049), Interrupt];
        Self { events, lengths: vec![5, 1023, 2, 140_001, 9, 4096, 300_002, 270_000] }
    }

    /// Reads a schedule from arbitrary bytes.
    pub fn from_bytes(events: &[u8], lengths: &[u8]) -> Self {
        let length = |byte: u8| 1 + (usize::from(byte & 15) << (byte >> 4));
        let event = |&byte: &u8| match byte {
            0 => Event::Fail,
            1 => Event::Interrupt,
            byte if byte % 4 == 2 => Event::Stall,
            byte => Event::Move(length(byte)),
        };
        Self {
            events: events.iter().map(event).chain([Event::Move(64)]).collect(),
            lengths: lengths.iter().map(|&byte| length(byte)).chain([64]).collect(),
        }
    }
}

/// An adapter on a mock. Its methods retry through the schedule's trouble, and give only the
/// errors that the mock did not cause.
pub struct Session {
    pub pipe: Pipe,
    pub adapter: Open,
    lengths: std::iter::Cycle<std::vec::IntoIter<usize>>,
    /// What a puller has handed out.
    pulled: Vec<u8>,
    scratch: Vec<u8>,
    failures_seen: usize,
}

impl Session {
    pub fn new(adapter: Adapter, machine: impl Machine + 'static, schedule: &Schedule) -> Self {
        Self::with(schedule, |pipe| adapter.open(pipe, machine))
    }

    pub fn with(schedule: &Schedule, open: impl FnOnce(&Pipe) -> Open) -> Self {
        let pipe = Pipe::new(&schedule.events);
        pipe.state().open = true;
        let lengths = schedule.lengths.clone().into_iter().cycle();
        let (pulled, scratch) = (Vec::new(), Vec::new());
        Self { adapter: open(&pipe), pipe, lengths, pulled, scratch, failures_seen: 0 }
    }

    /// All that has come out of the adapter.
    pub fn output(&self) -> Vec<u8> {
        match self.adapter {
            Open::Pull(_) => self.pulled.clone(),
            Open::Push(_) => self.pipe.contents(),
        }
    }

    /// Gives the adapter more input. A puller is read until it waits for yet more.
    pub fn feed(&mut self, mut input: &[u8]) -> io::Result<()> {
        if let Open::Pull(_) = self.adapter {
            self.pipe.state().bytes.extend_from_slice(input);
            return self.pull();
        }
        while !input.is_empty() {
            let len = input.len().min(self.next_length());
            let taken = self.push(|pusher| match len.is_multiple_of(3) {
                true => {
                    let (head, body) = input[..len].split_at(len / 16);
                    pusher.write_vectored(&[head, b"", body].map(io::IoSlice::new))
                }
                false => pusher.write(&input[..len]),
            })?;
            assert_ne!(taken, 0, "a write takes something or fails");
            input = &input[taken..];
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.push(|pusher| pusher.flush())
    }

    pub fn close(&mut self) -> io::Result<()> {
        self.push(|pusher| pusher.close())
    }

    /// Ends the input, and runs the adapter to its end.
    pub fn end(&mut self) -> io::Result<()> {
        self.pipe.state().open = false;
        if let Open::Pull(_) = self.adapter {
            self.pull()?;
        }
        self.retry(|adapter| adapter.common().try_finish())?;
        assert_eq!(self.failures_seen, self.pipe.state().failures, "an error is lost or repeated");
        Ok(())
    }

    /// Feeds all of `input`, ends it and gives the output.
    pub fn run(&mut self, input: &[u8]) -> io::Result<Vec<u8>> {
        self.feed(input)?;
        self.end()?;
        let output = self.output();
        assert_eq!(self.adapter.common().totals().1, output.len() as u64);
        Ok(output)
    }

    /// Resets the adapter onto a new pipe with the same schedule.
    pub fn reset(&mut self) {
        let pipe = Pipe::new(&self.pipe.state().events);
        pipe.state().open = true;
        self.adapter.common().reset(pipe.clone());
        (self.pipe, self.pulled, self.failures_seen) = (pipe, Vec::new(), 0);
    }

    fn next_length(&mut self) -> usize {
        self.lengths.next().expect("the schedule has lengths")
    }

    fn push<T>(
        &mut self,
        mut call: impl FnMut(&mut dyn super::adapters::Pusher) -> io::Result<T>,
    ) -> io::Result<T> {
        self.retry(|adapter| match adapter {
            Open::Push(pusher) => call(&mut **pusher),
            Open::Pull(_) => panic!("only a pusher is written to"),
        })
    }

    fn retry<T>(&mut self, mut call: impl FnMut(&mut Open) -> io::Result<T>) -> io::Result<T> {
        loop {
            match call(&mut self.adapter) {
                Ok(value) => return Ok(value),
                Err(error) => self.excuse(error)?,
            }
        }
    }

    /// Reads until the stream ends or the adapter waits for input that has not been fed.
    fn pull(&mut self) -> io::Result<()> {
        loop {
            let starvations = self.pipe.state().starvations;
            match self.pull_once() {
                Ok(0) => return Ok(()),
                Ok(_) => {}
                Err(error) if self.pipe.state().starvations == starvations => self.excuse(error)?,
                Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
                Err(_) if MACHINE_WAS_PENDING.take() => std::thread::yield_now(),
                Err(_) => return Ok(()),
            }
        }
    }

    fn pull_once(&mut self) -> io::Result<usize> {
        let limit = self.next_length();
        let Open::Pull(puller) = &mut self.adapter else { panic!("only a puller is read") };
        if limit.is_multiple_of(3) {
            let shown = puller.fill_buf()?;
            let len = shown.len().min(limit);
            self.pulled.extend_from_slice(&shown[..len]);
            puller.consume(len);
            return Ok(len);
        }
        if self.scratch.len() < limit {
            self.scratch = vec![0; limit];
        }
        let len = puller.read(&mut self.scratch[..limit])?;
        self.pulled.extend_from_slice(&self.scratch[..len]);
        Ok(len)
    }

    fn excuse(&mut self, error: io::Error) -> io::Result<()> {
        match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::Interrupted => {}
            ErrorKind::ConnectionReset => {
                assert!(error.get_ref().is_some_and(|cause| cause.is::<Injected>()));
                self.failures_seen += 1;
            }
            _ => return Err(error),
        }
        Ok(())
    }
}
