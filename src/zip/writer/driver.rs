//! Moves an archive into a sink, in poll form, for all three writers.
//!
//! Headers and small content gather in the archive's queue. Long stored content goes from the
//! caller's slice to the sink with no copy.

use core::marker::PhantomData;
use core::task::{Context, Poll, ready};
use std::io;

use crate::deflate::{Output, WINDOW};
use crate::error::Error;
use crate::io::pump::{Sink, Task, uninterrupted, write_some};
use crate::zip::archive::Archive;
use crate::zip::format::entry::{Coding, Declared, Entry};

/// The queue is sent when it has this much.
const BATCH: usize = 32 << 10;
/// Content from this length up bypasses the queue.
const DIRECT_FROM: usize = 16 << 10;
/// Content up to this length is still in the cache after a write, ready to be hashed. Longer
/// content goes in pieces, which are; cutting the shorter too would only slow the copy.
const CACHED: usize = 8 << 20;
const PIECE: usize = 1 << 20;

/// How one of std, tokio and futures writes to a `W`.
pub(super) trait Runtime<W> {
    fn sink<'a>(io: &'a mut W, context: &'a mut Context<'_>) -> impl Sink;
}

/// Moves a `W` by a distance, and gives its new position. The flag lasts from one poll to the next,
/// for a runtime that must remember that the seek has begun.
pub(super) type Seek<W> = fn(&mut W, &mut Context<'_>, &mut bool, i64) -> Poll<io::Result<u64>>;

pub(super) struct Driver<W, R> {
    pub(super) io: W,
    pub(super) archive: Archive,
    /// A pointer, so that only the constructor needs `W` to seek.
    seek: Option<Seek<W>>,
    seek_begun: bool,
    /// Once the sink has moved back to a header: its position, and how much has been rewritten.
    patching: Option<(u64, usize)>,
    runtime: PhantomData<R>,
}

/// How far the adding of a slice has come.
pub(super) enum Adding {
    /// The header needs the CRC and the compressed size, so a long slice is read twice.
    Measuring {
        at: usize,
        crc: crc32fast::Hasher,
        compressed_size: u64,
    },
    Writing {
        at: usize,
    },
}

impl<W, R: Runtime<W>> Driver<W, R> {
    pub(super) fn new(io: W, seek: Option<Seek<W>>) -> Self {
        let archive = Archive::new();
        Self { io, archive, seek, seek_begun: false, patching: None, runtime: PhantomData }
    }

    pub(super) fn poll_start(
        &mut self,
        context: &mut Context<'_>,
        entry: &Entry,
    ) -> Poll<io::Result<()>> {
        ready!(self.poll_room(context))?;
        Poll::Ready(Ok(self.archive.open(entry, Declared::default(), self.seek.is_some())?))
    }

    /// Adds a whole entry. `adding` starts as `None`.
    #[inline]
    pub(super) fn poll_add(
        &mut self,
        context: &mut Context<'_>,
        entry: &Entry,
        content: &[u8],
        adding: &mut Option<Adding>,
    ) -> Poll<io::Result<()>> {
        let adding = match adding {
            Some(adding) => adding,
            None => {
                ready!(self.poll_room(context))?;
                let long = if entry.coding == Coding::Deflate { WINDOW } else { DIRECT_FROM };
                if content.len() < long {
                    return Poll::Ready(Ok(self.archive.add(entry, content)?));
                }
                self.archive.check_between_entries()?;
                self.archive.deflater.reset();
                let crc = crc32fast::Hasher::new();
                adding.insert(Adding::Measuring { at: 0, crc, compressed_size: 0 })
            }
        };
        self.poll_add_long(context, entry, content, adding)
    }

    fn poll_add_long(
        &mut self,
        context: &mut Context<'_>,
        entry: &Entry,
        content: &[u8],
        adding: &mut Adding,
    ) -> Poll<io::Result<()>> {
        let mut spent = 0_usize;
        loop {
            let len = match adding {
                Adding::Measuring { at, crc, compressed_size }
                    if *at < content.len() && entry.coding != Coding::Precompressed =>
                {
                    let rest = &content[*at..];
                    let len = match entry.coding {
                        Coding::Deflate => {
                            self.archive.deflater.write(rest, &mut Output::Count(compressed_size))
                        }
                        _ => rest.len().min(budget(&R::sink(&mut self.io, context))),
                    };
                    crc.update(&rest[..len]);
                    *at += len;
                    len
                }
                Adding::Measuring { crc, compressed_size, .. } => {
                    let mut known = Declared::of_slice(entry, content.len() as u64)?;
                    if entry.coding != Coding::Precompressed {
                        known.crc32 = Some(crc.clone().finalize());
                    }
                    if entry.coding == Coding::Deflate {
                        self.archive.deflater.finish(&mut Output::Count(compressed_size));
                        known.compressed_size = Some(*compressed_size);
                    }
                    self.archive.open(entry, known, false)?;
                    *adding = Adding::Writing { at: 0 };
                    0
                }
                Adding::Writing { at } if *at < content.len() => {
                    let len = ready!(self.poll_write(context, &content[*at..]))?;
                    *at += len;
                    len
                }
                Adding::Writing { .. } => return Poll::Ready(Ok(self.archive.end_entry()?)),
            };
            spent = spent.saturating_add(len);
            let sink = R::sink(&mut self.io, context);
            if spent > budget(&sink) {
                sink.wake();
                return Poll::Pending;
            }
        }
    }

    /// Takes some of `content`, or nothing if it fails or is pending.
    #[inline]
    pub(super) fn poll_write(
        &mut self,
        context: &mut Context<'_>,
        content: &[u8],
    ) -> Poll<io::Result<usize>> {
        if content.is_empty() {
            return Poll::Ready(Ok(0));
        }
        if self.archive.is_between_entries() {
            return Poll::Ready(Err(Error::Finished.into()));
        }
        if self.archive.admit(content.len())? != Coding::Deflate && content.len() >= DIRECT_FROM {
            ready!(self.poll_drain(context))?;
            let mut sink = R::sink(&mut self.io, context);
            let is_cut = content.len() > CACHED && self.archive.is_hashing();
            let most = budget(&sink).min(if is_cut { PIECE } else { usize::MAX });
            let piece = &content[..content.len().min(most)];
            let len = ready!(write_some(&mut sink, piece))?;
            self.archive.bypass(&piece[..len]);
            return Poll::Ready(Ok(len));
        }
        ready!(self.poll_room(context))?;
        let piece = &content[..content.len().min(WINDOW)];
        self.archive.write(piece)?;
        Poll::Ready(Ok(piece.len()))
    }

    pub(super) fn poll_flush(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.archive.flush();
        ready!(self.poll_drain(context))?;
        uninterrupted(|| R::sink(&mut self.io, context).poll_flush())
    }

    pub(super) fn poll_finish(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_room(context))?;
        self.archive.finish()?;
        self.poll_flush(context)
    }

    /// Gets ready to queue more. A due patch goes first, since there is room for only one.
    #[inline]
    fn poll_room(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.archive.pending().len() < BATCH && self.archive.patch.due_at.is_none() {
            return Poll::Ready(Ok(()));
        }
        self.poll_drain(context)
    }

    fn poll_drain(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.archive.pending().is_empty() {
            let mut sink = R::sink(&mut self.io, context);
            let len = ready!(write_some(&mut sink, self.archive.pending()))?;
            self.archive.consume(len);
        }
        match (self.archive.patch.due_at, self.seek) {
            (Some(offset), Some(seek)) => self.poll_patch(context, seek, offset),
            _ => Poll::Ready(Ok(())),
        }
    }

    /// Writes the header at `offset` again. Seeks are relative, so the archive need not start at
    /// the sink's first byte.
    fn poll_patch(
        &mut self,
        context: &mut Context<'_>,
        seek: Seek<W>,
        offset: u64,
    ) -> Poll<io::Result<()>> {
        let (io, begun) = (&mut self.io, &mut self.seek_begun);
        let (header, distance) = (&self.archive.patch.header, self.archive.total_out() - offset);
        let (position, written) = match &mut self.patching {
            Some(patching) => patching,
            None => {
                let back = -(distance as i64);
                let position = ready!(uninterrupted(|| seek(io, context, begun, back)))?;
                self.patching.insert((position, 0))
            }
        };
        while *written < header.len() {
            *written += ready!(write_some(&mut R::sink(io, context), &header[*written..]))?;
        }
        let forward = (distance - header.len() as u64) as i64;
        let end = ready!(uninterrupted(|| seek(io, context, begun, forward)))?;
        let in_place = end.wrapping_sub(*position) == distance;
        (self.patching, self.archive.patch.due_at) = (None, None);
        if in_place {
            return Poll::Ready(Ok(()));
        }
        let cause =
            "the sink did not write where it was moved to, as a file in append mode does not";
        Poll::Ready(Err(self.archive.fail(cause.into()).into()))
    }
}

fn budget<S: Sink>(_: &S) -> usize {
    S::BUDGET
}
