//! Going back to a local header, on a sink that can seek, to fill in its sizes and CRC.

use crate::io::pump::{Sink, uninterrupted, write_some};
use crate::zip::archive::Archive;
use core::task::{Context, Poll, ready};
use std::io;

/// Moves a sink by a distance, and gives its new position.
pub(super) type Seek<S> =
    fn(&mut S, &mut Context<'_>, &mut SeekStage, i64) -> Poll<io::Result<u64>>;

/// The call that a seek makes next, in a runtime where it takes several. This lasts from one try to
/// the next: a sink on which no two calls in a row succeed must still get there.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "tokio"), expect(dead_code, reason = "others seek in one call"))]
pub(super) enum SeekStage {
    Flush,
    Start,
    Complete,
}

pub(super) struct Patcher<S> {
    /// A pointer, so that only a writer's constructor needs the sink to seek.
    seek: Seek<S>,
    seek_stage: SeekStage,
    /// Once the sink has moved back to a header: its position, and how much has been rewritten.
    at_header: Option<(u64, usize)>,
}

impl<S: Sink> Patcher<S> {
    pub(super) fn new(seek: Seek<S>) -> Self {
        Self { seek, seek_stage: SeekStage::Flush, at_header: None }
    }

    /// Writes the header that is due again, if there is one. The sink must have all the pending
    /// bytes. Seeks are relative, so the archive need not start at the sink's first byte.
    pub(super) fn poll_patch(
        &mut self,
        archive: &mut Archive,
        sink: &mut S,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<()>> {
        let Some(offset) = archive.patch.due_at else { return Poll::Ready(Ok(())) };
        let (seek, stage) = (self.seek, &mut self.seek_stage);
        let (header, distance) = (&archive.patch.header, archive.total_out() - offset);
        let (position, written) = match &mut self.at_header {
            Some(at_header) => at_header,
            None => {
                let back = -(distance as i64);
                let position = ready!(uninterrupted(|| seek(sink, cx, stage, back)))?;
                self.at_header.insert((position, 0))
            }
        };
        while *written < header.len() {
            *written += ready!(write_some(sink, cx, &header[*written..]))?;
        }
        let forward = (distance - header.len() as u64) as i64;
        let end = ready!(uninterrupted(|| seek(sink, cx, stage, forward)))?;
        let in_place = end.wrapping_sub(*position) == distance;
        (self.at_header, archive.patch.due_at) = (None, None);
        if in_place {
            return Poll::Ready(Ok(()));
        }
        let cause =
            "the sink did not write where it was moved to, as a file in append mode does not";
        Poll::Ready(Err(archive.fail(cause.into()).into()))
    }
}
