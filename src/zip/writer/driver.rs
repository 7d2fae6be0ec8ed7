//! Moves an archive into a sink, in poll form, for all three writers.
//!
//! Headers and small content gather in the archive's queue. Long stored content goes from the
//! caller's slice to the sink with no copy.

use alloc::vec::Vec;
use core::task::{Context, Poll, ready};
use std::io::{self, IoSlice};

use super::measure::Measurement;
use super::patch::{Patcher, Seek};
use crate::deflate::WINDOW;
use crate::error::Error;
use crate::io::pump::{Budget, Sink, SmallWrites, uninterrupted, write_some};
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

pub(super) struct Driver<S> {
    pub(super) sink: S,
    archive: Archive,
    /// Content of the open entry that the archive has room for, and has not been given yet.
    small_writes: SmallWrites,
    budget: Budget,
    /// Present if the sink can seek.
    patcher: Option<Patcher<S>>,
    /// Whether a flush ends the open DEFLATE block.
    pub(super) flush_ends_block: bool,
}

/// How far the adding of a slice has come.
#[derive(Default)]
pub(super) enum Adding {
    #[default]
    NotBegun,
    Measuring(Measurement),
    Writing {
        at: usize,
        /// What the first pass made of the slice, to be written in its place.
        deflated: Option<Vec<u8>>,
    },
}

impl<S> Driver<S> {
    pub(super) fn archive(&self) -> &Archive {
        &self.archive
    }

    /// The archive, once it has been given all the content so far.
    #[inline]
    pub(super) fn archive_mut(&mut self) -> Result<&mut Archive, Error> {
        let held = self.small_writes.held();
        let written = if held.is_empty() { Ok(()) } else { self.archive.write(held) };
        self.small_writes.clear();
        written.map(|()| &mut self.archive)
    }

    /// The fast path of a write: takes all of `content` if that is only a copy, and tells whether
    /// it did. Empty content is always taken.
    #[inline]
    pub(super) fn take_at_once(&mut self, content: &[u8]) -> bool {
        self.small_writes.push(content)
    }
}

impl<S: Sink> Driver<S> {
    pub(super) fn new(sink: S, seek: Option<Seek<S>>) -> Self {
        Self {
            sink,
            archive: Archive::new(),
            small_writes: SmallWrites::default(),
            budget: Budget::default(),
            patcher: seek.map(Patcher::new),
            flush_ends_block: true,
        }
    }

    pub(super) fn poll_start(
        &mut self,
        cx: &mut Context<'_>,
        entry: &Entry,
    ) -> Poll<io::Result<()>> {
        ready!(self.poll_room(cx))?;
        self.budget.spend(entry.name.len());
        Poll::Ready(Ok(self.archive.open(entry, Declared::default(), self.patcher.is_some())?))
    }

    /// Adds a whole entry.
    #[inline]
    pub(super) fn poll_add(
        &mut self,
        cx: &mut Context<'_>,
        entry: &Entry,
        content: &[u8],
        adding: &mut Adding,
    ) -> Poll<io::Result<()>> {
        if let Adding::NotBegun = adding {
            ready!(self.poll_room(cx))?;
            let long = if entry.coding == Coding::Deflate { WINDOW } else { DIRECT_FROM };
            if content.len() < long {
                self.budget.spend(entry.name.len() + content.len());
                return Poll::Ready(Ok(self.archive.add(entry, content)?));
            }
            self.archive.check_between_entries()?;
            self.archive.deflater.start(entry.level);
            *adding = Adding::Measuring(Measurement::new(entry));
        }
        self.poll_add_long(cx, entry, content, adding)
    }

    fn poll_add_long(
        &mut self,
        cx: &mut Context<'_>,
        entry: &Entry,
        content: &[u8],
        adding: &mut Adding,
    ) -> Poll<io::Result<()>> {
        while let Adding::Measuring(measurement) = adding {
            ready!(self.poll_turn(cx));
            let deflater = &mut self.archive.deflater;
            let len = measurement.advance(deflater, entry, content, Budget::step_len::<S>());
            self.budget.spend(len);
            if len == 0 {
                let known = measurement.finish(deflater, entry, content)?;
                let deflated = measurement.take_deflated();
                match deflated {
                    Some(_) => self.archive.open(&entry.clone().precompressed(), known, false)?,
                    None => self.archive.open(entry, known, false)?,
                }
                *adding = Adding::Writing { at: 0, deflated };
            }
        }
        if let Adding::Writing { at, deflated } = adding {
            let payload = deflated.as_deref().unwrap_or(content);
            while *at < payload.len() {
                *at += ready!(self.poll_write(cx, &payload[*at..]))?;
            }
        }
        Poll::Ready(Ok(self.archive.end_entry()?))
    }

    /// Takes some of `content`, which is not empty, or nothing if it fails or is pending.
    #[inline(never)]
    pub(super) fn poll_write(
        &mut self,
        cx: &mut Context<'_>,
        content: &[u8],
    ) -> Poll<io::Result<usize>> {
        if self.archive_mut()?.is_between_entries() {
            return Poll::Ready(Err(Error::Finished.into()));
        }
        if self.archive.admit(content.len())? != Coding::Deflate && content.len() >= DIRECT_FROM {
            return self.poll_write_directly(cx, content);
        }
        ready!(self.poll_room(cx))?;
        let len = self.enqueue(content)?;
        if len <= SmallWrites::LONGEST {
            self.small_writes.open(self.archive.room_in_entry());
        }
        Poll::Ready(Ok(len))
    }

    /// Writes the first of `slices`, and then takes from the others what the queue has room for.
    /// That needs no I/O, so no error can come after content has been taken.
    pub(super) fn poll_write_vectored(
        &mut self,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let mut slices = slices.iter().filter(|slice| !slice.is_empty());
        let Some(first) = slices.next() else { return Poll::Ready(Ok(0)) };
        let mut taken = ready!(self.poll_write(cx, first))?;
        let mut offered = first.len();
        for slice in slices {
            let archive = self.archive_mut()?;
            let fits = archive.pending().len() < BATCH && slice.len() <= archive.room_in_entry();
            if taken < offered || taken >= Budget::step_len::<S>() || !fits {
                break;
            }
            offered += slice.len();
            taken += self.enqueue(slice)?;
        }
        Poll::Ready(Ok(taken))
    }

    fn poll_write_directly(
        &mut self,
        cx: &mut Context<'_>,
        content: &[u8],
    ) -> Poll<io::Result<usize>> {
        ready!(self.poll_turn(cx));
        ready!(self.poll_drain(cx))?;
        let is_cut = content.len() > CACHED && self.archive.is_hashing();
        let most = Budget::step_len::<S>().min(if is_cut { PIECE } else { usize::MAX });
        let piece = &content[..content.len().min(most)];
        let len = ready!(write_some(&mut self.sink, cx, piece))?;
        self.archive.bypass(&piece[..len]);
        self.budget.spend(len);
        Poll::Ready(Ok(len))
    }

    /// Gives the archive up to a window of `content`, and tells how much that was.
    fn enqueue(&mut self, content: &[u8]) -> Result<usize, Error> {
        let piece = &content[..content.len().min(WINDOW)];
        self.archive.write(piece)?;
        self.budget.spend(piece.len());
        Ok(piece.len())
    }

    pub(super) fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.archive_mut()?;
        if self.flush_ends_block {
            self.archive.flush();
        }
        ready!(self.poll_drain(cx))?;
        uninterrupted(|| self.sink.poll_flush(cx))
    }

    pub(super) fn poll_finish(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_room(cx))?;
        self.archive.finish()?;
        self.poll_flush(cx)
    }

    /// Lets other tasks run, if this one has had its turn.
    #[inline]
    fn poll_turn(&mut self, cx: &Context<'_>) -> Poll<()> {
        let turn = self.budget.poll_continue::<S>(cx);
        self.budget.renew_if_pending(turn)
    }

    /// Gets ready to queue more. A due patch goes first, since there is room for only one.
    #[inline]
    fn poll_room(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_turn(cx));
        let archive = self.archive_mut()?;
        if archive.pending().len() < BATCH && archive.patch.due_at.is_none() {
            return Poll::Ready(Ok(()));
        }
        self.poll_drain(cx)
    }

    fn poll_drain(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.archive.pending().is_empty() {
            let len = ready!(write_some(&mut self.sink, cx, self.archive.pending()))?;
            self.archive.consume(len);
        }
        match &mut self.patcher {
            Some(patcher) => patcher.poll_patch(&mut self.archive, &mut self.sink, cx),
            None => Poll::Ready(Ok(())),
        }
    }
}
