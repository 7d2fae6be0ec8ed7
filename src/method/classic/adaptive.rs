//! The methods whose model learns from each byte, and carries on from block to block.

use super::{BYTES, read_payload, write_payload};
use crate::error::{Damage, Error};
use crate::method::{Block, BlockDecoder, BlockEncoder, Outcome, Start};
use crate::symbol::{
    AdaptiveHuffman, AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, BitReader, BitWriter,
    Model,
};
use alloc::boxed::Box;

/// More than any of the models takes for 256 symbols.
pub(super) const MEMORY: u64 = 48 << 10;

/// A model of bytes, with its coder.
pub(super) trait Learner: Send + Sync {
    fn write(&mut self, content: &[u8], out: &mut BitWriter) -> Result<(), Error>;

    fn read(&mut self, input: &mut BitReader<'_>, content: &mut [u8]) -> Result<(), Error>;

    /// Updates the model as coding `byte` would.
    fn observe(&mut self, byte: u8);

    fn forget(&mut self);
}

/// Both the encoder and the decoder.
pub(super) struct Adaptive<L> {
    learner: L,
    bits: BitWriter,
}

impl<L: Learner> Adaptive<L> {
    pub(super) fn new(learner: L) -> Self {
        Self { learner, bits: BitWriter::new() }
    }

    fn begin(&mut self, start: Start) {
        if start == Start::Fresh {
            self.learner.forget();
        }
    }
}

impl<L: Learner> BlockEncoder for Adaptive<L> {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let start = if block.after_cut { Start::Fresh } else { Start::Carried };
        self.begin(start);
        self.bits.clear();
        self.learner.write(block.bytes, &mut self.bits).expect(BYTES);
        match write_payload(&mut self.bits, block.bytes.len(), out) {
            Some(len) => Outcome::Coded { start, len },
            None => Outcome::Learned { start },
        }
    }

    fn forget(&mut self) {
        self.learner.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new(core::mem::replace(&mut self.bits, BitWriter::new()))
    }
}

impl<L: Learner> BlockDecoder for Adaptive<L> {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        self.begin(start);
        read_payload(payload, |input| self.learner.read(input, out))
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        self.begin(start);
        content.iter().for_each(|&byte| self.learner.observe(byte));
        Ok(())
    }

    fn forget(&mut self) {
        self.learner.forget();
    }
}

impl Learner for AdaptiveHuffman {
    fn write(&mut self, content: &[u8], out: &mut BitWriter) -> Result<(), Error> {
        content.iter().try_for_each(|&byte| self.encode(byte.into(), out))
    }

    fn read(&mut self, input: &mut BitReader<'_>, content: &mut [u8]) -> Result<(), Error> {
        for byte in content {
            *byte = self.decode(input)? as u8;
        }
        Ok(())
    }

    fn observe(&mut self, byte: u8) {
        self.learn(byte.into());
    }

    fn forget(&mut self) {
        self.reset();
    }
}

/// Each block is a message of its own for the coder.
pub(super) struct Arithmetic(AdaptiveModel);

impl Arithmetic {
    pub(super) fn new() -> Self {
        Self(AdaptiveModel::new(256).expect(BYTES))
    }
}

impl Learner for Arithmetic {
    fn write(&mut self, content: &[u8], out: &mut BitWriter) -> Result<(), Error> {
        let mut encoder = ArithmeticEncoder::new();
        for &byte in content {
            encoder.encode(&mut self.0, byte.into(), out)?;
        }
        encoder.finish(out);
        Ok(())
    }

    fn read(&mut self, input: &mut BitReader<'_>, content: &mut [u8]) -> Result<(), Error> {
        let mut decoder = ArithmeticDecoder::new();
        for byte in content {
            *byte = decoder.decode(&mut self.0, input)? as u8;
        }
        decoder.finish(input)
    }

    fn observe(&mut self, byte: u8) {
        self.0.update(byte.into());
    }

    fn forget(&mut self) {
        self.0.reset();
    }
}
