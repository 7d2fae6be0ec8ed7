//! Writes the pieces of a frame in order, on this thread or through jobs.

use super::framer::{Framer, MAX_RESTART_LEN};
use super::job::EncodeJob;
use crate::bits::{Queue, extend_within_limit};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::format::header::Header;
use crate::frame::step::{MOST_COPIED, Step};
use crate::frame::traffic::Traffic;
use crate::frame::unit::{Geometry, Span, UnitEncoder};
use crate::options::Options;
use crate::workers::Pipeline;
use alloc::{boxed::Box, vec::Vec};
use core::mem::{swap, take};

pub(super) struct Writer {
    pub(super) options: Options,
    cpu: Cpu,
    pub(super) geometry: Geometry,
    /// The open unit's coder, unless jobs have it or none has been needed yet.
    coder: Option<UnitEncoder>,
    pub(super) pipeline: Option<Box<Pipeline<EncodeJob>>>,
    /// The start of a window, waiting for the rest.
    pub(super) staged: Vec<u8>,
    pub(super) queue: Queue,
    pub(super) traffic: Traffic,
    /// Made when the header is written.
    framer: Option<Framer>,
}

impl Writer {
    pub(super) fn new(options: Options, cpu: Cpu) -> Self {
        let geometry = Geometry::new(&options);
        let pipeline = Pipeline::new(options.threads, options.background).map(Box::new);
        let (coder, staged, queue, traffic, framer) = Default::default();
        Self { options, cpu, geometry, coder, pipeline, staged, queue, traffic, framer }
    }

    pub(super) fn has_header(&self) -> bool {
        self.framer.is_some()
    }

    pub(super) fn has_jobs(&self) -> bool {
        self.pipeline.as_ref().is_some_and(|pipeline| !pipeline.is_idle())
    }

    /// Moves `len` bytes of the step's input to those that are staged.
    #[inline]
    pub(super) fn stage(&mut self, len: usize, step: &mut Step<'_>) {
        let window_len = self.geometry.window_len;
        // Growing a long buffer step by step would make a task copy all of it at once.
        if step.is_polled() && self.staged.len() + len > MOST_COPIED {
            self.staged.reserve_exact(window_len - self.staged.len());
        }
        let fresh = step.input.split_off(..len).unwrap_or_default();
        extend_within_limit(&mut self.staged, fresh, window_len);
    }

    /// Content whose length is known to be short asks the decoder for less memory.
    pub(super) fn write_header(&mut self, content_len: Option<u64>, step: &mut Step<'_>) {
        let Geometry { window_len, unit_len, .. } = self.geometry;
        let framer = self.framer.insert(match self.options.content_size.or(content_len) {
            Some(len) if len < window_len as u64 => {
                Framer::new(&self.options, len as usize, len as usize)
            }
            _ => Framer::new(&self.options, window_len, unit_len),
        });
        step.output.write(&mut self.queue, Header::MAX_LEN, |out| framer.write_header(out));
    }

    /// The room that [`write_span`](Self::write_span) needs to do without the queue.
    pub(super) fn room_for(&self, span: Span) -> usize {
        MAX_RESTART_LEN + self.geometry.room_for(span)
    }

    /// Codes `span` on this thread. Its content is what is staged, and then some of the input.
    pub(super) fn write_span(&mut self, span: Span, step: &mut Step<'_>) {
        let room = self.room_for(span);
        let content = if self.staged.is_empty() {
            step.input.split_off(..span.len).unwrap_or_default()
        } else {
            self.stage(span.len - self.staged.len(), step);
            &self.staged
        };
        let coder = self.coder.get_or_insert_with(|| UnitEncoder::new(&self.options, self.cpu));
        let framer = self.framer.as_mut().expect("blocks follow the header");
        step.output.write(&mut self.queue, room, |out| {
            let restart_len = if span.opens_unit { framer.write_restart(out) } else { 0 };
            let blocks_len = coder.encode(span, content, &mut out[restart_len..]);
            framer.add_blocks(blocks_len, coder.digest());
            restart_len + blocks_len
        });
        self.staged.clear();
    }

    /// Like [`write_span`](Self::write_span), but on a worker.
    pub(super) fn submit_span(&mut self, span: Span, step: &mut Step<'_>) -> Result<(), Error> {
        self.stage(span.len - self.staged.len(), step);
        let pipeline = self.pipeline.as_mut().expect("only a pipeline is given jobs");
        let mut job = pipeline.spare().unwrap_or_else(|| EncodeJob::new(&self.options, self.cpu));
        job.span = span;
        swap(&mut job.content, &mut self.staged);
        self.staged.clear();
        pipeline.submit(job, &mut self.coder, pipeline.threads())
    }

    /// Puts the oldest job's bytes in the empty queue if it is done, and tells whether it was.
    #[inline]
    pub(super) fn collect(&mut self) -> Result<bool, Error> {
        let Some(pipeline) = &mut self.pipeline else { return Ok(false) };
        let Some(mut job) = pipeline.take(&mut self.coder)? else { return Ok(false) };
        job.deliver(self.framer.as_mut().expect("jobs follow the header"), &mut self.queue);
        pipeline.recycle(job);
        Ok(true)
    }

    pub(super) fn write_end(&mut self, step: &mut Step<'_>) {
        let framer = self.framer.as_mut().expect("the end follows the header");
        step.output.write(&mut self.queue, framer.room_for_end(), |out| framer.write_end(out));
    }

    /// Gives the buffers back if they are far too large for the recent messages. They must be empty.
    pub(super) fn fit_buffers_to_traffic(&mut self) {
        let len = self.traffic.longest();
        if self.traffic.has_turned_small() {
            let of_coder = self.coder.as_mut().map(UnitEncoder::release_buffers);
            self.release(of_coder, len);
        }
    }

    /// Cancels the jobs, and frees the buffers together with `others`, of about `len` bytes.
    fn release(&mut self, others: impl Send + 'static, len: usize) {
        let len = len.max(self.staged.capacity());
        let buffers = (take(&mut self.staged), take(&mut self.queue), others);
        if let Some(pipeline) = &mut self.pipeline {
            pipeline.release(buffers, len);
        }
    }

    pub(super) fn reset(&mut self) {
        if let Some(pipeline) = self.pipeline.as_mut().filter(|pipeline| !pipeline.is_idle()) {
            pipeline.release((), 0);
        }
        self.coder.iter_mut().for_each(|coder| coder.begin(0));
        self.staged.clear();
        self.queue.clear();
        self.framer = None;
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let coder = self.coder.take();
        self.release(coder, self.traffic.longest());
    }
}
