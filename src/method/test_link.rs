//! A method's encoder joined to its decoder, for tests below the frame.

use super::{Block, BlockDecoder, BlockEncoder, Method, Outcome, PAYLOAD_SLACK, Start};
use crate::cpu::Cpu;
use crate::options::Options;
use crate::test_data::Rng;
use alloc::{boxed::Box, vec, vec::Vec};

pub(super) struct Link {
    pub(super) encoder: Box<dyn BlockEncoder>,
    pub(super) decoder: Box<dyn BlockDecoder>,
}

impl Link {
    pub(super) fn new(method: Method, cpu: Cpu) -> Self {
        let setup = Options::new(method).setup(cpu);
        Self { encoder: (method.spec().encoder)(&setup), decoder: (method.spec().decoder)(&setup) }
    }

    /// Checks that `block` arrives, and gives its payload, or its content if it was not coded.
    pub(super) fn send_block(&mut self, block: Block<'_>) -> Vec<u8> {
        let content = block.bytes;
        let mut payload = vec![0xa5; content.len() + PAYLOAD_SLACK];
        match self.encoder.encode(block, &mut payload) {
            Outcome::Coded { start, len } => {
                assert!(len < content.len());
                payload.truncate(len);
                let mut back = vec![0x5a; content.len()];
                self.decoder.decode(&payload, start, &mut back).unwrap();
                assert!(back == content, "{} bytes came back changed", content.len());
                return payload;
            }
            Outcome::Learned { start } => self.decoder.learn(content, start).unwrap(),
            Outcome::Declined => {}
        }
        content.to_vec()
    }

    pub(super) fn send(&mut self, content: &[u8]) -> Vec<u8> {
        self.send_block(Block::new(content))
    }

    /// Decodes `rounds` damaged copies of the payload for `content`. Gives how many were refused.
    pub(super) fn refusals_of_damage(&mut self, content: &[u8], rounds: usize) -> usize {
        let payload = self.send(content);
        let mut rng = Rng(content.len() as u64);
        let mut refused = |round: &usize| {
            let mut damaged = payload.clone();
            let at = rng.below(if round % 4 < 2 { payload.len() } else { 40 });
            match round % 2 {
                0 => damaged[at] ^= 1 << rng.below(8),
                _ => damaged.truncate(at),
            }
            self.decoder.forget();
            self.decoder.decode(&damaged, Start::Fresh, &mut vec![0; content.len()]).is_err()
        };
        (0..rounds).filter(&mut refused).count()
    }
}
