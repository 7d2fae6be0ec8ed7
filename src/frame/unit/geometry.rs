//! Where an encoder's windows and units lie in the content. Both sit at fixed offsets, so neither
//! the size of writes nor the number of threads changes a byte.

use super::part;
use crate::frame::format::block_head::BlockHead;
use crate::frame::format::checksum::CHECKSUM_LEN;
use crate::options::Options;
use crate::partition::{Partition, Partitioner};
use crate::transform::Transform;

/// The shortest unit. It keeps the restarts and blocks of incompressible content under 0.05%.
const MIN_UNIT: usize = 128 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    pub(super) partitioner: Partitioner,
    /// The method cuts the windows in place of the partitioner, into blocks at least this long.
    pub(super) shortest_cut: Option<usize>,
    pub(crate) window_len: usize,
    pub(crate) unit_len: usize,
}

/// Content that lies within one unit. It is empty only to end a message.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    /// Where it starts in the frame's content.
    pub(crate) offset: u64,
    pub(crate) len: usize,
    /// A restart comes before it.
    pub(crate) opens_unit: bool,
    pub(crate) ends_message: bool,
}

impl Geometry {
    pub(crate) fn new(options: &Options) -> Self {
        let (dimensions, cut_cost) = (options.dimensions(), options.method.spec().cut_cost);
        let partitioner = Partitioner::new(
            options.partition,
            dimensions.block_len,
            cut_cost,
            dimensions.counting,
        );
        let window_len = partitioner.window_len();
        let unit_len = dimensions.unit_len.max(MIN_UNIT).next_multiple_of(window_len);
        // A caller who names a block length or a transform gets the blocks that they asked for.
        let is_free = options.partition == Partition::Fixed && options.transform == Transform::None;
        let shortest_cut = dimensions.shortest_cut.filter(|_| is_free);
        Self { partitioner, shortest_cut, window_len, unit_len }
    }

    pub(crate) fn span(&self, offset: u64, len: usize, ends_message: bool) -> Span {
        let opens_unit = len > 0 && offset > 0 && offset.is_multiple_of(self.unit_len as u64);
        Span { offset, len, opens_unit, ends_message }
    }

    /// The content from `offset` to the end of its window.
    #[inline]
    pub(crate) fn left_in_window(&self, offset: u64) -> usize {
        self.window_len - (offset % self.window_len as u64) as usize
    }

    /// The content from `offset` to the end of its unit.
    pub(crate) fn left_in_unit(&self, offset: u64) -> usize {
        self.unit_len - (offset % self.unit_len as u64) as usize
    }

    /// The lengths of the pieces that window boundaries cut `span` into. There is at least one.
    pub(super) fn windows(&self, span: Span) -> impl Iterator<Item = usize> + use<> {
        let (first, window_len) = (self.left_in_window(span.offset).min(span.len), self.window_len);
        let rest = (first..span.len).step_by(window_len);
        core::iter::once(first).chain(rest.map(move |at| window_len.min(span.len - at)))
    }

    /// The room that encoding `span` needs, which is more than its blocks will take.
    pub(crate) fn room_for(&self, span: Span) -> usize {
        let most_blocks = |len| match self.shortest_cut {
            Some(shortest) => len / shortest + 1,
            None => self.partitioner.most_blocks(len),
        };
        let framing = |len| most_blocks(len) * (BlockHead::MAX_LEN + CHECKSUM_LEN);
        self.windows(span).map(|len| len + framing(len) + part::SLACK).sum()
    }
}
