//! Reads a payload back into its block.

use super::kernels::{self, LaneStates, TILE_ROWS};
use super::lookup::{Lookup, Lookups};
use super::model::Model;
use super::{Order, lane_count};
use crate::bits::scratch;
use crate::cpu::{Cpu, prefetch};
use crate::entropy::{BlockDecoder, Start};
use crate::error::Damage;
use alloc::boxed::Box;
use alloc::{sync::Arc, vec::Vec};

pub(crate) struct Decoder {
    cpu: Cpu,
    method: Order,
    /// What is carried when all else is forgotten.
    preset: Option<Arc<Model>>,
    /// The tables last received. They count only while `has_received` is set.
    received: Model,
    has_received: bool,
    lookups: Lookups,
    tile: Vec<u8>,
}

impl Decoder {
    pub(crate) fn new(cpu: Cpu, method: Order, preset: Option<Arc<Model>>) -> Self {
        Self {
            cpu,
            method,
            preset,
            received: Model::default(),
            has_received: false,
            lookups: Lookups::default(),
            tile: Vec::new(),
        }
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, mut payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        if start == Start::Fresh {
            self.forget();
            self.lookups.forget();
            payload = self.received.read(payload, self.method)?;
            self.has_received = true;
        }
        let model = if self.has_received { Some(&self.received) } else { self.preset.as_deref() };
        let model = model.ok_or(Damage("a rANS block reuses a table, but none came before it"))?;

        let cpu = self.cpu;
        let mut lanes = LaneStates::start(model, lane_count(out.len()), payload)?;
        let lookup = cpu.vectorize(
            #[inline(always)]
            || {
                if kernels::permutes(cpu, model, lanes.count()) {
                    Lookup::Ranked { cells: self.lookups.cells(model), spans: model.spans() }
                } else {
                    self.lookups.for_block(model, out.len())
                }
            },
        );
        let (rows, leftovers) = out.split_at_mut(out.len() - out.len() % lanes.count());
        if model.order() == Order::Zero {
            kernels::pop_rows(cpu, lookup, &mut lanes, rows);
        } else {
            for (stretch, &first) in rows.chunks_exact_mut(rows.len() / lanes.count()).zip(payload)
            {
                stretch[0] = first;
            }
            pop_stretches(cpu, lookup, &mut lanes, &mut self.tile, rows);
        }
        lanes.finish(lookup, leftovers)
    }

    fn forget(&mut self) {
        // What was built for the preset stays good.
        if self.has_received {
            self.lookups.forget();
        }
        self.has_received = false;
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new((core::mem::take(&mut self.lookups), core::mem::take(&mut self.tile)))
    }
}

/// Fills each lane's stretch of `out` from its second byte, a tile of rows at a time.
fn pop_stretches(
    cpu: Cpu,
    lookup: Lookup<'_>,
    lanes: &mut LaneStates<'_>,
    tile: &mut Vec<u8>,
    out: &mut [u8],
) {
    const STINTS: usize = 4;
    let count = lanes.count();
    let stretch_len = out.len() / count;
    let (by_row, by_lane) = scratch(tile, 2 * count * TILE_ROWS).split_at_mut(count * TILE_ROWS);
    for first in (1..stretch_len).step_by(TILE_ROWS) {
        let rows = TILE_ROWS.min(stretch_len - first);
        // No prefetcher follows 64 streams, so each stint of decoding is started with a request
        // for some of the lines that the tile will be copied to.
        let mut stretches = out.chunks_exact(stretch_len);
        for stint in by_row[..rows * count].chunks_mut(TILE_ROWS / STINTS * count) {
            for stretch in stretches.by_ref().take(count / STINTS) {
                (1..=TILE_ROWS / 64).for_each(|line| prefetch(stretch, first + 64 * line));
            }
            kernels::pop_rows(cpu, lookup, lanes, stint);
        }
        // Stretches tend to lie a power of two apart, where they compete for one cache set. So
        // each gets one long copy, and not the transposition's short stores.
        kernels::transpose(cpu, by_row, by_lane);
        let pieces = by_lane.as_chunks::<TILE_ROWS>().0;
        cpu.vectorize(
            #[inline(always)]
            || {
                for (stretch, piece) in out.chunks_exact_mut(stretch_len).zip(pieces) {
                    match stretch[first..].first_chunk_mut() {
                        Some(whole) => *whole = *piece,
                        None => stretch[first..].copy_from_slice(&piece[..rows]),
                    }
                }
            },
        );
    }
}
