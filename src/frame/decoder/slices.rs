//! Decodes a stream that is all at hand, with threads that write straight into the caller's slice.
//!
//! The blocks' heads tell where each unit's content goes, and the markers on either side of a unit
//! verify it. Only sound streams are decoded here. Any other is left to the machine, so that the
//! error is always the one that a single thread would meet first.

use super::{Decoder, Scope};
use crate::frame::parse::grammar::{Item, Position};
use crate::machine::{Machine, Op, Status};
use crate::workers::scoped::{LEAST_SHARED, run_on};
use crate::workers::{lock, thread_count};
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::Mutex;

/// Units go to a thread in batches of at least this much content.
const LEAST_BATCH: usize = 128 << 10;

/// A long stream has longer batches, so that their list stays small.
const MOST_BATCHES: usize = 1024;

/// Units that follow each other: their bytes in the stream, and the place for their content.
struct Batch<'a> {
    wire: Range<usize>,
    out: &'a mut [u8],
}

#[derive(Default)]
struct Plan<'a> {
    batches: Vec<Batch<'a>>,
    content_len: usize,
    /// The most that one thread needs for any of the frames.
    memory: u64,
}

impl Decoder {
    /// Decodes `wire` into the front of `out`, and returns the content's length. Gives `None` if
    /// threads are not allowed or not worth it, or if there is any fault.
    pub(crate) fn decode_slices(&self, wire: &[u8], out: &mut [u8]) -> Option<usize> {
        if self.threads == 1 || out.len() < LEAST_SHARED {
            return None;
        }
        let limits = self.limits_in_force();
        let Plan { batches, content_len, memory } = self.plan(wire, out)?;
        limits.check_output(content_len as u64).ok()?;
        let list_len = batches.capacity() * size_of::<Batch<'_>>();
        let spare_memory = limits.memory.checked_sub(list_len as u64)?;
        let wanted = thread_count(self.threads).min(batches.len());
        let threads = (spare_memory / memory).min(wanted as u64);
        if threads < 2 || content_len < LEAST_SHARED {
            return None;
        }

        let (batches, has_failed) = (Mutex::new(batches.into_iter()), AtomicBool::new(false));
        let next_batch = || lock(&batches).next().filter(|_| !has_failed.load(Relaxed));
        let share = limits.max_memory(spare_memory / threads);
        let codebooks = &self.reader.settings.codebooks;
        run_on(threads as usize, || {
            let mut decoder = Self::from(share);
            decoder.reader.settings.codebooks = codebooks.clone();
            while let Some(batch) = next_batch() {
                has_failed.fetch_or(decoder.decode_batch(wire, batch).is_none(), Relaxed);
            }
        });
        (!has_failed.into_inner()).then_some(content_len)
    }

    /// Checks the structure of `wire`, and shares `out` between its units.
    fn plan<'a>(&self, wire: &[u8], mut out: &'a mut [u8]) -> Option<Plan<'a>> {
        let (mut plan, mut position) = (Plan::default(), Position::default());
        // Where the open batch starts in the stream, and its content so far.
        let (mut start, mut len) = (0, 0);
        loop {
            let at = position.offset as usize;
            let found = position.parse(&wire[at..]).ok()?;
            position.advance(&found);
            let (end, is_last) = match found.item {
                Item::Header(header, _) => {
                    plan.memory = plan.memory.max(header.memory()?);
                    continue;
                }
                Item::Block(head) => {
                    len = head.content_len.checked_add(len)?;
                    continue;
                }
                Item::Forget | Item::Skipped(_) | Item::SkippableEnd => continue,
                Item::Restart(_) => (at, false),
                Item::End(_) => {
                    let end = at + found.len;
                    (end, end == wire.len() || self.scope == Scope::Frame)
                }
            };
            if is_last || len >= LEAST_BATCH && end - start > wire.len() / MOST_BATCHES {
                plan.batches.push(Batch { wire: start..end, out: out.split_off_mut(..len)? });
                plan.content_len += len;
                (start, len) = (end, 0);
            }
            if is_last {
                return Some(plan);
            }
        }
    }

    fn decode_batch(&mut self, wire: &[u8], batch: Batch<'_>) -> Option<()> {
        let (mut at, mut filled) = (batch.wire.start, 0);
        while at < batch.wire.end {
            self.begin_unit(at as u64);
            let step = self.step(&wire[at..], &mut batch.out[filled..], Op::Finish).ok()?;
            let (marker, ends_frame) = self.unit_end().filter(|_| step.status == Status::Done)?;
            // A restart closes one unit, and also opens the next.
            at = if ends_frame { self.offset() } else { marker } as usize;
            filled += step.produced;
        }
        (filled == batch.out.len()).then_some(())
    }
}
