//! Turns the scanner's items into checked content, on this thread or through jobs.

use super::jobs::{DecodeJobs, Restart, Step};
use crate::codebook::Shelf;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::format::checksum::Tally;
use crate::frame::format::header::Header;
use crate::frame::parse::scanner::{Found, Item, Visit};
use crate::frame::step::{Outbox, Output};
use crate::frame::unit::decode::UnitDecoder;
use crate::limits::Limits;
use crate::method::Setup;

pub(super) struct Content {
    cpu: Cpu,
    pub(super) limits: Limits,
    pub(super) max_message: Option<usize>,
    pub(super) codebooks: Shelf,
    /// Memory that the decoder's owner holds under the same limit.
    pub(super) reserved: u64,
    pub(super) jobs: Option<DecodeJobs>,
    pub(super) outbox: Outbox,
    /// The latest frame's coder, and a header that covers what the buffers have grown to.
    coder: Option<(Header, UnitDecoder)>,
    pub(super) stream: Stream,
}

/// How far the stream has come.
#[derive(Default)]
pub(super) struct Stream {
    /// The content of all frames, and how much of it came before the open message.
    pub(super) total: u64,
    pub(super) before_message: u64,
    /// The frame's content before the open unit, and in it.
    before_unit: Tally,
    unit: Tally,
    /// The frame's content from which on its units go to jobs.
    threads_from: Option<u64>,
    threaded: bool,
    /// What a job met after the content that is in the outbox.
    deferred: Option<Error>,
    pub(super) message: Message,
    /// Where the latest unit's restart or end marker is, once that has been verified.
    pub(super) unit_end: Option<u64>,
    pub(super) frame_ended: bool,
    /// The scanner's buffer dates from a frame with other needs.
    pub(super) needs_changed: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Message {
    #[default]
    None,
    Open,
    /// Its last block is decoded, and the caller has not been told yet.
    Ended,
}

impl Stream {
    fn close_unit(&mut self, (recorded, offset): Restart) -> Result<(), Error> {
        let unit = core::mem::take(&mut self.unit);
        self.before_unit = self.before_unit.followed_by(unit).matching(recorded, offset)?;
        self.unit_end = Some(offset);
        Ok(())
    }

    fn note_offset(&mut self, frame_content: u64) {
        self.threaded = self.threads_from.is_some_and(|from| frame_content >= from);
    }
}

impl Content {
    pub(super) fn new(cpu: Cpu) -> Self {
        let (limits, max_message, codebooks, jobs, outbox, coder, stream) = Default::default();
        Self { cpu, limits, max_message, codebooks, reserved: 0, jobs, outbox, coder, stream }
    }

    /// Acts on an item, or leaves it until there is room for it or the jobs before it are done.
    pub(super) fn take(
        &mut self,
        found: Found<'_>,
        output: &mut Output<'_>,
    ) -> Result<Visit, Error> {
        let Found { item, offset, body, .. } = found;
        if let Item::Header(header, before) = item {
            self.open_frame(&header, before.content, offset)?;
        }
        let (_, unit) = self.coder.as_mut().expect("the scanner gives a header first");
        let stream = &mut self.stream;
        match (item, self.jobs.as_mut().filter(|_| stream.threaded)) {
            (Item::Block(head), None) if output.better_in_next_step(head.content_len) => {
                return Ok(Visit::Left);
            }
            (Item::Block(head), jobs) => {
                let total = stream.total + head.content_len as u64;
                self.limits.check_output(total)?;
                let message_len = total - stream.before_message;
                if let Some(limit) = self.max_message.filter(|&limit| message_len > limit as u64) {
                    return Err(Error::ItemLimit { limit });
                }
                stream.total = total;
                if let Some(jobs) = jobs {
                    jobs.gather(Step::Block { head, body_len: body.len(), offset }, body, unit);
                } else {
                    self.outbox.write(output, head.content_len, |out| {
                        unit.read_block(head, body, offset, out).map(|()| out.len())
                    })?;
                    stream.unit = unit.tally();
                }
                // Only now, or a damaged block would end a message that lacks its content.
                stream.message = if head.ends_message { Message::Ended } else { Message::Open };
            }
            (Item::Forget, Some(jobs)) => jobs.gather(Step::Forget, &[], unit),
            (Item::Forget, None) => unit.forget(),
            (Item::Restart(recorded), Some(jobs)) => {
                return Ok(if jobs.restart((recorded, offset), unit) {
                    Visit::Taken
                } else {
                    Visit::Again
                });
            }
            (Item::Restart(recorded), None) => {
                stream.close_unit((recorded, offset))?;
                unit.restart(recorded.len);
                stream.note_offset(recorded.len);
            }
            (Item::End(recorded), jobs) => {
                if jobs.is_some_and(|jobs| jobs.settle(unit)) {
                    return Ok(Visit::Again);
                }
                stream.close_unit((recorded, offset))?;
                stream.frame_ended = true;
                if stream.message == Message::Open {
                    stream.message = Message::Ended;
                }
            }
            (
                Item::Header(..) | Item::SkippableStart(_) | Item::Skipped | Item::SkippableEnd,
                _,
            ) => {}
        }
        Ok(Visit::Taken)
    }

    fn open_frame(&mut self, header: &Header, before: Tally, offset: u64) -> Result<(), Error> {
        let reserved = self.reserved;
        let memory = |header: &Header| header.memory().unwrap_or(u64::MAX).saturating_add(reserved);
        self.limits.check_memory(memory(header))?;
        self.limits
            .check_output(self.stream.total.saturating_add(header.content_size.unwrap_or(0)))?;
        let preset = self.codebooks.preset(header.method, header.codebook, offset)?;
        // The last frame's coder and buffers stay only if the limit covers them too.
        let covering = self.coder.as_ref().and_then(|(earlier, _)| header.covering(earlier));
        let kept = covering.filter(|covering| memory(covering) <= self.limits.memory);
        let (sized_for, unit) = match (&mut self.coder, kept) {
            (Some(coder), Some(_)) => coder,
            (coder, _) => {
                self.stream.needs_changed = coder.take().is_some();
                self.outbox = Outbox::default();
                self.jobs.iter_mut().for_each(DecodeJobs::release);
                let setup = Setup::new(self.cpu, header.parameter, preset);
                coder.insert((*header, UnitDecoder::new(header.method, setup)))
            }
        };
        *sized_for = kept.unwrap_or(*header);
        unit.restart(before.len);
        (self.stream.before_unit, self.stream.unit) = (before, Tally::default());
        let spare_memory = self.limits.memory - memory(sized_for);
        let fits = self.jobs.as_mut().is_some_and(|jobs| jobs.fit(sized_for, spare_memory));
        self.stream.threads_from = header.method.spec().threads_from.filter(|_| fits);
        self.stream.note_offset(0);
        Ok(())
    }

    /// Moves a finished job's content to the empty outbox, and tells whether there was one.
    pub(super) fn collect(&mut self) -> Result<bool, Error> {
        if let Some(error) = self.stream.deferred.take() {
            return Err(error);
        }
        let Some((jobs, (_, unit))) = self.jobs.as_mut().zip(self.coder.as_mut()) else {
            return Ok(false);
        };
        let Some(job) = jobs.collect(unit, &mut self.outbox)? else { return Ok(false) };
        job.opened_by.map_or(Ok(()), |restart| self.stream.close_unit(restart))?;
        (self.stream.unit, self.stream.deferred) = (job.unit, job.error);
        Ok(true)
    }

    /// Has every job finished before the next item is taken, and tells whether there are any.
    pub(super) fn settle(&mut self) -> bool {
        self.jobs
            .as_mut()
            .zip(self.coder.as_mut())
            .is_some_and(|(jobs, (_, unit))| jobs.settle(unit))
    }

    /// Whether a job holds content that must come out without waiting for more input.
    pub(super) fn owes_message(&self) -> bool {
        self.jobs.as_ref().is_some_and(DecodeJobs::holds_message)
    }

    pub(super) fn reset(&mut self) {
        self.jobs.iter_mut().for_each(DecodeJobs::cancel);
        self.outbox.clear();
        self.stream = Stream::default();
    }
}
