//! Finds where a stream can be read again after damage, and works out what is lost.

use super::{Attempt, Loss, Next, Recovery};
use crate::error::Error;
use crate::frame::parse::walk::{Evidence, LOOKAHEAD, MAX_END_LEN, Opening, final_end_marker};
use std::io::{self, Read, Seek};

const SEARCH_READ: usize = 128 << 10;

/// Where a search stops.
enum Stop {
    Opening(u64, Opening),
    /// At a frame that this release refuses with the error.
    Newer(u64, Error),
    End,
}

impl<R: Read + Seek> Recovery<R> {
    /// Finds the first unit from `from` on that can be trusted, and tells what lies before it.
    pub(super) fn search(&mut self, from: u64, cause: Error) -> io::Result<Loss> {
        let bytes = self.source.at(from, LOOKAHEAD, SEARCH_READ)?;
        let is_newer = matches!(cause, Error::Unsupported { .. })
            && Opening::evidence_of_newer_release(bytes) != Evidence::None;
        let (end, next, opening) = self.find_sequel(from, is_newer)?;

        let content_offset = self.before_frame.saturating_add(self.in_frame);
        let restart = opening.filter(|opening| opening.is_restart);
        let content_len = match restart {
            Some(restart) if self.continues_frame(&restart) => {
                Some(restart.content_before - self.in_frame)
            }
            // The open frame has ended somewhere in the damage.
            Some(_) => None,
            None => {
                self.frame_len_before(from, end)?.and_then(|len| len.checked_sub(self.in_frame))
            }
        };
        self.in_frame = self.in_frame.saturating_add(content_len.unwrap_or(0));
        if restart.is_none() || content_len.is_none() {
            self.close_frame();
        }
        if let Some(opening) = opening {
            self.in_frame = opening.content_before;
        }
        self.next = next;
        // A restart repeats its frame's header, so one that we can read shows the header damaged.
        let needs_newer_release = is_newer && restart.is_none();
        Ok(Loss { coded: from..end, content_offset, content_len, cause, needs_newer_release })
    }

    /// Where the stretch that starts at `from` ends, what comes after it, and that unit's opening.
    fn find_sequel(
        &mut self,
        from: u64,
        is_newer: bool,
    ) -> io::Result<(u64, Next, Option<Opening>)> {
        let mut at = from;
        loop {
            at = self.after_failure(at);
            match self.find_opening(at, from, is_newer)? {
                Stop::End => return Ok((self.source.len, Next::End, None)),
                Stop::Newer(offset, cause) => {
                    return Ok((offset, Next::Search(offset, cause), None));
                }
                Stop::Opening(offset, opening) => {
                    let attempt = self.attempt(offset)?;
                    if self.is_trusted(&attempt, &opening)? {
                        return Ok((offset, Next::Found(attempt), Some(opening)));
                    }
                    at = offset + 1 + u64::from(opening.is_restart);
                }
            }
        }
    }

    /// The content's length by the end marker that the stretch from `from` to `end` ends in, if any.
    fn frame_len_before(&mut self, from: u64, end: u64) -> io::Result<Option<u64>> {
        let tail = self.source.before(end, (end - from).min(MAX_END_LEN as u64) as usize)?;
        Ok(final_end_marker(tail).map(|(_, frame_len)| frame_len))
    }

    /// Where to search on from `at`. A damaged length can make an attempt read past good units, so
    /// the search goes back, but not so often that hostile input takes quadratic time.
    fn after_failure(&mut self, at: u64) -> u64 {
        let reread = self.reader.read_offset.saturating_sub(at);
        match self.rereads_left.checked_sub(reread) {
            Some(left) => {
                self.rereads_left = left;
                at
            }
            None => self.reader.read_offset,
        }
    }

    /// The first header or restart from `at` on that passes its own check, or that begins a frame
    /// of a newer release. The stretch being searched may be `inside_newer` such a frame already.
    fn find_opening(&mut self, mut at: u64, from: u64, inside_newer: bool) -> io::Result<Stop> {
        let first = at;
        loop {
            let bytes = self.source.at(at, LOOKAHEAD, SEARCH_READ)?;
            let Some(distance) = Opening::find_magic(bytes) else {
                if bytes.len() < LOOKAHEAD {
                    return Ok(Stop::End);
                }
                // A magic number may straddle two reads.
                at += bytes.len() as u64 - 4;
                continue;
            };
            at += distance as u64;
            for offset in at.saturating_sub(1).max(first)..=at {
                let bytes = self.source.at(offset, LOOKAHEAD, SEARCH_READ)?;
                let cause = match Opening::read(bytes, offset) {
                    Ok(opening) => return Ok(Stop::Opening(offset, opening)),
                    Err(cause) => cause,
                };
                // Payloads hold magic numbers by chance, so a header must either pass its check
                // where no frame is open, or stand right after an end marker.
                let is_newer = match Opening::evidence_of_newer_release(bytes) {
                    _ if offset == from => false,
                    Evidence::None => false,
                    Evidence::Checked if self.frame.is_none() && !inside_newer => true,
                    _ => self.frame_len_before(from, offset)?.is_some(),
                };
                if is_newer {
                    return Ok(Stop::Newer(offset, cause));
                }
            }
            at += 1;
        }
    }

    fn continues_frame(&self, opening: &Opening) -> bool {
        let same_header = self.frame.is_none_or(|frame| frame.has_header_of(opening));
        opening.is_restart && same_header && opening.content_before >= self.in_frame
    }

    /// Content that is stored as it is can hold frames of its own, which must not pass for the
    /// stream's. So a unit of another frame has to be whole, and followed by the end or an opening.
    fn is_trusted(&mut self, attempt: &Attempt, opening: &Opening) -> io::Result<bool> {
        if self.continues_frame(opening) {
            return Ok(attempt.error.is_none() || !self.reader.verified().is_empty());
        }
        let Some((_, frame_ended)) = self.reader.machine.unit_end() else { return Ok(false) };
        let end = self.reader.read_offset;
        let after = self.source.at(end, LOOKAHEAD, SEARCH_READ)?;
        Ok(!frame_ended
            || after.is_empty()
            || Opening::find_magic(&after[..after.len().min(LOOKAHEAD)]) == Some(0))
    }
}
