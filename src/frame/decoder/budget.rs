//! How many threads and jobs a decoder's memory limit leaves room for.

use crate::frame::format::header::Header;
use crate::workers::lookahead;

/// Shorter blocks are gathered into jobs of this length, so that handing one over costs little.
const LEAST_JOB_LEN: usize = 128 << 10;

/// What a job takes beside two buffers of its length.
const JOB_OVERHEAD: u64 = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Budget {
    pub(super) threads: usize,
    /// The most jobs at once, with the one that is being gathered.
    pub(super) jobs: usize,
    /// The most content in a job, and the most coded bytes in one of several blocks.
    pub(super) job_len: usize,
}

impl Budget {
    /// No memory to spare: one block at a time goes to a worker, in the decoder's own buffers.
    pub(super) const LENDING: Self = Self { threads: 1, jobs: 1, job_len: 0 };

    /// For a frame with `header`, up to `threads`, and `spare` bytes beyond what one thread needs.
    pub(super) fn new(header: &Header, threads: usize, spare: u64) -> Self {
        let job_len = header.max_block.max(LEAST_JOB_LEN.min(header.max_unit));
        let job = 2 * job_len as u64 + JOB_OVERHEAD;
        let unit = job * (header.max_unit / job_len) as u64;
        let coder = header.memory().unwrap_or(u64::MAX / 2) - 2 * header.max_block as u64;
        // The scanner and the queue swap buffers with the jobs, so theirs grow as long.
        let spare = spare.saturating_sub(2 * (job_len - header.max_block) as u64);

        // A thread needs a unit of jobs to work beside the others, and all but the first a coder.
        let threads = (spare.saturating_add(coder) / (coder + unit)).clamp(1, threads as u64);
        let affordable = (spare - (threads - 1) * coder) / job;
        let threads = threads as usize;
        match affordable.min(lookahead(threads, header.max_unit, job_len) as u64) as usize {
            0 => Self::LENDING,
            jobs => Self { threads, jobs, job_len },
        }
    }
}
