//! Adaptive order-0 range coding.
//!
//! A model that changes its table at every byte spends most of its time doing so. This one counts
//! every byte, but rebuilds the table only when it has aged or a byte has become much more common.
//! Between rebuilds a byte is one look-up, and the bytes no longer depend on one another, so a long
//! block is dealt to four range coders whose divisions overlap.

mod model;
#[cfg(test)]
mod tests;

use super::{
    Block, BlockDecoder, BlockEncoder, Dimensions, Method, Outcome, Partition, Pricing, Setup,
    Spec, Start,
};
use crate::bits::{scratch, varint};
use crate::cpu::Cpu;
use crate::entropy::range::{MARGIN, OUTSIDE, RangeDecoder, RangeEncoder};
use crate::error::Damage;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::array;
use model::{GROUP, Model, SLOT_BITS};

pub(super) const SPEC: Spec = Spec {
    method: Method::Arithmetic,
    id: 4,
    name: "arithmetic",
    dimensions: |_| Dimensions::fixed(128 << 10, 1 << 20),
    partition: Partition::Fixed,
    cut_cost: 256,
    pricing: Pricing::Entropy,
    threads_from: Some(0),
    decoder_memory: |parameter, _| (parameter == 0).then_some(size_of::<Decoder>() as u64),
    encoder: |setup| Box::new(Encoder::with_preset(setup)),
    decoder: |setup| Box::new(Decoder::with_preset(setup)),
    codebook: Some(model::CODEBOOK),
};

/// Blocks from this length have [`MOST_LANES`] range coders. Shorter ones have one.
const LANES_FROM: usize = 4096;
const MOST_LANES: usize = 4;

pub(super) struct Encoder {
    cpu: Cpu,
    model: Model,
    preset: Option<Arc<Model>>,
    lanes: Vec<u8>,
}

impl Encoder {
    pub(super) fn new(cpu: Cpu) -> Self {
        Self { cpu, model: Model::NEW, preset: None, lanes: Vec::new() }
    }

    fn with_preset(setup: &Setup) -> Self {
        let mut coder = Self { preset: setup.preset(), ..Self::new(setup.cpu) };
        coder.forget();
        coder
    }

    /// Gives the payload's length if it is under the content's.
    #[inline(always)]
    fn encode_lanes<const LANES: usize>(&mut self, bytes: &[u8], out: &mut [u8]) -> Option<usize> {
        // A byte takes 16 bits at worst, and a trifle for rounding.
        let room = 2 * (bytes.len() / LANES + GROUP) + bytes.len() / 65_536 + MARGIN;
        let mut buffers = scratch(&mut self.lanes, LANES * room).chunks_exact_mut(room);
        let mut lanes: [_; LANES] =
            array::from_fn(|_| RangeEncoder::new(buffers.next().unwrap_or_default()));
        let (groups, rest) = bytes.as_chunks::<GROUP>();
        for group in groups {
            encode_group(&mut self.model, &mut lanes, group);
        }
        if !rest.is_empty() {
            encode_group(&mut self.model, &mut lanes, rest);
        }

        let mut len = 0;
        for (index, lane) in lanes.into_iter().enumerate() {
            let payload = lane.finish()?;
            if index < LANES - 1 {
                len += varint::write(payload.len() as u64, &mut out[len..]);
            }
            if len + payload.len() >= bytes.len() {
                return None;
            }
            out[len..][..payload.len()].copy_from_slice(payload);
            len += payload.len();
        }
        Some(len)
    }
}

#[inline(always)]
fn encode_group<const LANES: usize>(
    model: &mut Model,
    lanes: &mut [RangeEncoder<'_>; LANES],
    group: &[u8],
) {
    if model.is_stale() {
        model.rebuild();
    }
    for (at, pair) in group.chunks(2).enumerate() {
        let lane = &mut lanes[at % LANES];
        for &byte in pair {
            let (start, size) = model.span(byte);
            lane.narrow(start, size, SLOT_BITS);
        }
        lane.shift();
    }
    model.count(group);
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let start = if block.after_cut { Start::Fresh } else { Start::Carried };
        if start == Start::Fresh {
            self.forget();
        }
        let len = self.cpu.vectorize(
            #[inline(always)]
            || match block.bytes.len() {
                ..LANES_FROM => self.encode_lanes::<1>(block.bytes, out),
                _ => self.encode_lanes::<MOST_LANES>(block.bytes, out),
            },
        );
        len.map_or(Outcome::Learned { start }, |len| Outcome::Coded { start, len })
    }

    fn forget(&mut self) {
        self.model.clone_from(self.preset.as_deref().unwrap_or(&Model::NEW));
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::take(&mut self.lanes))
    }
}

/// Finds a slot's byte: a guess from the slot's top bits, which is seldom too low.
struct SymbolLookup([u8; Self::LEN + Self::STORE]);

impl SymbolLookup {
    const SHIFT: u32 = 4;
    const LEN: usize = 1 << (SLOT_BITS - Self::SHIFT);
    const STORE: usize = 32;

    const NEW: Self = {
        let mut guesses = [0; Self::LEN + Self::STORE];
        let mut at = 0;
        while at < Self::LEN {
            guesses[at] = (at * 256 / Self::LEN) as u8;
            at += 1;
        }
        Self(guesses)
    };

    #[inline(always)]
    fn rebuild(&mut self, model: &Model) {
        let mut from = 0;
        for (byte, end) in model.starts()[1..].iter().enumerate() {
            let to = ((end + (1 << Self::SHIFT) - 1) >> Self::SHIFT) as usize;
            // What a store writes too far, the next byte overwrites.
            loop {
                self.0[from..from + Self::STORE].fill(byte as u8);
                from += Self::STORE;
                if from >= to {
                    break;
                }
            }
            from = to;
        }
        self.0[from..].fill(u8::MAX);
    }

    #[inline(always)]
    fn at(&self, slot: u32) -> u8 {
        self.0[(slot >> Self::SHIFT) as usize % Self::LEN]
    }
}

/// The byte that owns `slot`, after a guess that was too low.
#[cold]
#[inline(always)]
fn search(model: &Model, slot: u32, guess: u8) -> Option<u8> {
    (guess..=u8::MAX).find(|&byte| slot < model.starts()[usize::from(byte) + 1])
}

pub(super) struct Decoder {
    cpu: Cpu,
    model: Model,
    preset: Option<Arc<Model>>,
    lookup: SymbolLookup,
}

impl Decoder {
    pub(super) fn new(cpu: Cpu) -> Self {
        Self { cpu, model: Model::NEW, preset: None, lookup: SymbolLookup::NEW }
    }

    fn with_preset(setup: &Setup) -> Self {
        let mut coder = Self { preset: setup.preset(), ..Self::new(setup.cpu) };
        coder.forget();
        coder
    }

    #[inline(always)]
    fn decode_lanes<const LANES: usize>(
        &mut self,
        mut payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Damage> {
        let mut parts = [payload; LANES];
        for part in &mut parts[..LANES - 1] {
            let len = varint::read(&mut payload)?.and_then(|len| usize::try_from(len).ok());
            *part = len
                .and_then(|len| payload.split_off(..len))
                .ok_or(Damage("a lane of the range coder runs past the payload"))?;
        }
        parts[LANES - 1] = payload;
        let mut lanes = parts.map(RangeDecoder::new);

        let (groups, rest) = out.as_chunks_mut::<GROUP>();
        for group in groups {
            self.decode_group(&mut lanes, group)?;
        }
        if !rest.is_empty() {
            self.decode_group(&mut lanes, rest)?;
        }
        lanes.iter().try_for_each(RangeDecoder::finish)
    }

    #[inline(always)]
    fn decode_group<const LANES: usize>(
        &mut self,
        lanes: &mut [RangeDecoder<'_>; LANES],
        group: &mut [u8],
    ) -> Result<(), Damage> {
        if self.model.is_stale() {
            self.model.rebuild();
            self.lookup.rebuild(&self.model);
        }
        if let (MOST_LANES, Some(group)) = (LANES, group.first_chunk_mut::<GROUP>()) {
            // Lane by lane, the second division of a pair would hold up the other lanes' first.
            for (at, lane) in lanes.iter_mut().enumerate() {
                group[2 * at] = self.decode_byte(lane)?;
            }
            for (at, lane) in lanes.iter_mut().enumerate() {
                group[2 * at + 1] = self.decode_byte(lane)?;
                lane.shift();
            }
        } else {
            for (at, pair) in group.chunks_mut(2).enumerate() {
                let lane = &mut lanes[at % LANES];
                for byte in pair {
                    *byte = self.decode_byte(lane)?;
                }
                lane.shift();
            }
        }
        self.model.count(group);
        Ok(())
    }

    #[inline(always)]
    fn decode_byte(&self, lane: &mut RangeDecoder<'_>) -> Result<u8, Damage> {
        let slot = lane.slot(SLOT_BITS);
        let mut byte = self.lookup.at(slot);
        let (mut start, mut size) = self.model.span(byte);
        if slot - start >= size {
            byte = search(&self.model, slot, byte).ok_or(OUTSIDE)?;
            (start, size) = self.model.span(byte);
        }
        lane.narrow(start, size);
        Ok(byte)
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        if start == Start::Fresh {
            self.forget();
        }
        self.cpu.vectorize(
            #[inline(always)]
            || match out.len() {
                ..LANES_FROM => self.decode_lanes::<1>(payload, out),
                _ => self.decode_lanes::<MOST_LANES>(payload, out),
            },
        )
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        if start == Start::Fresh {
            self.forget();
        }
        self.cpu.vectorize(
            #[inline(always)]
            || {
                let mut rebuilt = false;
                for group in content.chunks(GROUP) {
                    if self.model.is_stale() {
                        self.model.rebuild();
                        rebuilt = true;
                    }
                    self.model.count(group);
                }
                if rebuilt {
                    self.lookup.rebuild(&self.model);
                }
            },
        );
        Ok(())
    }

    fn forget(&mut self) {
        self.model.clone_from(self.preset.as_deref().unwrap_or(&Model::NEW));
        match self.preset {
            Some(_) => self.lookup.rebuild(&self.model),
            None => self.lookup = SymbolLookup::NEW,
        }
    }
}
