//! Jobs in the order of the stream, and the coders that pass from one to the next.
//!
//! The oldest job that can start always goes first. So there are never more coders than jobs that
//! have run at once, however many units are waiting.

use super::job::Job;
use alloc::{collections::VecDeque, vec::Vec};
use core::mem::replace;
use std::thread;

pub(super) struct Lineup<J: Job> {
    slots: VecDeque<Slot<J>>,
    /// The number of the oldest job.
    first: usize,
    /// The coder as the newest job left it, once that is done.
    latest_coder: Option<J::Coder>,
    spare_coders: Vec<J::Coder>,
}

enum Slot<J: Job> {
    /// With the coder of its unit, once the job before it is done.
    Waiting(J, Option<J::Coder>),
    Running,
    /// Or with the job's panic.
    Done(thread::Result<J>),
}

impl<J: Job> Slot<J> {
    fn is_ready(&self) -> bool {
        matches!(self, Self::Waiting(job, coder) if coder.is_some() || job.opens_unit())
    }
}

impl<J: Job> Default for Lineup<J> {
    fn default() -> Self {
        Self { slots: VecDeque::new(), first: 0, latest_coder: None, spare_coders: Vec::new() }
    }
}

impl<J: Job> Lineup<J> {
    /// Adds `job`, with the caller's `coder` if it is the only one.
    pub(super) fn push(&mut self, job: J, coder: Option<J::Coder>) {
        self.slots.push_back(Slot::Waiting(job, coder.or(self.latest_coder.take())));
    }

    /// How many jobs could start now, counting no further than `most`.
    pub(super) fn ready(&self, most: usize) -> usize {
        self.slots.iter().filter(|slot| slot.is_ready()).take(most).count()
    }

    /// Takes out the oldest job that can start, with its number and a coder if there is one.
    pub(super) fn start(&mut self) -> Option<(usize, J, Option<J::Coder>)> {
        let at = self.slots.iter().position(Slot::is_ready)?;
        let Slot::Waiting(job, coder) = replace(&mut self.slots[at], Slot::Running) else {
            unreachable!("only a waiting job is ready")
        };
        Some((self.first.wrapping_add(at), job, coder.or_else(|| self.spare_coders.pop())))
    }

    /// Puts a job back, and passes its coder on.
    pub(super) fn finish(&mut self, number: usize, result: thread::Result<(J, J::Coder)>) {
        let at = number.wrapping_sub(self.first);
        let result = result.map(|(job, coder)| {
            match self.slots.get_mut(at + 1) {
                None => self.latest_coder = Some(coder),
                Some(Slot::Waiting(next, needed)) if !next.opens_unit() => *needed = Some(coder),
                Some(_) => self.spare_coders.push(coder),
            }
            job
        });
        self.slots[at] = Slot::Done(result);
    }

    pub(super) fn oldest_is_done(&self) -> bool {
        matches!(self.slots.front(), Some(Slot::Done(_)))
    }

    /// The oldest job, if it is done. With the last one, the coder goes back `home`.
    pub(super) fn pop(&mut self, home: &mut Option<J::Coder>) -> Option<thread::Result<J>> {
        if !self.oldest_is_done() {
            return None;
        }
        let Some(Slot::Done(result)) = self.slots.pop_front() else { return None };
        self.first = self.first.wrapping_add(1);
        if self.slots.is_empty() {
            *home = self.latest_coder.take();
        }
        Some(result)
    }
}
