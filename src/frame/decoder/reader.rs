//! Turns the items of a stream into checked content, on this thread or through jobs.

use super::job::{Coding, DecodeJob};
use super::jobs::Jobs;
use super::stream::{Message, Stream, UnitEnd};
use crate::bits::Queue;
use crate::codebook::Codebooks;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::format::block_head::{BlockHead, Kind};
use crate::frame::format::checksum::Digest;
use crate::frame::format::header::Header;
use crate::frame::parse::grammar::{Found, Item};
use crate::frame::parse::scanner::Scanner;
use crate::frame::step::Step;
use crate::frame::traffic::{QUICK, SHORT, Traffic};
use crate::frame::unit::{Blocks, UnitDecoder};
use crate::limits::Limits;
use crate::method::Setup;
use crate::workers::Job;
use alloc::{boxed::Box, vec::Vec};
use core::mem::take;
use core::task::Poll;

const HEADER_FIRST: &str = "the scanner gives a header first";

/// Short blocks are decoded together up to this much content, which is then hashed from the cache.
const MOST_AT_ONCE: usize = 32 << 10;

pub(super) struct Reader {
    pub(super) settings: Settings,
    pub(super) scanner: Scanner,
    pub(super) queue: Queue,
    pub(super) jobs: Option<Box<Jobs>>,
    pub(super) traffic: Traffic,
    pub(super) stream: Stream,
    /// The latest frame's coding, and a header that covers what the buffers have grown to.
    frame: Option<(Coding, Header)>,
    /// The open unit's coder, unless jobs have it.
    coder: Option<UnitDecoder>,
}

pub(super) struct Settings {
    cpu: Cpu,
    pub(super) limits: Limits,
    pub(super) max_message: Option<usize>,
    pub(super) codebooks: Codebooks,
    /// Every block is decoded straight into the caller's buffer, or waits for a larger one.
    pub(super) in_place: bool,
    /// Memory that the decoder's owner holds under the same limit, and what `in_place` saves.
    pub(super) reserved: u64,
    pub(super) saved: u64,
}

/// What came of looking for the next item.
pub(super) enum Next {
    /// It was dealt with, or a job was started to make room for it.
    Progressed,
    NeedsInput,
    NeedsOutput,
    /// It has to wait for the jobs before it.
    NeedsJobs,
}

impl Reader {
    pub(super) fn new(cpu: Cpu) -> Self {
        let (limits, max_message, codebooks, in_place, reserved, saved) = Default::default();
        let settings = Settings { cpu, limits, max_message, codebooks, in_place, reserved, saved };
        let (scanner, queue, jobs, traffic, stream, frame, coder) = Default::default();
        Self { settings, scanner, queue, jobs, traffic, stream, frame, coder }
    }

    /// Whether any content is with a job, running or not.
    pub(super) fn has_jobs(&self) -> bool {
        self.jobs.as_ref().is_some_and(|jobs| !jobs.is_empty())
    }

    /// Acts on the next item. The queue must be empty.
    #[inline]
    pub(super) fn take_item(&mut self, step: &mut Step<'_>) -> Result<Next, Error> {
        if self.jobs.as_ref().is_some_and(|jobs| jobs.has_lent_buffers()) {
            return Ok(Next::NeedsJobs);
        }
        if self.take_short_blocks(step)? {
            return Ok(Next::Progressed);
        }
        let Some(found) = self.scanner.peek(&mut step.input)? else { return Ok(Next::NeedsInput) };
        let offset = found.offset;
        match found.item {
            Item::Block(head) => return self.take_block(&found, head, step),
            Item::Forget | Item::Restart(_) if self.has_jobs() => return self.gather(&found, step),
            Item::End(_) if self.has_jobs() => return Ok(Next::NeedsJobs),
            Item::Header(header, before) => {
                self.admit_frame(&header)?;
                return self.open_frame(&found, &header, before.content, step);
            }
            Item::Forget => self.decode_here(offset, found.len, 0, step)?,
            Item::Restart(recorded) => {
                self.stream.close_unit(UnitEnd { recorded, offset })?;
                self.coder().begin(recorded.len);
            }
            Item::End(recorded) => {
                self.stream.close_frame(UnitEnd { recorded, offset })?;
                self.traffic.add(0, true);
            }
            Item::Skipped(_) | Item::SkippableEnd => {}
        }
        self.scanner.pass(&found, &mut step.input);
        Ok(Next::Progressed)
    }

    fn memory_for(&self, header: &Header) -> u64 {
        let own = header.memory().unwrap_or(u64::MAX).saturating_sub(self.settings.saved);
        own.saturating_add(self.settings.reserved)
    }

    fn admit_frame(&self, header: &Header) -> Result<(), Error> {
        let limits = &self.settings.limits;
        limits.check_method(header.method, header.parameter, self.scanner.position.offset)?;
        limits.check_memory(self.memory_for(header))?;
        limits.check_output(self.stream.total.saturating_add(header.content_size.unwrap_or(0)))
    }

    /// Enters the frame whose `header` was `found`, after the content that is `before` it.
    fn open_frame(
        &mut self,
        found: &Found,
        header: &Header,
        before: Digest,
        step: &mut Step<'_>,
    ) -> Result<Next, Error> {
        let Settings { cpu, limits, ref codebooks, .. } = self.settings;
        let preset = codebooks.preset(header.method, header.codebook, found.offset)?;
        self.scanner.pass(found, &mut step.input);

        // The last frame's coder and buffers stay only if the limit covers them too.
        let covering = self.frame.as_ref().and_then(|(_, earlier)| header.covering(earlier));
        let kept = covering.filter(|covering| self.memory_for(covering) <= limits.memory);
        if kept.is_none() && self.frame.is_some() {
            let coder = self.coder.take();
            self.release(coder, self.traffic.longest());
        }
        let sized_for = kept.unwrap_or(*header);
        let spare_memory = limits.memory - self.memory_for(&sized_for);
        self.jobs.iter_mut().for_each(|jobs| jobs.fit(&sized_for, spare_memory));

        let setup = Setup::new(cpu, header.parameter, preset);
        let coding = Coding { method: header.method, setup, checksum: header.checksum };
        self.frame = Some((coding, sized_for));
        self.coder().begin(before.len);
        (self.stream.before_unit, self.stream.unit) = (before, Digest::default());
        Ok(Next::Progressed)
    }

    fn coder(&mut self) -> &mut UnitDecoder {
        let (coding, _) = self.frame.as_ref().expect(HEADER_FIRST);
        self.coder.get_or_insert_with(|| coding.new_coder())
    }

    fn take_block(
        &mut self,
        found: &Found,
        head: BlockHead,
        step: &mut Step<'_>,
    ) -> Result<Next, Error> {
        let len = head.content_len;
        self.admit_content(len)?;
        if self.has_jobs() || self.calls_for_job(head, step) {
            return self.gather(found, step);
        }
        let may_queue = !self.settings.in_place && !step.output.better_in_next_step(len);
        if step.output.room() < len && !may_queue {
            self.stream.room_wanted = len;
            return Ok(Next::NeedsOutput);
        }
        self.stream.room_wanted = 0;
        self.count(head);
        self.decode_here(found.offset, found.len, len, step)?;
        // Only now, or a damaged block would end a message that lacks its content.
        self.stream.message = if head.ends_message { Message::Ended } else { Message::Open };
        self.scanner.pass(found, &mut step.input);
        Ok(Next::Progressed)
    }

    /// Decodes the short blocks at the front of the input in one go, and tells whether there were
    /// any. Taken one by one, flushed messages spend half of their time outside their method.
    #[inline]
    fn take_short_blocks(&mut self, step: &mut Step<'_>) -> Result<bool, Error> {
        // These callers must know where each block ends, or which one has failed.
        let is_watched = self.settings.in_place || self.settings.max_message.is_some();
        if is_watched || self.jobs.is_some() || self.scanner.is_inside_item() {
            return Ok(false);
        }
        let allowed = self
            .settings
            .limits
            .output
            .map_or(u64::MAX, |limit| limit.saturating_sub(self.stream.total));
        let most = allowed.min(step.output.room().min(MOST_AT_ONCE) as u64) as usize;
        let (input, offset) = (step.input, self.scanner.position.offset);
        let (mut wire_len, mut len) = (0, 0);
        while let Some((head, taken)) =
            self.scanner.position.pass_block(&input[wire_len..], SHORT.min(most - len))
        {
            self.count(head);
            self.stream.message = if head.ends_message { Message::Ended } else { Message::Open };
            (wire_len, len) = (wire_len + taken, len + head.content_len);
        }
        if wire_len > 0 {
            self.decode_here(offset, wire_len, len, step)?;
            step.input = &input[wire_len..];
        }
        Ok(wire_len > 0)
    }

    fn admit_content(&self, len: usize) -> Result<(), Error> {
        let total = self.stream.total + len as u64;
        self.settings.limits.check_output(total)?;
        match self.settings.max_message {
            Some(limit) if total - self.stream.before_message > limit as u64 => {
                Err(Error::ItemLimit { limit })
            }
            _ => Ok(()),
        }
    }

    fn count(&mut self, head: BlockHead) {
        self.stream.total += head.content_len as u64;
        self.traffic.add(head.content_len, head.ends_message);
    }

    /// Whether a block should begin a job although this thread has the coder.
    fn calls_for_job(&self, head: BlockHead, step: &Step<'_>) -> bool {
        let Some((jobs, (coding, _))) = self.jobs.as_ref().zip(self.frame.as_ref()) else {
            return false;
        };
        match coding.method.spec().threads_from {
            None => {
                step.is_polled() && (head.content_len > QUICK || head.kind == Kind::Transformed)
            }
            Some(from) => step.is_polled() || jobs.is_parallel() && self.stream.frame_len() >= from,
        }
    }

    /// Decodes the blocks or the forget marker in the next `wire_len` bytes, which are at `offset` of
    /// the stream and have `len` bytes of content.
    fn decode_here(
        &mut self,
        offset: u64,
        wire_len: usize,
        len: usize,
        step: &mut Step<'_>,
    ) -> Result<(), Error> {
        let (coding, _) = self.frame.as_ref().expect(HEADER_FIRST);
        let coder = self.coder.get_or_insert_with(|| coding.new_coder());
        let wire = self.scanner.bytes(wire_len, step.input);
        let blocks = Blocks { wire, offset, checksum: coding.checksum };
        let mut error = None;
        step.output.write(&mut self.queue, len, |out| {
            let decoded = coder.decode(blocks, out);
            error = decoded.error;
            decoded.len
        });
        self.stream.unit = coder.digest();
        error.map_or(Ok(()), Err)
    }

    /// Adds the item that was `found` to a job, or else makes room for it.
    fn gather(&mut self, found: &Found, step: &mut Step<'_>) -> Result<Next, Error> {
        let jobs = self.jobs.as_mut().expect("only a decoder with workers gathers");
        let (coding, _) = self.frame.as_ref().expect(HEADER_FIRST);
        if jobs.has_room_for(found) {
            let is_full =
                jobs.add(found, coding, &mut self.scanner, &mut step.input, &mut self.queue);
            if let Item::Block(head) = found.item {
                self.count(head);
            }
            if !is_full {
                return Ok(Next::Progressed);
            }
        }
        Ok(if self.start_job(false, step)? { Next::Progressed } else { Next::NeedsJobs })
    }

    /// Starts the job that is being gathered, and tells whether there was one. If it is the only
    /// job, it runs on this thread when it is short, or `awaited` by a caller who can block.
    pub(super) fn start_job(&mut self, awaited: bool, step: &Step<'_>) -> Result<bool, Error> {
        let Some(jobs) = &mut self.jobs else { return Ok(false) };
        let Some(mut job) = jobs.gathering.take() else { return Ok(false) };
        let len = job.content_len.max(job.wire.len());
        if jobs.pipeline.is_idle() && (len <= SHORT || awaited && !step.is_polled()) {
            job.run(self.coder());
            self.traffic.add_inline(len);
            self.deliver(job)?;
        } else {
            jobs.submit(job, &mut self.coder)?;
        }
        Ok(true)
    }

    /// Takes one step toward having no jobs: starts the last of them, or waits for the oldest.
    pub(super) fn catch_up(&mut self, step: &Step<'_>) -> Poll<Result<(), Error>> {
        let has_started = self.start_job(true, step)?;
        match &self.jobs {
            Some(jobs) if !has_started => jobs.pipeline.wait(step.caller),
            _ => Poll::Ready(Ok(())),
        }
    }

    /// Puts the oldest job's content in the empty queue if it is done, and tells whether it was.
    #[inline]
    pub(super) fn collect(&mut self) -> Result<bool, Error> {
        let Some(jobs) = &mut self.jobs else { return Ok(false) };
        if let Some(error) = self.stream.deferred.take() {
            return Err(error);
        }
        let Some(job) = jobs.pipeline.take(&mut self.coder)? else { return Ok(false) };
        self.deliver(job).map(|()| true)
    }

    fn deliver(&mut self, mut job: DecodeJob) -> Result<(), Error> {
        job.deliver(&mut self.stream, &mut self.queue)?;
        if let Some(jobs) = &mut self.jobs {
            jobs.recycle(job, &mut self.scanner);
        }
        Ok(())
    }

    /// Gives the buffers back if they are far too large for the recent messages. The queue must be
    /// empty.
    #[inline]
    pub(super) fn fit_buffers_to_traffic(&mut self) {
        let len = self.traffic.longest();
        if !self.has_jobs() && self.traffic.has_turned_small() {
            let of_coder = self.coder.as_mut().map(UnitDecoder::release_buffers);
            self.release(of_coder, len);
        }
    }

    /// Cancels the jobs, and frees the buffers together with `others`, of about `len` bytes.
    fn release(&mut self, others: impl Send + 'static, len: usize) {
        let mut staged = Vec::new();
        self.scanner.exchange_buffer(&mut staged);
        let len = len.max(staged.capacity());
        let buffers = (staged, take(&mut self.queue), others);
        if let Some(jobs) = &mut self.jobs {
            jobs.release(buffers, len);
        }
    }

    pub(super) fn reset(&mut self) {
        if let Some(jobs) = self.jobs.as_mut().filter(|jobs| !jobs.is_empty()) {
            jobs.release((), 0);
        }
        self.scanner.reset();
        self.queue.clear();
        self.stream = Stream::default();
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.scanner.reset();
        let coder = self.coder.take();
        self.release(coder, self.traffic.longest());
    }
}
