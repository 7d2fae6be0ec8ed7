//! The inverse transform.
//!
//! Each byte of the transformed block leads to the byte before it in the content, a cache miss
//! away. The payload names a row for every stride of the content, so that up to 32 such walks can
//! wait for memory side by side.

use crate::cpu::prefetch;
use crate::error::Damage;
use crate::method::MAX_BLOCK;

pub(super) const MOST_WALKS: usize = 32;

/// The room that [`LfMapping`] needs past its last entry, for wide stores.
pub(super) const SLACK: usize = 8;

/// A link has a byte, and above it the low bits of how often that byte came before.
const COUNT_BITS: u32 = 24;

/// log2 of the content between two anchors.
pub(super) fn stride_bits(len: usize) -> u32 {
    len.div_ceil(MOST_WALKS).next_power_of_two().ilog2().max(14)
}

/// The transformed block as its last-to-first mapping: one link gives a byte and the way on.
pub(super) struct LfMapping<'a> {
    links: &'a mut [u32],
    len: usize,
    counts: [u32; 256],
    /// For each byte, the entries from which its count is 1, 2 and 3 times 2^24 more than stored.
    wraps: [[u32; (MAX_BLOCK >> COUNT_BITS) - 1]; 256],
}

impl<'a> LfMapping<'a> {
    /// `room` has an entry for each byte, and [`SLACK`].
    pub(super) fn new(room: &'a mut [u32]) -> Self {
        Self { links: room, len: 0, counts: [0; 256], wraps: [[u32::MAX; _]; 256] }
    }

    #[inline(always)]
    pub(super) fn is_full(&self) -> bool {
        self.len + SLACK == self.links.len()
    }

    /// Appends a run of fewer than 2^24 bytes.
    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8, len: usize) -> Result<(), Damage> {
        let room = self.links.get_mut(self.len..self.len + len + SLACK);
        let room = room.ok_or(Damage("a run passes the end of its block"))?;
        let before = self.counts[usize::from(byte)];
        let mut first = before << 8 | u32::from(byte);
        for links in room[..len + SLACK - 1].as_chunks_mut::<SLACK>().0 {
            *links = core::array::from_fn(|at| first.wrapping_add((at as u32) << 8));
            first = first.wrapping_add((SLACK as u32) << 8);
        }
        let after = before + len as u32;
        if (before ^ after) >> COUNT_BITS != 0 {
            let wraps = &mut self.wraps[usize::from(byte)];
            if let Some(wrap) = wraps.get_mut((before >> COUNT_BITS) as usize) {
                *wrap = (self.len + len) as u32 - after % (1 << COUNT_BITS);
            }
        }
        self.counts[usize::from(byte)] = after;
        self.len += len;
        Ok(())
    }

    /// Restores the content. `anchors` are rows of the block, one for each stride.
    pub(super) fn walk(&self, anchors: &[u32], out: &mut [u8]) -> Result<(), Damage> {
        let ends = if self.counts.iter().any(|count| count >> COUNT_BITS != 0) {
            self.walk_all::<true>(anchors, out)
        } else {
            self.walk_all::<false>(anchors, out)
        };
        if ends.iter().zip(anchors).any(|(&end, &anchor)| end != entry(anchor, anchors[0])) {
            return Err(Damage("a sorted block does not lead back to its anchors"));
        }
        Ok(())
    }

    /// Walks each stride from its end, and gives the entries at which the walks stop.
    fn walk_all<const WRAPS: bool>(&self, anchors: &[u32], out: &mut [u8]) -> [u32; MOST_WALKS] {
        // Strides are powers of two, so bytes written straight to them would fight over one set
        // of the cache.
        const TILE: usize = 64;
        let mut tiles = [[0; TILE]; MOST_WALKS];

        let (mut first_rows, mut rows) = (self.counts, 0);
        for first in &mut first_rows {
            (*first, rows) = (rows, rows + *first);
        }
        // The last walk starts at the content's last byte, which is entry 0.
        let whole = anchors[0];
        let mut walks = [0; MOST_WALKS];
        walks.iter_mut().zip(&anchors[1..]).for_each(|(walk, &row)| *walk = entry(row, whole));

        let stride = 1 << stride_bits(out.len());
        let last_len = out.len() - (anchors.len() - 1) * stride;
        for from in (0..stride.min(out.len())).step_by(TILE).rev() {
            for step in (0..TILE).rev() {
                let active = anchors.len() - usize::from(from + step >= last_len);
                for (walk, tile) in walks[..active].iter_mut().zip(&mut tiles) {
                    let link = self.links[*walk as usize];
                    let byte = usize::from(link as u8);
                    let mut row = first_rows[byte] + (link >> 8);
                    if WRAPS {
                        let wraps = self.wraps[byte].iter().filter(|&wrap| *wrap <= *walk).count();
                        row += (wraps as u32) << COUNT_BITS;
                    }
                    tile[step] = byte as u8;
                    *walk = entry(row, whole);
                    prefetch(self.links, *walk as usize);
                }
            }
            for (part, tile) in out.chunks_mut(stride).zip(&tiles) {
                let part = part.get_mut(from..).unwrap_or_default();
                let len = part.len().min(TILE);
                part[..len].copy_from_slice(&tile[..len]);
            }
        }
        walks
    }
}

/// The entry with the byte before the suffix in `row`. The suffix in row `whole` has none, and the
/// entries before it have moved up to make room for the last byte.
#[inline(always)]
fn entry(row: u32, whole: u32) -> u32 {
    row + u32::from(row < whole)
}
