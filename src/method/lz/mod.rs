//! LZ77 whose literals, tokens, lengths and offsets are separate streams.
//!
//! A usual LZ77 decoder reads several interleaved codes inside its copy loop. Here the vector
//! coders decode each stream whole, and the copy loop has little left to do.
//! `docs/format/lz.md` has the layout.

mod history;
mod long;
#[cfg(test)]
mod tests;

use super::{Dimensions, Method, Setup, Spec, Tuning};
use crate::entropy::{BlockDecoder, BlockEncoder, Outcome, Start};
use crate::error::Damage;
use crate::partition::{Block, Partition};
use crate::select::Pricing;
use alloc::boxed::Box;
use core::ops::RangeInclusive;
use history::History;

/// The header's parameter is the base-2 logarithm of the history's capacity.
const HISTORY_LOGS: RangeInclusive<u8> = 16..=26;

pub(super) const SPEC: Spec = Spec {
    method: Method::Lz,
    id: 7,
    name: "lz",
    dimensions,
    partition: Partition::Fixed,
    // Each piece has tables of its own already.
    cut_cost: u32::MAX,
    pricing: Pricing::Contexts,
    threads_from: Some(0),
    decoder_memory: |parameter, block_len| {
        HISTORY_LOGS.contains(&parameter).then(|| {
            let piece_len = block_len.min(History::piece_len(parameter));
            (size_of::<Decoder>() + History::memory(parameter) + long::Decoder::memory(piece_len))
                as u64
        })
    },
    encoder: |setup| Box::new(Encoder::new(setup)),
    decoder: |setup| Box::new(Decoder::new(setup)),
    codebook: None,
};

/// The history gets a quarter of the model's memory, and the match finder's table up to half.
/// A unit fills the history, so that by default it never has to slide.
fn dimensions(tuning: Tuning) -> Dimensions {
    let parameter = tuning.memory_log - 2;
    let unit_len = (1 << parameter).max(1 << 20);
    Dimensions { parameter, block_len: History::piece_len(parameter), unit_len }
}

struct Encoder {
    history: History,
    long: long::Encoder,
}

impl Encoder {
    fn new(setup: &Setup) -> Self {
        let history = History::new(setup.parameter);
        Self { long: long::Encoder::new(setup.cpu, setup.tuning.level, &history), history }
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let start = Start::Carried;
        match self.long.encode(&mut self.history, block.bytes, out) {
            Some(len) => Outcome::Coded { start, len },
            None => Outcome::Learned { start },
        }
    }

    fn forget(&mut self) {
        self.history.clear();
        self.long.forget();
    }
}

struct Decoder {
    history: History,
    long: long::Decoder,
}

impl Decoder {
    fn new(setup: &Setup) -> Self {
        Self { history: History::new(setup.parameter), long: long::Decoder::new(setup.cpu) }
    }

    fn begin(&mut self, start: Start) {
        if start == Start::Fresh {
            self.forget();
        }
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        self.begin(start);
        self.long.decode(&mut self.history, payload, out)
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        self.begin(start);
        for piece in content.chunks(self.history.max_piece()) {
            self.history.append(piece);
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.history.clear();
        self.long.forget();
    }
}
