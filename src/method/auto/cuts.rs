//! Ends a block where the kind of content changes.

use crate::cpu::Cpu;
use crate::select::Kind;

/// Cuts fall on multiples of this.
const GRAIN: usize = 16 << 10;

/// No cut leaves less on either side, which keeps the blocks' heads under 0.05% of any content.
pub(super) const SHORTEST_CUT: usize = 2 * GRAIN;

/// A new kind must last for this many grains, since one sample can mislead and a cut costs tables.
const LASTING: usize = 3;

/// The length and the kind of the block at the front of `content`. Text and noise get up to
/// `lz_block_len` bytes, which stay in the cache. What may be numbers gets twice as many, since
/// their dictionaries and tables then cost half as much.
pub(super) fn first_stretch(cpu: Cpu, content: &[u8], lz_block_len: usize) -> (usize, Kind) {
    let limit = |kind| match kind {
        Kind::Text | Kind::Noise => lz_block_len,
        Kind::Numbers { .. } | Kind::Other => 2 * lz_block_len,
    };
    let stretch = |len: usize, kind| {
        (if len + SHORTEST_CUT > content.len() { content.len() } else { len }, kind)
    };
    // The stretch has the first kind that two neighbours share.
    let (mut own, mut latest, mut streak) = (None, Kind::Other, 0);
    for (index, grain) in content.chunks_exact(GRAIN).enumerate() {
        let kind = Kind::of(cpu, grain);
        streak = if kind == latest { streak + 1 } else { 1 };
        latest = kind;
        let end = (index + 1) * GRAIN;
        match own {
            None if streak > 1 => own = Some(kind),
            Some(own) if own != kind && (streak == LASTING || streak > 1 && end >= limit(own)) => {
                return stretch(end - streak * GRAIN, own);
            }
            _ => {}
        }
        let own = own.unwrap_or(Kind::Other);
        if end >= limit(own) {
            return stretch(end, own);
        }
    }
    (content.len(), own.unwrap_or(Kind::Other))
}
